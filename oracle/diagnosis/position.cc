// Results that depend on something besides a pixel's own inputs.
#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "oracle/diagnosis/pattern.h"
#include "oracle/diagnosis/questions.h"
#include "oracle/diagnosis/surroundings.h"

namespace pixoracle {
namespace {

constexpr const char* kLoopRepair =
    "Give the vector loop and its tail the same arithmetic, and see that every pixel is reached";
constexpr int kEveryWidthUpTo = 260;  // as in the layout part

// One failing pixel of a blend, tried in other places.
class MovedPixel {
 public:
  MovedPixel(const Probe& probe, const OwnedCall& call, int x, int y, std::size_t channel)
      : probe_(probe), how_(*call.how.blend()), given_(pixels_at(call, x, y)), channel_(channel) {}

  // A row of this one pixel is a run, so any shortcut for it has to be ruled out first.
  [[nodiscard]] std::optional<Finding> by_run() const {
    const auto judged = probe_.judge(row(256));
    const std::size_t sample = std::size_t{4} * 129 + channel_;
    if (!judged || !judged->failing[sample]) return std::nullopt;
    return find_shortcut(probe_, {judged->call, 129, 0, channel_, judged->got(sample)});
  }

  [[nodiscard]] OwnedCall row(int width) const {
    return given_.row(how_, probe_.output_size({width, 1}).width);
  }

  [[nodiscard]] std::optional<Finding> by_place() const {
    std::vector<int> widths{1027, 4096};
    for (int width = kEveryWidthUpTo; width > 0; --width) widths.insert(widths.begin(), width);
    for (const auto& tried : {widths, {1, 70'001}}) {
      std::vector<Place> places;
      std::vector<double> errors;  // 0 where they meet the contract
      std::string example;
      double worst = 0;
      int worst_level = 0;
      for (const int width : tried) {
        // From an aligned address, a kernel that has a head starts with its vectors.
        OwnedCall aligned = row(width);
        aligned.placement.guard_before = true;
        const auto judged = probe_.judge(aligned);
        for (std::size_t i = channel_; judged && i < judged->exact.size(); i += 4) {
          places.push_back({judged->actual.width(), judged->x_of(i), false});
          errors.push_back(judged->failing[i] ? std::abs(judged->error(i)) : 0);
          if (errors.back() > std::exchange(worst, std::max(worst, errors.back()))) {
            example = fmt::format("{}, an error of {:+.4g}", judged->describe(i), judged->error(i));
            worst_level = judged->got(i);
          }
        }
      }
      // Where every place is wrong, the worse ones are to blame.
      const double least = errors.empty() ? 0 : std::ranges::min(errors);
      if (worst == least) continue;
      for (std::size_t i = 0; i < places.size(); ++i) places[i].is_odd = errors[i] > least;
      const char* advice = vector_pattern(places) ? kLoopRepair : "";
      if (worst > 2 && worst_level == given_.dst[channel_])
        advice =
            "That is the level that was there before, so see that every byte of those pixels is "
            "stored";
      if (tried.back() > 65'535) advice = "See that counts and coordinates fit their types";
      return Finding{
          FindingKind::position_dependent,
          fmt::format("in rows that repeat one pixel, {} {}: {}{}{}", any_pattern(places),
                      least > 0 ? "are further off than the rest" : "go wrong", example,
                      *advice == '\0' ? "" : ". ", advice)};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Finding> by_address() const {
    for (const std::string_view image : {"destination", "source", "mask"}) {
      OwnedCall call = row(68);
      if (image == "mask" && !call.mask) break;
      // A row of one mask would not show that it is read at the wrong place.
      Random random(0, 6);
      if (image == "mask") give_mask(call, MaskContent::noise, random);
      call.placement = {.guard_before = true, .own_mask_slack = 0};
      const auto aligned = probe_.judge(call);
      for (int offset = 1; aligned && offset < 64; ++offset) {
        Placement& at = call.placement;
        (image == "mask"     ? *at.own_mask_slack
         : image == "source" ? at.src_slack
                             : at.dst_slack) = offset;
        const auto moved = probe_.judge(call);
        const auto sample = moved ? disagreement(*aligned, *moved) : std::nullopt;
        if (!moved || !sample) continue;
        return Finding{
            FindingKind::position_dependent,
            fmt::format(
                "{}, with the {} at offset {} from a 64-byte boundary, but {} on it. Give the "
                "pixels before "
                "the first aligned one the same arithmetic, or declare --address-multiple",
                moved->describe(*sample), image, offset, aligned->got(*sample))};
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Finding> by_neighbours(const Judged& among,
                                                     std::size_t sample) const {
    const auto alone = probe_.judge(row(1));
    if (!alone || !disagree(among, sample, *alone, channel_)) return std::nullopt;
    // Alone, it has another width and address too. So the same call is made with only this pixel.
    OwnedCall throughout = row(1).repeating_pixel(0, 0, among.actual.size());
    throughout.placement = among.call.placement;
    const auto alike = probe_.judge(throughout);
    if (alike && alike->got(sample) == among.got(sample)) return std::nullopt;
    const int x = among.x_of(sample);
    const Image& weights = among.call.mask ? *among.call.mask : among.call.src;
    std::string alphas;
    for (int at = std::max(x - 8, 0); at < std::min(x + 9, among.actual.width()); ++at)
      alphas += fmt::format(fmt::runtime(at == x ? " [{}]" : " {}"),
                            weights.at(at, among.y_of(sample))[kAlpha]);
    return Finding{
        FindingKind::position_dependent,
        fmt::format(
            "it depends on other pixels: {}, among the {}{}, but {} "
            "alone. Look for a test, a shuffle or a carry that reaches into another pixel's lane",
            among.describe(sample), how_.has_mask() ? "mask levels" : "source alphas", alphas,
            alone->got(channel_))};
  }

 private:
  const Probe& probe_;
  Blending how_;
  BlendPixels given_;
  std::size_t channel_;
};

std::optional<Finding> differs_between_runs(const Probe& probe, const OwnedCall& call, int runs) {
  const auto first = probe.output(call);
  for (int run = 2; first && run <= runs; ++run) {
    const auto again = probe.output(call);
    if (!again || *again == *first) continue;
    // Only judged bytes count, so both outputs are laid beside one verdict.
    auto judged = probe.judge(call);
    for (std::size_t i = 0; judged && i < judged->exact.size(); ++i) {
      const int before = judged->level_in(*first, i);
      const int after = judged->level_in(*again, i);
      const double error =
          std::max(std::abs(before - judged->exact[i]), std::abs(after - judged->exact[i]));
      if (before == after ||
          !(error * probe.contract().limit.denominator > probe.contract().limit.numerator + 1e-3))
        continue;
      return Finding{
          FindingKind::nondeterministic,
          fmt::format("the same call at {} gave {} at x={} y={} the first time, and {} on call {}. "
                      "Look for "
                      "uninitialised memory, or state that is kept between calls",
                      call.sizes(), before, judged->x_of(i), judged->y_of(i), after, run)};
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Finding> find_nondeterminism(const Probe& probe, const OwnedCall& suspect) {
  const auto judged = probe.judge(suspect);
  const bool recurs = judged && judged->first_failure();
  // A failure that does not come again may be rare, so it is hunted for longer.
  const std::int64_t pixels = recurs ? 100'000 : 2'000'000;
  const auto runs = [&](const OwnedCall& call) {
    return static_cast<int>(std::clamp<std::int64_t>(pixels / call.pixels(), 2, recurs ? 8 : 5000));
  };
  if (std::optional<Finding> finding = differs_between_runs(probe, suspect, runs(suspect)))
    return finding;
  Random random(0, 4);
  const OwnedCall long_row = probe.noise({3001, 2}, {4096, 1}, Content::noise, random);
  return differs_between_runs(probe, long_row, runs(long_row));
}

std::optional<Finding> find_blend_position(const Probe& probe, const OwnedCall& suspect) {
  const auto judged = probe.judge(suspect);
  if (!judged) return std::nullopt;
  const auto failure = judged->first_failure();
  if (failure) {
    const Failure own{suspect, judged->x_of(*failure), judged->y_of(*failure), *failure % 4,
                      judged->got(*failure)};
    if (std::optional<Finding> finding = find_x_byte(probe, own)) return finding;
    if (std::optional<Finding> finding = find_shortcut(probe, own)) return finding;
  }
  // A pixel that failed somewhere in the sweep may pass alone, and then any channel may be the one.
  for (std::size_t channel = 0; channel < (failure ? 1U : 4U); ++channel) {
    const std::size_t sample = failure.value_or(channel);
    const MovedPixel pixel(probe, suspect, judged->x_of(sample), judged->y_of(sample), sample % 4);
    if (std::optional<Finding> finding = pixel.by_run()) return finding;
    if (std::optional<Finding> finding = pixel.by_place()) return finding;
    if (std::optional<Finding> finding = channel == 0 ? pixel.by_address() : std::nullopt)
      return finding;
    if (std::optional<Finding> finding =
            failure ? pixel.by_neighbours(*judged, *failure) : std::nullopt)
      return finding;
  }
  return std::nullopt;
}

std::optional<Finding> explain_by_place(const Probe& probe, const Failure& failure) {
  const MovedPixel pixel(probe, failure.call, failure.x, failure.y, failure.channel);
  std::optional<Finding> finding = pixel.by_run();
  if (!finding) finding = pixel.by_place();
  return finding ? finding : pixel.by_address();
}

std::optional<Finding> find_unwritten_pixels(const std::vector<Judged>& samples) {
  for (const Judged& judged : samples) {
    std::set<int> columns;
    std::set<int> rows;
    std::size_t count = 0;
    // The destination was noise, so a pixel that is wrong and still as it was has been passed over.
    for (std::size_t i = 0; i < judged.exact.size() && !info_of(judged.actual.format()).is_grey();
         i += 4) {
      const int x = judged.x_of(i);
      const int y = judged.y_of(i);
      if (!judged.failing[i] || std::abs(judged.error(i)) < 8 ||
          judged.actual.at(x, y) != judged.call.dst.at(x, y))
        continue;
      columns.insert(x);
      rows.insert(y);
      ++count;
    }
    if (count < 8) continue;
    return Finding{FindingKind::position_dependent,
                   fmt::format("from {}, pixels are left unwritten, within x = {} to {} and y = {} "
                               "to {}. See that the loops reach every row and column",
                               judged.call.sizes(), *columns.begin(), *columns.rbegin(),
                               *rows.begin(), *rows.rbegin())};
  }
  return std::nullopt;
}

std::string advice_on_edges(const std::vector<Judged>& samples) {
  int deepest = 0;
  for (const Judged& judged : samples) {
    const auto [width, height] = judged.actual.size();
    for (std::size_t i = 0; i < judged.failing.size(); ++i) {
      if (!judged.failing[i]) continue;
      const int x = judged.x_of(i);
      const int y = judged.y_of(i);
      const int depth = std::min({x + 1, width - x, y + 1, height - y});
      if (4 * depth > std::min(width, height)) return "";
      deepest = std::max(deepest, depth);
    }
  }
  if (deepest == 0) return "";
  return fmt::format("On noise, only pixels within {} of an edge fail, so see to the edge rule",
                     deepest);
}

// Columns repeat at the step of the scale, so all that are away from the edges should be equal.
std::optional<Finding> find_scale_position(const Probe& probe) {
  for (const int period : {1, 2}) {
    std::vector<Place> places;
    std::string example;
    for (int width = 9; width <= 72; ++width) {
      Random random(0, 5);
      const Image columns = draw(Content::opaque_noise, {period, 11}, probe.formats().src, random);
      OwnedCall call = probe.noise({}, {width, period == 1 ? 19 : 7}, Content::noise, random);
      call.src = drawn(period * call.dst.width(), 11, columns.format(),
                       [&](int x, int y) { return columns.at(x % period, y); });
      if (call.pixels() > 10'000) return std::nullopt;
      call.dst = filled(call.dst.width(), call.dst.height(), call.dst.format(), {77, 78, 79, 80});
      const auto judged = probe.judge(call);
      const std::size_t row = 4 * static_cast<std::size_t>(call.dst.width());
      for (std::size_t column = 0; judged && column < row; column += 4) {
        bool is_alike = true;
        std::optional<std::size_t> failure;
        for (std::size_t i = column; i < judged->exact.size(); i += i % 4 == kAlpha ? row - 3 : 1) {
          const std::size_t middle = i - column + row / 8 * 4;
          is_alike = is_alike && !(std::abs(judged->exact[i] - judged->exact[middle]) > 1e-5);
          if (!failure && judged->failing[i]) failure = i;
        }
        if (is_alike)
          places.push_back({call.dst.width(), judged->x_of(column), failure.has_value()});
        if (is_alike && failure && example.empty()) example = judged->describe(*failure);
      }
    }
    if (const auto pattern = vector_pattern(places)) {
      return Finding{FindingKind::position_dependent,
                     fmt::format("where all columns should be equal, {} go wrong: {}. {}", *pattern,
                                 example, kLoopRepair)};
    }
  }
  return std::nullopt;
}

}  // namespace pixoracle
