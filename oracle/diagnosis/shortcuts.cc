// A failure of a blend is cut down to the pixels that it needs, and those are then described.
#include <fmt/format.h>

#include "oracle/diagnosis/surroundings.h"
#include "oracle/judging/blend_judge.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

// The `layout` part has every width and height up to these, so a fault that needs more is one of
// size.
constexpr Size kSmall{260, 3};

// What can be replaced in the other pixels, as bits of a set.
constexpr unsigned kAllParts = kS | kSa | kD | kDa | kM;

class Surroundings {
 public:
  Surroundings(const Probe& probe, Failure failure) : probe_(probe), failure_(std::move(failure)) {}

  // Whether the pixel gives the same alone, and among unlike pixels in whole vectors.
  [[nodiscard]] bool fails_anywhere() const {
    Failure among = failure_;
    among.call = cropped_to({failure_.x, failure_.y, 1, 1}).call;
    among.x = among.y = 0;
    const auto at_width = [&](int width) {
      Failure wide = among;
      wide.call = among.call.repeating_pixel(0, 0, {probe_.job().subject->width_from(width), 1});
      wide.call.placement = {.guard_before = true};
      return shows(with_noise(wide, {0, 0}, kAllParts, 0));
    };
    return at_width(1) && at_width(128);
  }

  // Whether the rows come out otherwise when they are packed, even in a small part of the image.
  [[nodiscard]] bool needs_padding() const {
    const auto [width, height] = failure_.call.dst.size();
    if (height == 1) return false;
    Failure packed = failure_;
    packed.call.placement.src_gap = packed.call.placement.dst_gap = 0;
    if (shows(packed)) return false;
    OwnedCall corner =
        cropped_to({0, 0, probe_.output_size({std::min(width, 64), 1}).width, 2}).call;
    const std::optional<Image> padded = probe_.output(corner);
    corner.placement.src_gap = corner.placement.dst_gap = 0;
    return padded != probe_.output(corner);
  }

  // Drops rows, and columns in steps that keep every lane and address as it was.
  void cut_down() {
    for (const bool vertical : {true, false}) {
      for (const bool at_start : {false, true}) {
        for (int step = vertical ? 1 << 12 : 1 << 19; step >= (vertical ? 1 : 64);) {
          Rect window{0, 0, failure_.call.dst.width(), failure_.call.dst.height()};
          (vertical ? window.height : window.width) -= step;
          (vertical ? window.y : window.x) += at_start ? step : 0;
          const bool holds_it = window.x <= failure_.x && failure_.x < window.x + window.width &&
                                window.y <= failure_.y && failure_.y < window.y + window.height;
          if (!holds_it || !keep_if_it_shows(cropped_to(window))) step /= 2;
        }
      }
    }
  }

  [[nodiscard]] std::optional<Finding> by_x_byte() const {
    for (const bool in_source : {true, false}) {
      Failure cleared = failure_;
      Image& image = in_source ? cleared.call.src : cleared.call.dst;
      const int byte = info_of(image.format()).x_byte();
      if (byte < 0) continue;
      std::uint8_t& stored = image.bytes_at(failure_.x, failure_.y)[byte];
      const int noise = stored & info_of(image.format()).x_bits();
      stored = to_byte(stored - noise);
      if (in_source && cleared.call.how.is_solid())
        image = repeating(image, failure_.x, failure_.y, image.size());
      const std::optional<int> level = result_of(cleared);
      if (!is_better(level)) continue;
      return Finding{
          FindingKind::crosstalk,
          fmt::format("{} when the {}'s x byte is {}, but {} when it is 0. That byte can hold "
                      "anything, so mask it off",
                      text(), in_source ? "source" : "destination", noise, level.value_or(0))};
    }
    return std::nullopt;
  }

  // Whether a small image of noise with the same tail has an error of a like size.
  [[nodiscard]] bool fails_when_small() const {
    const auto [width, height] = failure_.call.dst.size();
    const Rect window{0, 0, width > kSmall.width ? 128 + width % 64 : width,
                      std::min(height, kSmall.height)};
    const auto judged = probe_.judge(with_noise(cropped_to(window), {-1, -1}, kAllParts, 0).call);
    const double error = std::abs(exact().sample(failure_.got).error);
    return judged && judged->largest_error() >= std::max(error / 4, 8.0);
  }

  [[nodiscard]] std::optional<Finding> by_size() const {
    const Size size = failure_.call.dst.size();
    const bool is_wide = size.width > kSmall.width;
    if ((!is_wide && size.height <= kSmall.height) || needs_neighbours() || fails_when_small())
      return std::nullopt;
    const bool is_unwritten =
        failure_.got == failure_.call.dst.at(failure_.x, failure_.y)[failure_.channel];
    return Finding{
        FindingKind::size_dependent,
        fmt::format("only large images fail, and the smallest found is {}: at x={} y={}, {}{}. "
                    "In an image with {} fewer, the same pixel gets another result. Check any code "
                    "for long rows "
                    "or large images, its tail, and whether a count overflows its type",
                    failure_.call.sizes(), failure_.x, failure_.y, text(),
                    is_unwritten ? ", which is the level that was there before" : "",
                    is_wide ? "64 columns" : "one row")};
  }

  // Whether it gives one and the same better result among any unlike pixels.
  [[nodiscard]] bool needs_neighbours() const {
    const std::optional<int> level = among_noise(0);
    return is_better(level) && among_noise(1) == level && among_noise(2) == level &&
           among_noise(3) == level;
  }

  [[nodiscard]] std::optional<Finding> by_neighbours(bool shortcuts_only) const {
    if (!needs_neighbours()) return std::nullopt;
    const Span run = needed_run();
    unsigned needed = 0;
    for (const Input part : {kS, kSa, kD, kDa, kM}) {
      if (!shows(with_noise(with_noise(failure_, run, kAllParts, 0), {index(), index()}, part, 1)))
        needed |= part;
    }
    const int others = among_noise(0).value_or(0);
    if (const std::string alike = likeness(run, needed); !alike.empty()) {
      return Finding{FindingKind::wrong_shortcut,
                     fmt::format("in a run of {} pixels {}, {}, but {} among other pixels. A "
                                 "shortcut must give what the full formula does for every run that "
                                 "its test lets in, so narrow the test or mend what it stores",
                                 with_commas(static_cast<unsigned>(run.last - run.first + 1)),
                                 alike, text(), others)};
    }
    if (shortcuts_only) return std::nullopt;
    return Finding{
        FindingKind::position_dependent,
        fmt::format("it depends on other pixels: {} as pixel {} of {} such as {} onto {}, but {} "
                    "among unlike ones. A shortcut must test every lane and channel, and no carry "
                    "may cross lanes",
                    text(), index() - run.first + 1, run.last - run.first + 1,
                    pixel_text(at(failure_.call.src, run.first == index() ? run.last : run.first)),
                    pixel_text(at(failure_.call.dst, run.first == index() ? run.last : run.first)),
                    others)};
  }

  [[nodiscard]] const Failure& failure() const { return failure_; }

 private:
  // Of pixels, counted row by row.
  struct Span {
    int first;
    int last;
  };

  [[nodiscard]] int index() const { return failure_.y * failure_.call.dst.width() + failure_.x; }
  static Pixel at(const Image& image, int index) {
    return image.at(index % image.width(), index / image.width());
  }

  [[nodiscard]] std::optional<int> result_of(const Failure& tried) const {
    const std::optional<Image> output = probe_.output(tried.call);
    return output ? std::optional<int>(output->at(tried.x, tried.y)[tried.channel]) : std::nullopt;
  }
  [[nodiscard]] bool shows(const Failure& tried) const { return result_of(tried) == failure_.got; }
  bool keep_if_it_shows(Failure tried) {
    if (!shows(tried)) return false;
    failure_ = std::move(tried);
    return true;
  }

  [[nodiscard]] BlendInputs inputs() const {
    return pixels_at(failure_.call, failure_.x, failure_.y).inputs(failure_.channel);
  }
  [[nodiscard]] BlendFraction exact() const {
    return fraction_of(*failure_.call.how.blend(), failure_.channel, inputs());
  }
  [[nodiscard]] bool is_better(std::optional<int> level) const {
    if (!level) return false;
    const std::int64_t residual = exact().residual(*level);
    return std::abs(residual) < std::abs(exact().residual(failure_.got)) ||
           probe_.contract().allows(residual, exact().denominator);
  }
  [[nodiscard]] std::string text() const {
    return fmt::format("{} gives {} instead of {} in channel {}",
                       input_words(*failure_.call.how.blend(), failure_.channel, inputs()),
                       failure_.got, exact().level(),
                       channel_name(failure_.channel, failure_.call.dst.format()));
  }

  [[nodiscard]] Failure cropped_to(const Rect& window) const {
    const OwnedCall& call = failure_.call;
    Failure part{call.window(window), failure_.x - window.x, failure_.y - window.y,
                 failure_.channel, failure_.got};
    // The first row that is left keeps its address. Against the guard after them, the last rows do.
    Placement& at = part.call.placement = call.placement;
    const int dropped = at.guard_before ? window.y : call.dst.height() - window.y - window.height;
    at.src_slack =
        static_cast<int>((at.src_slack + dropped * (call.src.view().stride + at.src_gap)) % 64);
    at.dst_slack =
        static_cast<int>((at.dst_slack + dropped * (call.dst.view().stride + at.dst_gap)) % 64);
    return part;
  }

  // Outside `kept`, those parts of each pixel become noise that no shortcut is for. A premultiplied
  // pixel stays valid, so its colours or its alpha may have little room.
  static Failure with_noise(Failure tried, Span kept, unsigned parts, std::uint64_t seed) {
    Random random(seed, 7);
    for (const auto& [image, colour, alpha] :
         {std::tuple(&tried.call.src, kS, kSa), std::tuple(&tried.call.dst, kD, kDa)}) {
      if (colour == kS && tried.call.how.is_solid()) continue;
      const bool is_premultiplied = tried.call.how.needs_premultiplied(colour);
      for (int i = 0; i < image->size().pixels(); ++i) {
        Pixel pixel = at(*image, i);
        const int brightest = is_premultiplied && (parts & colour) == 0
                                  ? std::max({pixel[0], pixel[1], pixel[2]})
                                  : 0;
        const int new_alpha = random.between(std::max(brightest, 40), std::max(brightest, 215));
        if ((parts & alpha) != 0 && info_of(image->format()).has_alpha())
          pixel[kAlpha] = to_byte(new_alpha);
        for (std::size_t channel = 0; channel < kAlpha; ++channel) {
          const int level = random.below((is_premultiplied ? pixel[kAlpha] : 255) + 1);
          if ((parts & colour) != 0) pixel[channel] = to_byte(level);
        }
        if (i < kept.first || i > kept.last)
          image->set(i % image->width(), i / image->width(), pixel);
      }
      // A narrow format has kept only the low bits of that noise.
      if (is_premultiplied && info_of(image->format()).is_narrow()) limit_colours_to_alpha(*image);
    }
    std::optional<Image>& mask = tried.call.mask;
    for (int i = 0; mask && (parts & kM) != 0 && i < mask->size().pixels(); ++i) {
      const auto level = [&] { return to_byte(random.between(40, 215)); };
      if (i < kept.first || i > kept.last)
        mask->set(i % mask->width(), i / mask->width(), {level(), level(), level(), level()});
    }
    return tried;
  }
  [[nodiscard]] std::optional<int> among_noise(std::uint64_t seed) const {
    return result_of(with_noise(failure_, {index(), index()}, kAllParts, seed));
  }

  [[nodiscard]] Span needed_run() const {
    Span run{0, static_cast<int>(failure_.call.dst.size().pixels()) - 1};
    for (const bool at_start : {true, false}) {
      for (int step = 1 << 20; step > 0; step /= 2) {
        const Span shorter =
            at_start ? Span{run.first + step, run.last} : Span{run.first, run.last - step};
        if (shorter.first <= index() && index() <= shorter.last &&
            shows(with_noise(failure_, shorter, kAllParts, 0)))
          run = shorter;
      }
    }
    return run;
  }

  [[nodiscard]] std::string mask_likeness(Span run) const {
    const int width = failure_.call.dst.width();
    int least = 255;
    int most = 0;
    for (int i = run.first; i <= run.last; ++i) {
      const int level = failure_.call.mask_at(i % width, i / width)[failure_.channel];
      least = std::min(least, level);
      most = std::max(most, level);
    }
    if (least == most) return fmt::format("mask levels are all {}", least);
    return most - least <= 16 ? fmt::format("mask levels are all from {} to {}", least, most) : "";
  }

  // What the pixels of the run have in common in the parts that matter, the failing one included.
  // Empty if they have not.
  [[nodiscard]] std::string likeness(Span run, unsigned needed) const {
    const OwnedCall& call = failure_.call;
    const auto all = [&](const auto& holds) {
      for (int i = run.first; i <= run.last; ++i) {
        if (!holds(i)) return false;
      }
      return true;
    };
    std::vector<std::string> phrases;
    for (const auto& [image, colour, alpha, name] :
         {std::tuple(&call.src, kS, kSa, "source"),
          std::tuple(&call.dst, kD, kDa, "destination")}) {
      const Image& pixels = *image;
      const Pixel own = at(pixels, index());
      int least = 255;
      int most = 0;
      all([&](int i) {
        return least = std::min<int>(least, at(pixels, i)[kAlpha]),
               most = std::max<int>(most, at(pixels, i)[kAlpha]), true;
      });
      if ((needed & colour) != 0) {
        const bool is_one_colour =
            all([&](int i) { return with_alpha(at(pixels, i), 0) == with_alpha(own, 0); });
        const bool is_grey =
            all([&](int i) { return with_alpha(at(pixels, i), 255) == grey(at(pixels, i)[0]); });
        phrases.push_back(is_one_colour ? fmt::format("{} colours are all ({},{},{})", name, own[0],
                                                      own[1], own[2])
                          : is_grey     ? fmt::format("{} pixels are all grey", name)
                                        : "");
      }
      if ((needed & alpha) == 0) continue;
      const bool is_near = most - least <= (run.last - run.first < 3 ? 16 : 127);
      phrases.push_back(least == most ? fmt::format("{} alphas are all {}", name, least)
                        : is_near
                            ? fmt::format("{} alphas are all from {} to {}", name, least, most)
                            : "");
    }
    if ((needed & kM) != 0) phrases.push_back(mask_likeness(run));
    if (!phrases.empty() && !contains(phrases, ""))
      return "whose " + join({phrases.begin(), phrases.end()}, " and whose ");
    for (const std::size_t free :
         {std::size_t{4}, kAlpha, std::size_t{0}, std::size_t{1}, std::size_t{2}}) {
      const auto is_equal = [&](int i) {
        Pixel below = at(call.dst, i);
        if (free < below.size()) below[free] = at(call.src, i)[free];
        return below == at(call.src, i);
      };
      if ((needed & kS) != 0 && (needed & kD) != 0 && all(is_equal))
        return "whose source equals the destination" +
               (free < 4 ? " but for " + channel_name(free, Format::rgba) : "");
    }
    return "";
  }

  const Probe& probe_;
  Failure failure_;
};

}  // namespace

std::vector<Finding> explain_by_surroundings(const Probe& probe, Failure failure) {
  Surroundings around(probe, std::move(failure));
  const bool fails_anywhere = around.fails_anywhere();
  // Strides have a property of their own, and a fault in them would pass for one of size.
  if (!fails_anywhere && around.needs_padding()) return {};
  if (!fails_anywhere) around.cut_down();
  std::optional<Finding> finding = around.by_x_byte();
  if (!finding && !fails_anywhere) finding = around.by_neighbours(false);
  if (!finding && !fails_anywhere) finding = around.by_size();
  // A failure that needs a second row is one of strides, which have a property of their own.
  if (!finding && !fails_anywhere && around.failure().call.dst.height() == 1)
    finding = explain_by_place(probe, around.failure());
  return finding ? std::vector{*finding} : std::vector<Finding>{};
}

std::optional<Finding> find_shortcut(const Probe& probe, Failure failure) {
  return Surroundings(probe, std::move(failure)).by_neighbours(true);
}

std::optional<Finding> find_x_byte(const Probe& probe, Failure failure) {
  return Surroundings(probe, std::move(failure)).by_x_byte();
}

}  // namespace pixoracle
