#include "oracle/inputs/knobs.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pixoracle {
namespace {

using Side = int Size::*;
using Role = ImageRecipe Recipe::*;

int as_side(std::int64_t value) {
  return static_cast<int>(std::clamp<std::int64_t>(value, 0, kMaxSide));
}

// The other image follows at the same zoom, which may need a larger value.
void set_at_same_zoom(Recipe& recipe, Role role, Side side, std::int64_t value) {
  int& own = (recipe.*role).size.*side;
  int& other = (role == &Recipe::src ? recipe.dst : recipe.src).size.*side;
  const int common = std::max(std::gcd(own, other), 1);
  const std::int64_t step = std::max(own / common, 1);
  const std::int64_t times = rounded_up(as_side(value), step) / step;
  other = as_side(times * std::max(other / common, 1));
  own = as_side(times * step);
}

// A large area is made about square, since neither side could hold it alone.
Size with_area(Size size, std::int64_t area) {
  area = std::clamp<std::int64_t>(area, 1, kMaxPixels);
  size.height =
      std::max(size.height, area > 100'000 ? static_cast<int>(std::sqrt(area) * 0.75) | 1 : 1);
  return {as_side(rounded_up(area, size.height) / size.height), size.height};
}

void add_size_knobs(const Job& job, std::vector<Knob>& knobs) {
  const bool is_blend = job.how.blend() != nullptr;
  const auto add = [&](const auto& get, const auto& set) {
    knobs.push_back({Knob::Kind::size, get, [&job, is_blend, set](Recipe& recipe, std::int64_t to) {
                       set(recipe, to);
                       recipe.dst.size.width = job.subject->width_from(recipe.dst.size.width);
                       if (is_blend) recipe.src.size = recipe.dst.size;
                     }});
  };
  for (const bool keeps_zoom : {false, true}) {
    for (const Role role : {&Recipe::dst, &Recipe::src}) {
      if (is_blend && (keeps_zoom || role == &Recipe::src)) continue;
      const auto set = [=](Recipe& recipe, Side side, std::int64_t value) {
        if (keeps_zoom) return set_at_same_zoom(recipe, role, side, value);
        (recipe.*role).size.*side = as_side(value);
      };
      add([=](const Recipe& recipe) { return (recipe.*role).size.pixels(); },
          [=](Recipe& recipe, std::int64_t area) {
            const Size size = with_area((recipe.*role).size, area);
            set(recipe, &Size::width, size.width);
            set(recipe, &Size::height, size.height);
          });
      for (const Side side : {&Size::width, &Size::height}) {
        add([=](const Recipe& recipe) { return (recipe.*role).size.*side; },
            [=](Recipe& recipe, std::int64_t value) { set(recipe, side, value); });
      }
      // A square stays one.
      add([=](const Recipe& recipe) { return (recipe.*role).size.width; },
          [=](Recipe& recipe, std::int64_t value) {
            const Size size = (recipe.*role).size;
            set(recipe, &Size::width, value);
            set(recipe, &Size::height, size.height + value - size.width);
          });
    }
  }
}

void add_placement_knobs(const Job& job, std::vector<Knob>& knobs) {
  for (const auto field :
       {&Placement::dst_slack, &Placement::src_slack, &Placement::dst_gap, &Placement::src_gap}) {
    knobs.push_back({Knob::Kind::placement,
                     [=](const Recipe& recipe) { return recipe.placement.*field; },
                     [&job, field](Recipe& recipe, std::int64_t bytes) {
                       // Only then does an address rise with the slack.
                       recipe.placement.guard_before = true;
                       recipe.placement.*field =
                           as_side(rounded_up(as_side(bytes), job.subject->terms.address_multiple));
                     }});
  }
}

// Narrower rows at the same stride.
Knob window_knob(const Job& job, Role role) {
  return {Knob::Kind::size, [=](const Recipe& recipe) { return (recipe.*role).size.width; },
          [&job, role](Recipe& recipe, std::int64_t value) {
            const auto narrow = [&](ImageRecipe& image, int& gap) {
              const int width = job.subject->width_from(as_side(value));
              gap += (image.size.width - width) * info_of(image.format).bytes;
              image.size.width = width;
            };
            const bool is_blend = job.how.blend() != nullptr;
            if (is_blend || role == &Recipe::src) narrow(recipe.src, recipe.placement.src_gap);
            if (is_blend || role == &Recipe::dst) narrow(recipe.dst, recipe.placement.dst_gap);
          }};
}

// Sets the bytes from `first` to before `end`. A premultiplied colour takes its alpha along.
Knob level_knob(Role role, std::size_t first, std::size_t end) {
  return {Knob::Kind::level,
          [=](const Recipe& recipe) { return (recipe.*role).pins[first].value_or(128); },
          [=](Recipe& recipe, std::int64_t value) {
            ImageRecipe& image = recipe.*role;
            const std::uint8_t level = to_byte(std::clamp<std::int64_t>(value, 0, 255));
            const int alpha = info_of(image.format).byte_of(kAlpha);
            if (alpha >= 0 && role != &Recipe::mask &&
                recipe.how.needs_premultiplied(role == &Recipe::src ? kS : kD)) {
              auto& pin = image.pins[static_cast<std::size_t>(alpha)];
              pin = std::max(pin.value_or(255), level);
            }
            for (std::size_t i = 0; i < image.pins.size(); ++i) {
              if (i >= first && i < end) image.pins[i] = level;
            }
          }};
}

}  // namespace

std::vector<Knob> knobs_of(const Job& job) {
  std::vector<Knob> knobs;
  if (job.open_options.contains("opacity") ||
      (job.how.blend() != nullptr && job.opacity.count() > 1)) {
    knobs.push_back({Knob::Kind::opacity, [](const Recipe& recipe) { return recipe.how.opacity(); },
                     [](Recipe& recipe, std::int64_t level) {
                       recipe.how.set_opacity(
                           static_cast<int>(std::clamp<std::int64_t>(level, 0, 255)));
                     }});
  }
  add_size_knobs(job, knobs);
  add_placement_knobs(job, knobs);
  knobs.push_back(window_knob(job, &Recipe::dst));
  if (job.how.scale() != nullptr) knobs.push_back(window_knob(job, &Recipe::src));
  for (const Role role : {&Recipe::src, &Recipe::dst}) {
    // The highest byte of a word comes first, since it has most say.
    for (std::size_t end = 4; end > 0; --end) knobs.push_back(level_knob(role, end - 1, end));
    knobs.push_back(level_knob(role, 0, 4));
  }
  if (!job.how.has_mask()) return knobs;
  knobs.push_back(level_knob(&Recipe::mask, 0, 4));
  for (std::size_t end = 4; end > 0 && job.how.blend()->mask == Mask::per_channel; --end)
    knobs.push_back(level_knob(&Recipe::mask, end - 1, end));
  return knobs;
}

std::vector<Recipe> with_word_as_pixels(const Recipe& recipe, std::uint64_t word) {
  const auto byte = [&](int place) { return std::optional(to_byte(word >> 8 * place)); };
  std::vector<decltype(ImageRecipe::pins)> orders{{byte(0), byte(1), byte(2), byte(3)},
                                                  {byte(3), byte(2), byte(1), byte(0)},
                                                  {byte(2), byte(1), byte(0), byte(3)}};
  // Colours alone, with the alpha masked or shifted away.
  if (byte(3) == 0) {
    orders.insert(orders.end(), {{byte(0), byte(1), byte(2), 255},
                                 {byte(2), byte(1), byte(0), 255},
                                 {255, byte(0), byte(1), byte(2)}});
  }
  std::vector<Recipe> all;
  for (const Role role : {&Recipe::src, &Recipe::dst, &Recipe::mask}) {
    if (role == &Recipe::mask && !recipe.how.has_mask()) break;
    for (const auto& pins : orders) (all.emplace_back(recipe).*role).pins = pins;
  }
  return all;
}

}  // namespace pixoracle
