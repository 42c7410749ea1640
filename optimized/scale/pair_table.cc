#include "optimized/scale/pair_table.h"

#include <cstring>

namespace pixoracle::optimized {
namespace {

std::size_t pairs_of(const FloatAxis& axis) { return (axis.most_taps + 1) / 2; }

// How many taps of weight 0 come before a pixel's own. They fill up its pairs at the end of a line;
// elsewhere they come after.
std::size_t leading_zeros(const FloatAxis& axis, const LineShape& line, std::size_t x) {
  const std::size_t end = line.first_pixel + axis.taps.table.first[x] + 2 * pairs_of(axis);
  return std::max(end, line.pixels) - line.pixels;
}

std::optional<PickTable> picks_of_pairs(const FloatAxis& axis, const LineShape& line,
                                        std::span<const int> pattern, std::size_t lanes,
                                        Picks::Load narrowest) {
  if (line.pixels < 2 * pairs_of(axis)) return std::nullopt;
  std::vector<std::uint32_t> starts(axis.taps.starts.size() * line.channels);
  for (std::size_t x = 0, at = 0; at < starts.size(); ++x) {
    const std::size_t first =
        line.first_pixel + axis.taps.table.first[x] - leading_zeros(axis, line, x);
    for (std::size_t channel = 0; channel < line.channels; ++channel)
      starts[at++] =
          static_cast<std::uint32_t>((first * line.channels + channel) * line.number_bytes);
  }
  // Later pairs are the same picks from loads further on.
  const std::size_t pixels = line.pixels - 2 * (pairs_of(axis) - 1);
  return PickTable::make(std::move(starts), pattern, pixels * line.channels * line.number_bytes,
                         4 * lanes, narrowest);
}

bool fits_16_bits(const FloatAxis& axis) {
  return axis.denominator > 0 && axis.denominator * double{axis.heaviest} < 32767;
}

std::int32_t nearest_integer(double value) {
  return static_cast<std::int32_t>(value + std::copysign(0.5, value));
}

}  // namespace

LineShape LineShape::of_source(const Strip& strip, const FloatAxis& across) {
  return {strip.source_bytes(), 1, static_cast<std::size_t>(across.taps.source.begin),
          static_cast<std::size_t>(strip.layer().image.width)};
}

PairTable::PairTable(PickTable picks, const FloatAxis& axis, const LineShape& line)
    : picks_(std::move(picks)),
      taps_{.picks = picks_.picks(),
            .has_fine_parts = !fits_16_bits(axis) || axis.denominator * axis.worst.gain >= 1 << 16,
            .has_words = line.number_bytes == 2,
            .results = axis.taps.starts.size() * line.channels,
            .pairs = pairs_of(axis),
            .pair_bytes = 2 * line.channels * line.number_bytes,
            .weights = nullptr},
      unit_(1.0 / (taps_.has_fine_parts ? 1 << kCoarseBits : axis.denominator)) {}

std::optional<PairTable> PairTable::for_floats(const FloatAxis& axis, const LineShape& line,
                                               std::size_t lanes) {
  // Then a coarse part fits 16 bits, and the sizes of a pixel's coarse parts add up to less than
  // 2^16, as those of whole weights do. So a sum of bytes fits 24 bits, and one of words 32.
  if (axis.most_taps > kMostTaps || axis.heaviest > 1.99 || axis.worst.gain > 3.99)
    return std::nullopt;
  const auto next = static_cast<int>(line.channels * line.number_bytes);
  const std::array pattern = line.number_bytes == 2
                                 ? std::array{0, 1, next, next + 1}
                                 : std::array{0, PickTable::kZero, next, PickTable::kZero};
  std::optional<PickTable> picks = picks_of_pairs(
      axis, line, pattern, lanes, pairs_of(axis) == 1 ? Picks::Load::word : Picks::Load::block);
  if (!picks) return std::nullopt;
  PairTable table(std::move(*picks), axis, line);
  table.fill_weights(axis, line, lanes);
  return table;
}

void PairTable::fill_weights(const FloatAxis& axis, const LineShape& line, std::size_t lanes) {
  const std::size_t parts = taps_.has_fine_parts ? 2 : 1;
  const std::size_t per_result = taps_.pairs * parts;
  weights_ = LineBuffer<std::int16_t, 1>(2 * rounded_up(taps_.results, 4 * lanes) * per_result);
  std::int16_t* vector = weights_.data();
  taps_.weights = vector;
  const double scale = (taps_.has_fine_parts ? 1 << kFineBits : 1) / unit_;
  for (std::size_t x = 0, lane = 0; x < axis.taps.starts.size(); ++x) {
    const double* weights = &axis.taps.table.weights[axis.taps.starts[x]];
    const std::size_t zeros = leading_zeros(axis, line, x);
    const std::size_t count = axis.taps.table.count[x];
    // Pair by pair: its two coarse parts in one word, and then any fine parts in another.
    std::array<std::uint32_t, kMostTaps> words;
    for (std::size_t pair = 0; pair < taps_.pairs; ++pair) {
      std::uint32_t coarse_parts = 0;
      std::uint32_t fine_parts = 0;
      for (std::size_t half = 0; half < 2; ++half) {
        const std::size_t tap = 2 * pair + half;
        if (tap < zeros || tap >= zeros + count) continue;
        const std::int32_t whole = nearest_integer(weights[tap - zeros] * scale);
        const std::int32_t coarse =
            parts == 1 ? whole : (whole + (1 << kFineBits) / 2) >> kFineBits;
        coarse_parts |= std::uint32_t{static_cast<std::uint16_t>(coarse)} << (16 * half);
        fine_parts |= std::uint32_t{static_cast<std::uint16_t>(whole - coarse * (1 << kFineBits))}
                      << (16 * half);
      }
      words[pair * parts] = coarse_parts;
      if (parts == 2) words[pair * parts + 1] = fine_parts;
    }
    for (std::size_t channel = 0; channel < line.channels; ++channel) {
      for (std::size_t n = 0; n < per_result; ++n)
        std::memcpy(vector + 2 * (n * lanes + lane), &words[n], sizeof words[n]);
      if (++lane < lanes) continue;
      lane = 0;
      vector += 2 * per_result * lanes;
    }
  }
}

std::optional<PairTable> PairTable::for_words(const FloatAxis& axis, const LineShape& line,
                                              std::size_t lanes) {
  std::optional<PickTable> picks = picks_of_pairs(
      axis, line, std::array{0, static_cast<int>(line.channels)}, lanes, Picks::Load::block);
  if (!picks) return std::nullopt;
  PairTable table(std::move(*picks), axis, line);
  table.weights_ = LineBuffer<std::int16_t, 1>(rounded_up(table.taps_.results, 2 * lanes));
  std::int16_t* next = table.weights_.data();
  table.taps_.weights = next;
  for (std::size_t x = 0; x < axis.taps.starts.size(); ++x) {
    std::uint32_t pair = 0;
    for (std::size_t n = 0; n < axis.taps.table.count[x]; ++n)
      pair |= axis.whole_weight(x, n) << (8 * (leading_zeros(axis, line, x) + n));
    next = std::fill_n(next, line.channels, static_cast<std::int16_t>(pair));
  }
  return table;
}

}  // namespace pixoracle::optimized
