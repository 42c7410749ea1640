#include "optimized/scale/filter_plan.h"

#include "optimized/scale/byte_rows.h"
#include "optimized/scale/float_rows.h"
#include "optimized/scale/pair_rows.h"

namespace pixoracle::optimized {
namespace {

// Whether each byte of the output comes from the same byte of some source pixels, and nothing else.
bool treats_bytes_alike(const Layer& layer, const Finish& finish, Format dst) {
  if (layer.image.format != dst || info_of(dst).x_byte() >= 0 || finish.over) return false;
  if (layer.only_picks()) return layer.across.edge == Edge::clamp;
  return !finish.linear && !weighs_by_alpha(layer, finish);
}

// Whether straight alpha is all that keeps the source's pixels from being filtered as they are.
bool is_plain_straight(const Layer& layer, const Finish& finish) {
  const FormatLayout& layout = layout_of(layer.image.format);
  return finish.straight && !finish.over && !finish.linear && finish.backing == 0 &&
         layout.bytes == 4 && layout.has_alpha();
}

}  // namespace

FilterPlan::FilterPlan(const LineKernels& kernels, std::span<const Layer> layers, Span rows,
                       const Finish& finish, const ImageView& dst)
    : whole_{kernels, layers, finish, dst, {}, rows},
      treats_bytes_alike_(kernels.bytes.shuffle != nullptr &&
                          treats_bytes_alike(layers.front(), finish, dst.format)) {
  const Layer& layer = layers.front();
  if (kernels.floats.lanes != nullptr && layers.size() == 1 && !layer.only_picks() &&
      rows.size() > 0 && may_use_floats(layer, finish))
    down_.emplace(layer.down, rows);
  if (!down_ || !(treats_bytes_alike_ || is_plain_straight(layer, finish))) return;
  // Where many rows make one, it is cheaper to filter down first.
  prefers_pairs_ = down_->most_taps <= 2 || layer.down.step < 4 * layer.down.unit;
}

int FilterPlan::widest_strip(const RowTaps& down) const {
  const Layer& layer = whole_.layer();
  const auto bytes = static_cast<int>(whole_.source_bytes());
  // A reduction is bound by reading the source, which whole rows do best.
  if (layer.across.step > 2 * layer.across.unit) return kMaxSide;
  if (prefers_pairs_) {
    // The rows that are kept, and the weights across, should stay in the second-level cache.
    constexpr int kCachedValues = 1 << 16;
    return std::max(kCachedValues / (2 * static_cast<int>(down.most_taps) + 4) / bytes, 1);
  }
  if (layer.down.step >= 2 * layer.down.unit) return kMaxSide;
  return treats_bytes_alike_ && bytes == 1 ? 2048 : 512;
}

std::vector<Span> FilterPlan::strips_of(Span columns) const {
  if (!down_) return {columns};
  const int fits_the_cache = widest_strip(*down_);
  if (fits_the_cache >= columns.size()) return {columns};
  const int count = (columns.size() + fits_the_cache - 1) / fits_the_cache;
  const auto width = static_cast<int>(
      rounded_up(static_cast<std::size_t>((columns.size() + count - 1) / count), kSparePixels));
  std::vector<Span> strips;
  for (int x = columns.begin; x < columns.end; x += width)
    strips.push_back(Span{x, x + width}.within(columns));
  return strips;
}

std::unique_ptr<FilteredRows> FilterPlan::rows_of(Span columns) const {
  if (columns.size() == 0 || whole_.rows.size() == 0) return nullptr;
  Strip strip = whole_;
  strip.columns = columns;
  if (strip.layer().only_picks()) return treats_bytes_alike_ ? make_copied_rows(strip) : nullptr;
  std::unique_ptr<FilteredRows> rows;
  if (down_) {
    FloatAxis across(strip.layer().across, columns);
    if (treats_bytes_alike_) rows = make_whole_rows(strip, across, *down_);
    if (!rows && prefers_pairs_)
      rows = (treats_bytes_alike_ ? make_pair_rows : make_straight_rows)(strip, across, *down_);
    if (!rows && treats_bytes_alike_) rows = make_plane_rows(strip, across, *down_);
    if (!rows) rows = make_float_rows(strip, std::move(across), *down_);
  }
  return rows ? std::move(rows)
              : make_filtered_rows(strip.kernels, strip.layers, columns, strip.finish);
}

}  // namespace pixoracle::optimized
