#include "oracle/judging/scale_judge.h"

#include <cmath>
#include <cstring>
#include <limits>
#include <stdexcept>

#include "oracle/judging/digest.h"
#include "reference/scale/vectorized.h"

namespace pixoracle {
namespace {

Sample sample_of(int got, int level, double value) {
  return {got, level, got - value, got - value == -0.5};
}

struct PlainErrors {
  std::size_t count;
  std::array<double, 4> lowest;
  std::array<double, 4> highest;
  std::array<double, 4> sum;
};

// Lists the pixels that are not just as expected, or have less than `least_alpha`. Sums the errors
// of all others and, with `sums_wrong_ones`, of those listed that have that alpha.
PIXORACLE_VECTORIZED PlainErrors sum_plain_pixels(const std::uint8_t* got,
                                                  const std::uint8_t* levels, const double* values,
                                                  std::size_t pixels, int least_alpha,
                                                  bool sums_wrong_ones, std::size_t* others) {
  constexpr std::size_t kPiece = 16;
  // Comparisons pass over this, and it stands for the pixels that are left out.
  constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  using Piece = std::array<double, 4 * kPiece>;
  Piece lowest;
  Piece highest;
  Piece sum{};
  lowest.fill(kInfinity);
  highest.fill(-kInfinity);
  PlainErrors plain{pixels,
                    {kInfinity, kInfinity, kInfinity, kInfinity},
                    {-kInfinity, -kInfinity, -kInfinity, -kInfinity},
                    {}};
  for (std::size_t first = 0; first < pixels; first += kPiece) {
    const std::size_t size = std::min(kPiece, pixels - first);
    Piece errors;
    for (std::size_t i = 0; i < 4 * size; ++i)
      errors[i] = got[4 * first + i] - values[4 * first + i];
    for (std::size_t x = first; x < first + size; ++x) {
      if (std::memcmp(got + 4 * x, levels + 4 * x, 4) == 0 && levels[4 * x + kAlpha] >= least_alpha)
        continue;
      *others++ = x;
      --plain.count;
      if (!sums_wrong_ones || levels[4 * x + kAlpha] < least_alpha)
        std::fill_n(&errors[4 * (x - first)], 4, kNone);
    }
    for (std::size_t i = 0; i < 4 * size; ++i) {
      const double error = errors[i];
      lowest[i] = error < lowest[i] ? error : lowest[i];
      highest[i] = error > highest[i] ? error : highest[i];
      sum[i] += std::isnan(error) ? 0 : error;
    }
  }
  for (std::size_t i = 0; i < 4 * std::min(kPiece, pixels); ++i) {
    plain.lowest[i % 4] = std::min(plain.lowest[i % 4], lowest[i]);
    plain.highest[i % 4] = std::max(plain.highest[i % 4], highest[i]);
    plain.sum[i % 4] += sum[i];
  }
  return plain;
}

}  // namespace

ScaleJudge::ScaleJudge(const reference::ScalePlan& plan, const ConstImageView& dst,
                       const ConstImageView& actual, const Contract& contract, bool rationals_only)
    : rows_(plan, dst, rationals_only),
      actual_(actual),
      contract_(contract),
      stored_{colour_count(actual.format) > 0, colour_count(actual.format) > 1,
              colour_count(actual.format) > 1, plan.dst_has_alpha},
      hides_colours_(plan.how.alpha == AlphaMode::straight && plan.dst_has_alpha &&
                     !contract.judges_hidden_colours()) {}

void ScaleJudge::judge_row(int y, Tallies& tallies, std::uint8_t* expected) {
  rows_.compute(y);
  const auto pixels = static_cast<std::size_t>(actual_.width);
  const std::uint8_t* got = actual_.row(y);
  if (actual_.format != Format::rgba) {
    const FormatInfo layout = info_of(actual_.format);
    got_.resize(4 * pixels);
    for (int x = 0; x < actual_.width; ++x)
      store_pixel(got_.data(), x, info_of(Format::rgba), load_pixel(got, x, layout));
    got = got_.data();
  }

  const std::uint8_t* levels = rows_.levels();
  // Under a contract tighter than half a level, even an expected level has to be judged.
  const int least_alpha = !contract_.allows(1, 2) ? 256 : hides_colours_ ? 1 : 0;
  others_.resize(pixels);
  const bool is_simple = !rows_.may_have_other_choices() && rows_.is_all_written();
  const PlainErrors plain =
      sum_plain_pixels(got, levels, rows_.values(), pixels, least_alpha, is_simple, others_.data());
  for (std::size_t i = 0; i < pixels - plain.count; ++i) {
    const std::size_t x = others_[i];
    if (is_simple && levels[4 * x + kAlpha] >= least_alpha) {
      count_pixel(static_cast<int>(x), y, got + 4 * x, tallies);
    } else {
      judge_pixel(static_cast<int>(x), y, got + 4 * x, tallies);
    }
  }
  for (std::size_t channel = 0; channel < tallies.size(); ++channel) {
    if (!stored_[channel]) continue;
    tallies[channel].add_count(0, plain.count);
    tallies[channel].add_errors(plain.lowest[channel], plain.highest[channel], plain.sum[channel]);
  }

  if (expected == nullptr) return;
  std::copy_n(levels, 4 * pixels, expected);
  for (std::size_t i = 0; hides_colours_ && i < pixels - plain.count; ++i) {
    const std::size_t at = 4 * others_[i];
    if (levels[at + kAlpha] == 0 && rows_.is_written(static_cast<int>(others_[i])))
      std::copy_n(got + at, kAlpha, expected + at);
  }
}

std::uint64_t ScaleJudge::row_digest(int y, std::uint64_t key) {
  const FormatInfo layout = info_of(actual_.format);
  ConstImageView row{actual_.row(y), actual_.width, 1, actual_.stride, actual_.format};
  if (hides_colours_) {
    cleared_.assign(row.data, row.data + std::ptrdiff_t{layout.bytes} * row.width);
    // At a tie between source pixels, the kernel's alpha tells which one it took.
    const bool takes_own = rows_.may_have_other_choices();
    for (int x = 0; x < row.width; ++x) {
      const int alpha = takes_own ? load_pixel(row.data, x, layout)[kAlpha]
                                  : rows_.levels()[4 * static_cast<std::size_t>(x) + kAlpha];
      if (alpha == 0 && rows_.is_written(x))
        store_pixel(cleared_.data(), x, layout, grey(0, load_pixel(row.data, x, layout)[kAlpha]));
    }
    row.data = cleared_.data();
  }
  return digest_of(row, true, key * kMaxSide + static_cast<unsigned>(y));
}

bool ScaleJudge::is_judged(std::size_t channel, const std::uint8_t* levels) const {
  return stored_[channel] && (channel == kAlpha || !hides_colours_ || levels[kAlpha] != 0);
}

// A scaler that is wrong nearly everywhere spends its time here, so only a sample that can be the
// first or the worst takes a branch.
inline void ScaleJudge::count_pixel(int x, int y, const std::uint8_t* got, Tallies& tallies) {
  const std::size_t at = 4 * static_cast<std::size_t>(x);
  const bool is_exact = contract_.kind == Contract::Kind::exact;
  const bool is_by_level = is_exact || contract_.kind == Contract::Kind::nearest;
  const bool keeps_any =
      every_failure != nullptr || !failures.smallest || y <= failures.smallest->y;
  const double least_kept = keeps_any ? 0 : failures.worst_error();
  int failed = 0;
  for (std::size_t channel = 0; channel < 4; ++channel) {
    if (!stored_[channel]) continue;
    const Sample sample =
        sample_of(got[channel], rows_.levels()[at + channel], rows_.values()[at + channel]);
    tallies[channel].add_count(sample.got - sample.expected, 1);
    tallies[channel].add_ties_down(sample.tie_down ? 1 : 0);
    const int wrong = int{sample.got != sample.expected} & (int{is_exact} | int{!sample.tie_down});
    const int fails = is_by_level ? wrong : int{!passes(x, channel, sample)};
    failed |= fails;
    if (std::abs(sample.error) >= least_kept && fails != 0) keep({y, x, channel, sample});
  }
  failed_pixels += static_cast<std::uint64_t>(failed);
}

void ScaleJudge::keep(const Spot& spot) {
  failures.offer(spot);
  if (every_failure != nullptr) every_failure->push_back(spot);
}

void ScaleJudge::judge_pixel(int x, int y, const std::uint8_t* got, Tallies& tallies) {
  const std::size_t at = 4 * static_cast<std::size_t>(x);
  reference::ScaledPixel first{};
  std::copy_n(rows_.values() + at, 4, first.value.begin());
  std::copy_n(rows_.levels() + at, 4, first.level.begin());

  // At a tie between source pixels, the whole pixel is held to the one that it is nearest.
  const auto distance = [&](const reference::ScaledPixel& pixel) {
    double largest = 0;
    for (std::size_t channel = 0; channel < 4; ++channel) {
      if (is_judged(channel, pixel.level.data()))
        largest = std::max(largest, std::abs(got[channel] - pixel.value[channel]));
    }
    return largest;
  };
  reference::ScaledPixel nearest = first;
  if (rows_.may_have_other_choices()) {
    for (const reference::ScaledPixel& choice : rows_.other_choices(x)) {
      if (distance(choice) < distance(nearest)) nearest = choice;
    }
  }
  const bool other_choice = nearest.choice != reference::kUsualChoice;

  // A pixel that is not to be written has no rounding to excuse, and no hidden colour.
  const bool written = rows_.is_written(x);
  const bool strict = contract_.kind == Contract::Kind::exact || !written;
  bool failed = false;
  for (std::size_t channel = 0; channel < 4; ++channel) {
    if (written ? !is_judged(channel, nearest.level.data()) : !stored_[channel]) continue;
    const Sample against_first =
        sample_of(got[channel], first.level[channel], first.value[channel]);
    const Sample against_nearest =
        sample_of(got[channel], nearest.level[channel], nearest.value[channel]);
    Sample counted = against_nearest;
    if (other_choice && !against_nearest.misrounded()) {
      counted.expected = against_first.expected;
      counted.tie_down = counted.got != counted.expected;
    }
    tallies[channel].add(counted);
    if (strict ? against_first.got == against_first.expected
               : passes(x, channel, against_nearest, nearest.choice))
      continue;
    keep(strict || !other_choice ? Spot{y, x, channel, against_first}
                                 : Spot{y, x, channel, against_nearest, nearest.choice});
    failed = true;
  }
  failed_pixels += failed ? 1 : 0;
}

bool ScaleJudge::passes(int x, std::size_t channel, const Sample& sample,
                        reference::TieChoice choice) {
  if (contract_.kind == Contract::Kind::nearest) return !sample.misrounded();
  const auto [top, bottom] = contract_.limit;
  const double past = std::abs(sample.error) - static_cast<double>(top) / bottom;
  if (std::abs(past) > 2 * reference::kValueBound) return past < 0;
  const std::int64_t scaled = std::int64_t{sample.got} * bottom;
  reference::ScaledRows& rows = rows_.under(choice);
  const int above_low = rows.compare(x, channel, scaled - top, bottom);
  const int below_high = -rows.compare(x, channel, scaled + top, bottom);
  return std::min(above_low, below_high) >= (contract_.kind == Contract::Kind::faithful ? 1 : 0);
}

Counterexample ScaleJudge::confirmed(const Spot& spot, Example kind) {
  rows_.compute(spot.y);
  const double estimate = spot.sample.got - spot.sample.error;
  const reference::ExactValue exact = rows_.under(spot.choice).exact(spot.x, spot.channel);
  if (exact.level != spot.sample.expected ||
      std::abs(exact.value - estimate) > 2 * reference::kValueBound) {
    throw std::logic_error("the double and the rational reference disagree on " + exact.text +
                           "; this is a fault in pixoracle, please report it");
  }
  Counterexample example;
  example.kind = kind;
  example.inputs = {{"x", spot.x}, {"y", spot.y}};
  example.channel = channel_name(spot.channel, actual_.format);
  example.exact = exact.text;
  example.sample = sample_of(spot.sample.got, exact.level, exact.value);
  return example;
}

}  // namespace pixoracle
