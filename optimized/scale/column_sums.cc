#include "optimized/scale/column_sums.h"

namespace pixoracle::optimized {
namespace {

// Sharing fewer does not pay for the further passes over the sums.
constexpr std::size_t kFewestSharedRows = 4;

bool may_share_rows(const FloatAxis& down) { return down.most_taps > kFewestSharedRows; }

PlaneBuffer buffer_for(const Strip& strip, const FloatAxis& across, std::size_t spare) {
  return {static_cast<std::size_t>(across.taps.source.size()) + spare,
          strip.source_bytes() == 1 ? 1U : 4U};
}

}  // namespace

SourceRows source_span(const Strip& strip, const FloatAxis& across, const std::uint8_t* row,
                       std::ptrdiff_t ahead) {
  const ConstImageView& image = strip.layer().image;
  const FormatLayout& layout = layout_of(image.format);
  return {.first = row + std::ptrdiff_t{across.taps.source.begin} * layout.bytes,
          .stride = image.stride,
          .count = 1,
          .pixels = static_cast<std::size_t>(across.taps.source.size()),
          .readable = static_cast<std::size_t>(image.width - across.taps.source.begin),
          .layout = &layout,
          .straight = weighs_by_alpha(strip.layer(), strip.finish),
          .ahead = ahead};
}

ColumnSums::ColumnSums(const Strip& strip, const FloatAxis& across, const FloatAxis& down,
                       std::size_t spare)
    : strip_(strip),
      across_(across),
      down_(down),
      this_row_(buffer_for(strip, across, spare)),
      next_row_(may_share_rows(down) ? buffer_for(strip, across, spare) : PlaneBuffer(0, 0)) {}

// Those within a group of rows, and one for each further group. Sharing can make one group more.
std::size_t ColumnSums::chain(const FloatAxis& down) {
  return std::min(down.most_taps, kRowGroup) + (down.most_taps - 1) / kRowGroup +
         (may_share_rows(down) ? 1 : 0);
}

Planes ColumnSums::of_row(std::size_t index) {
  if (index == ready_) return next_row_.planes();
  const TapTable<double>& table = down_.taps.table;
  const auto end_of = [&](std::size_t row) { return table.first[row] + table.count[row]; };
  const auto from = [&](PlaneBuffer& buffer, std::size_t row, std::size_t tap) {
    return WeightedSums{buffer.planes(),
                        down_.weights.data() + down_.taps.starts[row] + (tap - table.first[row])};
  };
  const std::size_t next = index + 1;
  const bool shares = may_share_rows(down_) && next < table.first.size() &&
                      end_of(next) >= end_of(index) &&
                      table.first[next] + kFewestSharedRows <= end_of(index);
  const std::size_t first = table.first[index];
  const std::size_t end = end_of(index);
  const std::size_t shared = shares ? table.first[next] : end;
  if (shares) {
    sum(shared, end, std::array{from(this_row_, index, shared), from(next_row_, next, shared)},
        false);
    sum(end, end_of(next), std::array{from(next_row_, next, end)}, true);
    ready_ = next;
  }
  sum(first, shared, std::array{from(this_row_, index, first)}, shares);
  return this_row_.planes();
}

void ColumnSums::sum(std::size_t first, std::size_t end, std::span<const WeightedSums> sums,
                     bool adds) {
  if (first == end) return;
  const Layer& layer = strip_.layer();
  const auto rows_ahead = static_cast<std::ptrdiff_t>(
      std::clamp<Wide>((layer.down.step + layer.down.unit - 1) / layer.down.unit, 2, kRowGroup));
  SourceRows rows = source_span(strip_, across_,
                                layer.image.row(down_.taps.source.begin + static_cast<int>(first)),
                                layer.image.stride * rows_ahead);
  rows.count = end - first;
  strip_.kernels.floats.sum_rows(sums, rows, adds);
}

}  // namespace pixoracle::optimized
