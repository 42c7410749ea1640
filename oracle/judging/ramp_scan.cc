#include "oracle/judging/ramp_scan.h"

#include <limits>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "oracle/judging/ramp_scan.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pixoracle::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<std::int32_t, kColumns>;
using Vector = hn::Vec<Tag>;
using Mask = decltype(hn::Eq(hn::Zero(Tag{}), hn::Zero(Tag{})));
constexpr Tag d32;

template <std::size_t kChunk>
HWY_INLINE void fill_in_chunks(std::uint8_t* rows, const std::uint8_t* first,
                               const std::uint8_t* step, std::size_t row_bytes) {
  const hn::CappedTag<std::uint8_t, kChunk> d8;
  for (std::size_t at = 0; at < row_bytes; at += hn::Lanes(d8)) {
    auto even = hn::LoadU(d8, first + at);
    auto odd = hn::Add(even, hn::LoadU(d8, step + at));
    const auto two_steps = hn::Add(hn::Sub(odd, even), hn::Sub(odd, even));
    for (std::size_t row = 0; row < kRows; row += 2) {
      hn::StoreU(even, d8, rows + row * row_bytes + at);
      hn::StoreU(odd, d8, rows + (row + 1) * row_bytes + at);
      even = hn::Add(even, two_steps);
      odd = hn::Add(odd, two_steps);
    }
  }
}

void fill(std::uint8_t* rows, const std::uint8_t* first, const std::uint8_t* step,
          std::size_t row_bytes) {
  if (row_bytes == 64) return fill_in_chunks<64>(rows, first, step, 64);
  fill_in_chunks<16>(rows, first, step, row_bytes);
}

template <std::size_t kChunk>
HWY_INLINE bool match_in_chunks(const std::uint8_t* rows, std::size_t count,
                                const std::uint8_t* first, const std::uint8_t* step,
                                const std::uint8_t* judged, std::size_t row_bytes) {
  const hn::CappedTag<std::uint8_t, kChunk> d8;
  auto wrong = hn::Zero(d8);
  for (std::size_t at = 0; at < row_bytes; at += hn::Lanes(d8)) {
    const auto off = [&](std::size_t row, auto expected) HWY_ATTR {
      return hn::Xor(hn::LoadU(d8, rows + row * row_bytes + at), expected);
    };
    const auto one_step = hn::LoadU(d8, step + at);
    const auto two_steps = hn::Add(one_step, one_step);
    auto expected = hn::LoadU(d8, first + at);
    auto changed = hn::Zero(d8);
    std::size_t row = 0;
    for (; row + 2 <= count; row += 2) {
      changed =
          hn::Or(changed, hn::Or(off(row, expected), off(row + 1, hn::Add(expected, one_step))));
      expected = hn::Add(expected, two_steps);
    }
    if (row < count) changed = hn::Or(changed, off(row, expected));
    wrong = hn::OrAnd(wrong, changed, hn::LoadU(d8, judged + at));
  }
  return hn::AllTrue(d8, hn::Eq(wrong, hn::Zero(d8)));
}

bool match(const std::uint8_t* rows, std::size_t count, const std::uint8_t* first,
           const std::uint8_t* step, const std::uint8_t* judged, std::size_t row_bytes) {
  return row_bytes == 64 ? match_in_chunks<64>(rows, count, first, step, judged, 64)
                         : match_in_chunks<16>(rows, count, first, step, judged, row_bytes);
}

// The columns from `at` that fit one vector.
struct Columns {
  const std::int32_t* pixels;
  std::size_t at;

  [[nodiscard]] HWY_INLINE Vector get(const PerColumn& values) const {
    return hn::Load(d32, values.data() + at);
  }
  HWY_INLINE void put(Vector vector, PerColumn& values) const {
    hn::Store(vector, d32, values.data() + at);
  }
  HWY_INLINE void add(Mask where, Vector vector, PerColumn& totals) const {
    put(hn::Add(get(totals), hn::IfThenElseZero(where, vector)), totals);
  }
  [[nodiscard]] HWY_INLINE Vector row(std::size_t index) const {
    return hn::LoadU(d32, pixels + index * kColumns + at);
  }
};

// Calls `visit` with the levels and residuals of each row of one channel.
template <class Visit>
HWY_INLINE void walk_ramp(const Columns& columns, const RampBlock& block,
                          const RampChannel& channel, const Visit& visit) {
#if HWY_TARGET == HWY_SCALAR
  const auto level_in = [&](Vector pixel) {
    return hn::And(hn::ShiftRightSame(pixel, 8 * channel.byte), hn::Set(d32, 255));
  };
#else
  const Vector pixel_start = hn::ShiftLeft<2>(hn::And(hn::Iota(d32, 0), hn::Set(d32, 3)));
  const auto pattern = static_cast<std::int32_t>(0x80808000U) | channel.byte;
  const Vector picker = hn::Or(pixel_start, hn::Set(d32, pattern));
  const auto level_in = [&](Vector pixel)
                            HWY_ATTR { return hn::TableLookupBytesOr0(pixel, picker); };
#endif
  const Vector denominator = columns.get(block.denominator);
  const Vector step = columns.get(block.step);
  Vector numerator = hn::Add(hn::Mul(columns.get(channel.source), columns.get(block.source_weight)),
                             columns.get(block.start));
  const auto walk = [&](std::size_t first_row, std::size_t end_row) HWY_ATTR {
    HWY_UNROLL(4)
    for (std::size_t row = first_row; row < end_row; ++row) {
      const Vector level = level_in(columns.row(row));
      visit(level, hn::Sub(hn::Mul(level, denominator), numerator));
      numerator = hn::Add(numerator, step);
    }
  };
  walk(channel.first_row, kRows);
  walk(0, channel.first_row);
}

HWY_INLINE Vector plus_one_where(Mask where, Vector count) {
  // Only AVX-512 adds under a mask in one step.
  if (HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3)
    return hn::IfThenElse(where, hn::Add(count, hn::Set(d32, 1)), count);
  return hn::Sub(count, hn::VecFromMask(d32, where));
}

// Whether some column has residuals on both sides of `bound`.
HWY_INLINE bool is_split_by(Vector bound, Vector lowest, Vector highest, Mask counted) {
  return !hn::AllFalse(d32,
                       hn::And(counted, hn::AndNot(hn::Gt(lowest, bound), hn::Gt(highest, bound))));
}

// How many residuals of each column exceed `bound`. Most bounds lie outside the residuals' range,
// which answers without a look at them.
HWY_INLINE Vector count_above(const std::int32_t* residuals, Vector bound, Vector lowest,
                              Vector highest, Mask counted) {
  if (!is_split_by(bound, lowest, highest, counted))
    return hn::IfThenElseZero(hn::Gt(lowest, bound),
                              hn::Set(d32, static_cast<std::int32_t>(kRows)));
  const auto counted_on = [&](Vector count, std::size_t row) HWY_ATTR {
    return plus_one_where(hn::Gt(hn::Load(d32, residuals + row * hn::Lanes(d32)), bound), count);
  };
  Vector first = hn::Zero(d32), second = first, third = first, fourth = first;
  for (std::size_t row = 0; row < kRows; row += 4) {
    first = counted_on(first, row);
    second = counted_on(second, row + 1);
    third = counted_on(third, row + 2);
    fourth = counted_on(fourth, row + 3);
  }
  return hn::Add(hn::Add(first, second), hn::Add(third, fourth));
}

// A kernel that misrounds needs the counts at the two bounds around the expected level in nearly
// every scan. With kMisrounds they are taken on the way, which is cheaper than a pass for each.
template <bool kMisrounds>
HWY_INLINE bool scan_channel(const Columns& columns, const RampBlock& block, RampChannel& channel) {
  Vector lowest = hn::Set(d32, std::numeric_limits<std::int32_t>::max());
  Vector highest = hn::Set(d32, std::numeric_limits<std::int32_t>::min());
  Vector got_sum = hn::Zero(d32);
  // `got - expected` exceeds n exactly when the residual exceeds (n + 1/2) denominators.
  const Vector one = hn::Set(d32, 1);
  const Vector denominator = columns.get(block.denominator);
  const auto bound_of = [&](int deviation) HWY_ATTR {
    return hn::Add(hn::Mul(denominator, hn::Set(d32, deviation)), hn::ShiftRight<1>(denominator));
  };
  const Vector lower = bound_of(-1), upper = bound_of(0);
  Vector above_lower = hn::Zero(d32), above_upper = above_lower;
  alignas(64) std::array<std::int32_t, kRows * kColumns> residuals;
  std::int32_t* next = residuals.data();
  walk_ramp(columns, block, channel, [&](Vector level, Vector residual) HWY_ATTR {
    hn::Store(residual, d32, next);
    next += hn::Lanes(d32);
    got_sum = hn::Add(got_sum, level);
    lowest = hn::Min(lowest, residual);
    highest = hn::Max(highest, residual);
    if constexpr (kMisrounds) {
      above_lower = plus_one_where(hn::Gt(residual, lower), above_lower);
      above_upper = plus_one_where(hn::Gt(residual, upper), above_upper);
    }
  });

  const Mask active = hn::MaskFromVec(columns.get(block.active));
  const Mask within_reach =
      hn::AndNot(hn::Gt(highest, bound_of(kReach)), hn::Gt(lowest, bound_of(-kReach - 1)));
  const Mask counted = hn::And(active, within_reach);
  const Mask far_off = hn::AndNot(within_reach, active);
  const Vector source = columns.get(channel.source);
  const Vector harmless = hn::IfThenElseZero(hn::Gt(source, columns.get(block.small_source)),
                                             columns.get(block.harmless));
  const Mask is_notable =
      hn::Or(hn::Lt(lowest, hn::Min(columns.get(block.allowed_low), hn::Neg(harmless))),
             hn::Gt(highest, hn::Max(columns.get(block.allowed_high), harmless)));
  const Mask needs_look = hn::Or(far_off, hn::And(active, is_notable));
  columns.put(hn::VecFromMask(d32, far_off), channel.far_off);
  columns.put(hn::VecFromMask(d32, needs_look), channel.needs_look);

  columns.add(counted, one, channel.scans);
  columns.add(counted, source, channel.source_sum);
  columns.add(counted, got_sum, channel.got_sum);
  const Vector old_lowest = columns.get(channel.lowest);
  const Vector old_highest = columns.get(channel.highest);
  columns.put(hn::IfThenElse(counted, hn::Min(old_lowest, lowest), old_lowest), channel.lowest);
  columns.put(hn::IfThenElse(counted, hn::Max(old_highest, highest), old_highest), channel.highest);
  for (std::size_t i = 0; i < channel.above.size(); ++i) {
    const int deviation = static_cast<int>(i) - kReach;
    const Vector bound = bound_of(deviation);
    const Vector above = kMisrounds && deviation == -1 ? above_lower
                         : kMisrounds && deviation == 0
                             ? above_upper
                             : count_above(residuals.data(), bound, lowest, highest, counted);
    columns.add(counted, above, channel.above[i]);
    if (deviation != -1) continue;
    // With an even denominator, a residual right on this bound is a tie that went down.
    const Mask has_ties = hn::And(hn::MaskFromVec(columns.get(block.may_tie)), counted);
    const Vector not_below =
        count_above(residuals.data(), hn::Sub(bound, one), lowest, highest, has_ties);
    columns.add(has_ties, hn::Sub(not_below, above), channel.ties_down);
  }
  channel.has_misrounded |=
      is_split_by(lower, lowest, highest, counted) || is_split_by(upper, lowest, highest, counted);
  columns.put(hn::And(hn::Add(source, one), hn::Set(d32, 255)), channel.source);
  return !hn::AllFalse(d32, needs_look);
}

HWY_INLINE bool scan_alpha(const Columns& columns, RampBlock& block) {
  const Vector known = columns.get(block.known_alpha);
  Vector changed = hn::Zero(d32);
  for (std::size_t row = 0; row < kRows; row += 4) {
    const auto off = [&](std::size_t i) HWY_ATTR { return hn::Xor(columns.row(row + i), known); };
    changed = hn::Or3(changed, hn::Or(off(0), off(1)), hn::Or(off(2), off(3)));
  }
  changed = hn::And(changed, columns.get(block.alpha_mask));
  columns.put(changed, block.new_alpha);
  return !hn::AllTrue(d32, hn::Eq(changed, hn::Zero(d32)));
}

bool scan(const std::uint8_t* pixels, RampBlock& block) {
  bool needs_look = false;
  for (std::size_t at = 0; at < kColumns; at += hn::Lanes(d32)) {
    const Columns columns{reinterpret_cast<const std::int32_t*>(pixels), at};
    for (RampChannel& channel : std::span(block.channels).first(block.channel_count)) {
      needs_look |= channel.has_misrounded ? scan_channel<true>(columns, block, channel)
                                           : scan_channel<false>(columns, block, channel);
    }
    needs_look |= scan_alpha(columns, block);
  }
  return needs_look;
}

}  // namespace pixoracle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pixoracle {

HWY_EXPORT(fill);
HWY_EXPORT(match);
HWY_EXPORT(scan);

void fill_ramp(std::uint8_t* rows, const std::uint8_t* first, const std::uint8_t* step,
               std::size_t row_bytes) {
  HWY_DYNAMIC_DISPATCH(fill)(rows, first, step, row_bytes);
}

bool matches_ramp(const std::uint8_t* rows, std::size_t count, const std::uint8_t* first,
                  const std::uint8_t* step, const std::uint8_t* judged, std::size_t row_bytes) {
  return HWY_DYNAMIC_DISPATCH(match)(rows, count, first, step, judged, row_bytes);
}

bool scan_ramp(const std::uint8_t* pixels, RampBlock& block) {
  return HWY_DYNAMIC_DISPATCH(scan)(pixels, block);
}

}  // namespace pixoracle
#endif  // HWY_ONCE
