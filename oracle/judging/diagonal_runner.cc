#include "oracle/judging/diagonal_runner.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace pixoracle {
namespace {

// Row n of a block holds the pair (n + apart, n), modulo 256. Each colour sees one of that pair's
// four mirror images, so that channels and neighbours differ and yet each meets every pair.
struct Mirror {
  bool swapped;
  std::uint8_t complement;  // 0 or 255

  Mirror(std::size_t column, std::size_t channel)
      : swapped(((column + channel) & 2) != 0),
        complement(((column + channel) & 1) != 0 ? 255 : 0) {}

  [[nodiscard]] std::pair<std::uint8_t, std::uint8_t> pair_at(int row, int apart) const {
    const auto ahead = to_byte((row + apart) ^ complement);
    const auto behind = to_byte(row ^ complement);
    return swapped ? std::pair(behind, ahead) : std::pair(ahead, behind);
  }
  [[nodiscard]] std::uint8_t slope() const { return complement | 1U; }
};

}  // namespace

bool DiagonalRunner::run(std::span<const Column> columns, int opacity) {
  // A contract that is tighter than half a level fails some expected bytes too.
  if (!judge_.contract().allows(1, 2)) return false;
  const BlendDomain blend = job_.domain();
  const FormatInfo src_format = info_of(blend.formats.src);
  const FormatInfo dst_format = info_of(blend.formats.dst);
  Row src_row{};
  Row dst_row{};
  Row src_slope{};
  Row dst_slope{};
  Row src_shift{};  // from one block to the next
  Row dst_shift{};
  Row judged{};
  for (std::size_t i = 0; i < kColumns; ++i) {
    const int x = static_cast<int>(i);
    const Column& column = columns[i % columns.size()];
    Plane& plane = planes_[i];
    plane.given = {column.src, {0, 0, 0, column.dst_alpha}, opacity, blend.formats};
    measure(plane);
    store_pixel(src_row.data(), x, src_format, given_at(i, 0, 0).src);
    store_pixel(dst_row.data(), x, dst_format, given_at(i, 0, 0).dst);
    for (std::size_t channel = 0; channel < colour_count(blend.formats.dst); ++channel) {
      const Mirror mirror(i, channel);
      const auto place = [&](const FormatInfo& layout) {
        return i * static_cast<std::size_t>(layout.bytes) +
               static_cast<std::size_t>(layout.byte_of(channel));
      };
      const std::size_t at = place(dst_format);
      src_slope[place(src_format)] = dst_slope[at] = mirror.slope();
      (mirror.swapped ? dst_shift[at] : src_shift[place(src_format)]) = mirror.slope();
      judged[at] = plane.judged ? 255 : 0;
    }
    if (!blend.judges_alpha()) continue;
    const std::size_t at = 4 * i + static_cast<std::size_t>(dst_format.byte_of(kAlpha));
    judged[at] = 255;
  }

  const std::size_t src_bytes = kColumns * static_cast<std::size_t>(src_format.bytes);
  const std::size_t dst_bytes = kColumns * static_cast<std::size_t>(dst_format.bytes);
  Differences differences;  // which count only if the plane is not run again
  for (std::size_t apart = 0; apart < kRows; ++apart) {
    // A wrong kernel seldom gets past the first diagonal.
    if (apart < 2) expect_diagonals(apart, apart == 0 ? 1 : kRows);
    fill_ramp(src_.data(), src_row.data(), src_slope.data(), src_bytes);
    fill_ramp(dst_.data(), dst_row.data(), dst_slope.data(), dst_bytes);
    run_block(job_, dst_.data(), src_.data(), opacity, columns.size(), differences);
    const auto piece_matches = [&](std::size_t piece, std::size_t first_row, std::size_t rows) {
      return matches_ramp(dst_.data() + first_row * dst_bytes, rows, starts_[apart][piece].data(),
                          dst_slope.data(), judged.data(), dst_bytes);
    };
    if (!piece_matches(0, 0, kRows - apart) || !piece_matches(1, kRows - apart, apart)) {
      show_block(static_cast<int>(apart));
      return false;
    }
    for (std::size_t i = 0; i < src_row.size(); ++i) {
      src_row[i] += src_shift[i];
      dst_row[i] += dst_shift[i];
    }
  }
  for (std::size_t i = 0; i < columns.size(); ++i) count(planes_[i]);
  judge_.differences.merge(differences);
  return true;
}

void DiagonalRunner::expect_diagonals(std::size_t first, std::size_t end) {
  const FormatInfo& layout = info_of(job_.formats.dst);
  for (std::size_t column = 0; column < kColumns; ++column) {
    const Plane& plane = planes_[column];
    const auto place_of = [&](std::size_t channel) {
      return column * static_cast<std::size_t>(layout.bytes) +
             static_cast<std::size_t>(layout.byte_of(channel));
    };
    for (std::size_t channel = 0; channel < colour_count(job_.formats.dst); ++channel) {
      const Mirror mirror(column, channel);
      const std::size_t at = place_of(channel);
      for (std::size_t apart = first; apart < end; ++apart) {
        for (std::size_t row = 0; Row & start : starts_[apart]) {
          const auto [s, d] = mirror.pair_at(static_cast<int>(row), static_cast<int>(apart));
          start[at] = to_byte(d + plane.rise[255U + s - d]);
          row = kRows - apart;
        }
      }
    }
    if (!job_.domain().judges_alpha()) continue;
    const std::size_t at = place_of(kAlpha);
    for (std::size_t apart = first; apart < end; ++apart)
      starts_[apart][0][at] = starts_[apart][1][at] = plane.alpha;
  }
}

void DiagonalRunner::measure(Plane& plane) const {
  const Blending how = job_.domain().how;
  BlendInputs inputs = plane.given.inputs(0);
  plane.judged = judge_.judges_colour(inputs);
  plane.alpha = to_byte(alpha_fraction(how, inputs).level());
  inputs.s = 1;
  inputs.d = 0;
  const auto [weight, total] = colour_fraction(how, inputs);
  plane.denominator = total;
  plane.lowest = plane.highest = plane.sum = 0;
  // From s = 0 and d = 255, each step of s - d adds weight/total to the value, which is at most 1.
  inputs.s = 0;
  inputs.d = 255;
  const BlendFraction first = colour_fraction(how, inputs);
  int level = first.level() - inputs.d;
  std::int64_t residual = first.residual(first.level());
  for (int apart = -255; std::uint8_t & rise : plane.rise) {
    rise = to_byte(level);
    plane.lowest = std::min(plane.lowest, residual);
    plane.highest = std::max(plane.highest, residual);
    plane.sum += residual * (256 - std::abs(apart++));
    residual -= weight;
    const bool rises = 2 * residual <= -total;
    level += rises ? 1 : 0;
    residual += rises ? total : 0;
  }
}

BlendPixels DiagonalRunner::given_at(std::size_t column, int row, int apart) const {
  BlendPixels given = planes_[column].given;
  for (std::size_t channel = 0; channel < kAlpha; ++channel) {
    const Mirror mirror(column, info_of(given.formats.dst).is_grey() ? 0 : channel);
    std::tie(given.src[channel], given.dst[channel]) = mirror.pair_at(row, apart);
  }
  return given;
}

// The plane is run again for its counts, and a fault that does not repeat must not be lost.
void DiagonalRunner::show_block(int apart) {
  constexpr int kEnd = kRows;
  for (std::size_t column = 0; column < kColumns; ++column) {
    for (std::size_t channel = 0; channel < colour_count(job_.formats.dst); ++channel) {
      show_piece(column, channel, apart, 0, kEnd - apart);
      show_piece(column, channel, apart, kEnd - apart, kEnd);
    }
    if (!judge_.judges_alpha(job_.formats.dst)) continue;
    const Samples alphas = samples_of(column, kAlpha);
    for (int row = 0; row < kEnd; ++row) {
      if (alphas[row] != planes_[column].alpha)
        judge_.judge(given_at(column, row, apart), kAlpha, alphas[row], Role::uncounted);
    }
  }
}

// Within a piece, samples that are as far from `d` have one error. Only the one with the least
// colours can be a counterexample, so the rows are taken in that order and the others left out.
void DiagonalRunner::show_piece(std::size_t column, std::size_t channel, int apart, int first_row,
                                int end_row) {
  const Mirror mirror(column, channel);
  const Samples got = samples_of(column, channel);
  std::array<bool, 511> shown{};
  for (int n = first_row; n < end_row; ++n) {
    const int row = mirror.complement == 0 ? n : first_row + end_row - 1 - n;
    const int d = mirror.pair_at(row, apart).second;
    if (!std::exchange(shown[static_cast<std::size_t>(255 + got[row] - d)], true))
      judge_.judge(given_at(column, row, apart), channel, got[row], Role::uncounted);
  }
}

DiagonalRunner::Samples DiagonalRunner::samples_of(std::size_t column, std::size_t channel) const {
  const FormatInfo& layout = info_of(job_.formats.dst);
  const auto bytes = static_cast<std::size_t>(layout.bytes);
  return {&dst_[column * bytes + static_cast<std::size_t>(layout.byte_of(channel))],
          kColumns * bytes};
}

void DiagonalRunner::count(const Plane& plane) {
  if (!plane.judged) return;
  constexpr std::uint64_t kSamples = kRows * kRows;
  const auto in_levels = [&](std::int64_t residual) {
    return static_cast<double>(residual) / static_cast<double>(plane.denominator);
  };
  for (std::size_t channel = 0; channel < colour_count(plane.given.formats.dst); ++channel) {
    judge_.tallies[channel].add_count(0, kSamples);
    judge_.tallies[channel].add_errors(in_levels(plane.lowest), in_levels(plane.highest),
                                       in_levels(plane.sum));
    judge_.add_to_map(plane.given.inputs(channel),
                      HeatMap::Cell{kSamples, 0, static_cast<float>(in_levels(plane.lowest)),
                                    static_cast<float>(in_levels(plane.highest))});
  }
}

}  // namespace pixoracle
