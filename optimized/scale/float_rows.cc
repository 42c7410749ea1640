#include "optimized/scale/float_rows.h"

#include <utility>

#include "optimized/scale/column_table.h"
#include "optimized/scale/float_fallback.h"

namespace pixoracle::optimized {
namespace {

class PlaneBuffer {
 public:
  // With room for two vectors past the last tap. An odd number of cache lines keeps the planes out
  // of each other's sets.
  explicit PlaneBuffer(std::size_t pixels)
      : pitch_((rounded_up(pixels, 16) + 2 * kSparePixels) | 16), cells_(pitch_) {}

  Planes planes() { return {cells_.data(), pitch_}; }

 private:
  std::size_t pitch_;
  LineBuffer<float> cells_;
};

// When an image gets shorter, we filter vertically first, so the horizontal pass has fewer rows to
// do. When it gets taller, we filter horizontally first, for the same reason. So we do in
// linear light, which then decodes each row once.
class FloatRows final : public FilteredRows {
 public:
  FloatRows(const Strip& strip, FloatAxis across, const FloatAxis& down)
      : kernels_(strip.kernels),
        layer_(strip.layer()),
        finish_(strip.finish),
        columns_(strip.columns),
        rows_(strip.rows),
        pixels_(strip.pixels()),
        rows_ahead_(static_cast<std::ptrdiff_t>(std::clamp<Wide>(
            (layer_.down.step + layer_.down.unit - 1) / layer_.down.unit, 2, kRowGroup))),
        dst_(strip.dst),
        across_(std::move(across)),
        down_(down),
        is_plane_by_plane_(kernels_.floats.lanes() <= 8 && !may_pair()),
        table_(across_, kernels_.floats.lanes(), is_plane_by_plane_),
        source_(static_cast<std::size_t>(across_.taps.source.size()) + table_.taps().taps),
        doubtful_(pixels_),
        fallback_(strip, across_, down_, Format::rgba) {
    pair_weights();
    across_first_ = layer_.down.step < layer_.down.unit || is_paired_ || finish_.linear;
    const std::size_t taps = down_.most_taps;
    margins_ = across_first_ ? float_finish(layer_, finish_, across_, down_,
                                            {is_paired_ ? 0 : table_.chain(), taps}, true)
                             : float_finish(layer_, finish_, down_, across_,
                                            {chain_of_groups(taps), table_.chain()}, false);
    for (std::size_t i = 0; i < (across_first_ ? taps : 1); ++i)
      kept_.emplace_back(-1, PlaneBuffer(pixels_));
    row_planes_.resize(kept_.size());
    row_weights_.resize(kept_.size());
  }

  [[nodiscard]] bool is_usable() const { return margins_.has_value(); }
  [[nodiscard]] bool writes_the_format() const override { return dst_.format == Format::rgba; }
  void forget_rows() override {
    for (auto& kept : kept_) kept.first = SIZE_MAX;
    fallback_.forget_rows();
  }

  void render(int y, const std::uint8_t* dst, std::uint8_t* out) override {
    const auto row = static_cast<std::size_t>(y - rows_.begin);
    if (fallback_.takes_row(y, dst, out)) return;
    fallback_.mend(y, {doubtful_.data(), estimate(row, dst, out)}, dst, out);
  }

 private:
  static constexpr float kOne = 1;

  // Two taps with whole-number weights are summed in integers. That is so cheap that the horizontal
  // pass goes first even when reducing, as long as an output row needs only two source rows.
  [[nodiscard]] bool may_pair() const {
    return !finish_.linear && across_.most_taps == 2 && across_.has_whole_pairs(1 << 15) &&
           layout_of(layer_.image.format).has_alpha() && !weighs_by_alpha(layer_, finish_) &&
           (down_.most_taps <= 2 || layer_.down.step < layer_.down.unit);
  }

  void pair_weights() {
    is_paired_ = may_pair() && table_.taps().reach != FloatTaps::Reach::further;
    if (!is_paired_) return;
    pairs_ = LineBuffer<std::int32_t, 1>(pixels_);
    std::int32_t* pairs = pairs_.data();
    for (std::size_t x = 0; x < pixels_; ++x) {
      for (std::size_t n = 0; n < across_.taps.table.count[x]; ++n) {
        pairs[x] |= static_cast<std::int32_t>(across_.whole_weight(x, n) << (16 * n));
      }
    }
  }

  [[nodiscard]] const std::uint8_t* source_at(std::size_t row, std::size_t column) const {
    return layer_.image.row(down_.taps.source.begin + static_cast<int>(row)) +
           (across_.taps.source.begin + static_cast<std::ptrdiff_t>(column)) *
               layout_of(layer_.image.format).bytes;
  }

  [[nodiscard]] const std::uint8_t* next_line(std::size_t row) const {
    return dst_.row(std::min(rows_.begin + static_cast<int>(row) + 2, dst_.height - 1)) +
           std::ptrdiff_t{columns_.begin} * layout_of(dst_.format).bytes;
  }

  void filter(std::size_t first_row, const float* weights, std::size_t count, PlaneBuffer& sums) {
    const FloatKernels& floats = kernels_.floats;
    const std::uint8_t* first = source_at(first_row, 0);
    const FormatLayout* layout = &layout_of(layer_.image.format);
    const auto readable = static_cast<std::size_t>(layer_.image.width - across_.taps.source.begin);
    const std::ptrdiff_t ahead = layer_.image.stride * rows_ahead_;
    if (is_paired_)
      return floats.sum_pairs(sums.planes(), {first, readable, layout, ahead, pairs_.data()},
                              table_.taps());
    (finish_.linear ? floats.decode_row : floats.sum_rows)(
        source_.planes(), {first, layer_.image.stride, weights, count,
                           static_cast<std::size_t>(across_.taps.source.size()), readable, layout,
                           weighs_by_alpha(layer_, finish_), ahead});
    if (!is_plane_by_plane_)
      return floats.filter_across(sums.planes(), source_.planes(), table_.taps());
    // Nothing reads the alpha of an opaque result.
    const bool needs_alpha =
        layout_of(dst_.format).has_alpha() || finish_.over || weighs_by_alpha(layer_, finish_);
    const Planes to = sums.planes();
    const Planes from = source_.planes();
    for (std::size_t plane = 0; plane < (needs_alpha ? 4U : 3U); ++plane)
      kernels_.bytes.filter_across(to.first + plane * to.pitch, from.first + plane * from.pitch,
                                   table_.taps());
  }

  std::size_t estimate(std::size_t row, const std::uint8_t* dst, std::uint8_t* out) {
    const std::size_t first = down_.taps.table.first[row];
    const std::size_t count = down_.taps.table.count[row];
    const float* weights = &down_.weights[down_.taps.starts[row]];
    if (!across_first_) filter(first, weights, count, kept_[0].second);
    for (std::size_t n = 0; n < (across_first_ ? count : 1); ++n) {
      auto& [kept_row, planes] = kept_[(first + n) % kept_.size()];
      if (across_first_ && std::exchange(kept_row, first + n) != first + n)
        filter(first + n, &kOne, 1, planes);
      row_planes_[n] = planes.planes().first;
      row_weights_[n] = across_first_ ? weights[n] : 1;
      // Sums of pairs are still to be divided. That is one more rounding, in place of their
      // weights'.
      if (is_paired_) row_weights_[n] /= static_cast<float>(across_.denominator);
    }
    return kernels_.floats.finish(
        {out, dst, row_planes_.data(), row_weights_.data(), across_first_ ? count : 1,
         kept_[0].second.planes().pitch, pixels_, next_line(row)},
        margins_.value_or(FloatFinish{}), doubtful_.data());
  }

  const LineKernels& kernels_;
  const Layer& layer_;
  const Finish& finish_;
  Span columns_;
  Span rows_;
  std::size_t pixels_;
  bool across_first_ = false;
  bool is_paired_ = false;
  std::ptrdiff_t rows_ahead_;  // of the source, to the next that are needed
  const ImageView& dst_;
  FloatAxis across_;
  const FloatAxis& down_;
  bool is_plane_by_plane_;  // which is faster where a permutation of two vectors is dear
  ColumnTable table_;
  std::optional<FloatFinish> margins_;
  PlaneBuffer source_;
  std::vector<std::pair<std::size_t, PlaneBuffer>> kept_;  // by source row
  std::vector<const float*> row_planes_;
  std::vector<float> row_weights_;
  LineBuffer<std::int32_t, 1> pairs_{0};
  LineBuffer<std::uint32_t, 1> doubtful_;

  FloatFallback fallback_;
};

}  // namespace

std::unique_ptr<FilteredRows> make_float_rows(const Strip& strip, FloatAxis across,
                                              const FloatAxis& down) {
  if (strip.source_bytes() < 3 && !strip.finish.linear) return nullptr;
  auto rows = std::make_unique<FloatRows>(strip, std::move(across), down);
  return rows->is_usable() ? std::move(rows) : nullptr;
}

}  // namespace pixoracle::optimized
