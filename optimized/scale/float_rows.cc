#include "optimized/scale/float_rows.h"

#include <utility>

#include "optimized/scale/column_sums.h"
#include "optimized/scale/column_table.h"
#include "optimized/scale/float_fallback.h"
#include "optimized/scale/row_ring.h"

namespace pixoracle::optimized {
namespace {

// When an image gets shorter, we filter vertically first, so the horizontal pass has fewer rows to
// do. When it gets taller, we filter horizontally first, for the same reason. So we do in
// linear light, which then decodes each row once.
class FloatRows final : public FilteredRows {
 public:
  FloatRows(const Strip& strip, FloatAxis across, const RowTaps& down)
      : strip_(strip),
        kernels_(strip.kernels),
        layer_(strip.layer()),
        finish_(strip.finish),
        across_(std::move(across)),
        down_(down),
        is_plane_by_plane_(kernels_.floats.lanes() <= 8 && !may_pair()),
        table_(across_, kernels_.floats.lanes(), is_plane_by_plane_),
        pitch_(pitch_for<float>(strip.pixels() + kSparePixels)),
        doubtful_(strip.pixels()),
        fallback_(strip, across_, down_, Format::rgba) {
    pair_weights();
    const std::size_t spare = table_.taps().taps;
    if (layer_.down.step < layer_.down.unit || is_paired_ || finish_.linear) {
      margins_ = float_finish(layer_, finish_, across_, down_,
                              {is_paired_ ? 0 : table_.chain(), down_.most_taps}, true);
      ring_.emplace(strip_, down, 4 * pitch_);
      line_ = PlaneBuffer(static_cast<std::size_t>(across_.taps.source.size()) + spare, 4);
      row_weights_.resize(down.most_taps);
    } else {
      margins_ = float_finish(layer_, finish_, down_, across_,
                              {ColumnSums::chain(down_), table_.chain()}, false);
      column_sums_.emplace(strip_, across_, down, spare);
      line_ = PlaneBuffer(pitch_, 4);
    }
  }

  [[nodiscard]] bool is_usable() const { return margins_.has_value(); }
  [[nodiscard]] bool writes_the_format() const override {
    return strip_.dst.format == Format::rgba;
  }
  void forget_rows() override {
    if (ring_) ring_->forget();
    if (column_sums_) column_sums_->forget();
    fallback_.forget_rows();
  }

  void render(int y, const std::uint8_t* dst, std::uint8_t* out) override {
    const auto row = static_cast<std::size_t>(y - strip_.rows.begin);
    if (fallback_.takes_row(y, dst, out)) return;
    fallback_.mend(y, {doubtful_.data(), estimate(row, dst, out)}, dst, out);
  }

 private:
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
    pairs_ = LineBuffer<std::int32_t, 1>(strip_.pixels());
    std::int32_t* pairs = pairs_.data();
    for (std::size_t x = 0; x < strip_.pixels(); ++x) {
      for (std::size_t n = 0; n < across_.taps.table.count[x]; ++n) {
        pairs[x] |= static_cast<std::int32_t>(across_.whole_weight(x, n) << (16 * n));
      }
    }
  }

  // From `out`, which may be a line of the driver's own.
  [[nodiscard]] std::ptrdiff_t ahead_of(const std::uint8_t* out, std::size_t row) const {
    const ImageView& dst = strip_.dst;
    const std::uint8_t* next =
        dst.row(std::min(strip_.rows.begin + static_cast<int>(row) + 2, dst.height - 1)) +
        std::ptrdiff_t{strip_.columns.begin} * layout_of(dst.format).bytes;
    return bytes_from(out, next);
  }

  void filter_across(Planes sums, Planes cells) {
    if (!is_plane_by_plane_) return kernels_.floats.filter_across(sums, cells, table_.taps());
    // Nothing reads the alpha of an opaque result.
    const bool needs_alpha = layout_of(strip_.dst.format).has_alpha() || finish_.over ||
                             weighs_by_alpha(layer_, finish_);
    for (std::size_t plane = 0; plane < (needs_alpha ? 4U : 3U); ++plane)
      kernels_.bytes.filter_across(sums.first + plane * sums.pitch,
                                   cells.first + plane * cells.pitch, table_.taps());
  }

  void filter_source_row(const LineBatch<float, 1>& lines) {
    const FloatKernels& floats = kernels_.floats;
    const SourceRows row = source_span(strip_, across_, lines.in[0], lines.ahead);
    const Planes sums{lines.out, pitch_};
    if (is_paired_)
      return floats.sum_pairs(sums, {row.first, row.readable, row.layout, row.ahead, pairs_.data()},
                              table_.taps());
    if (finish_.linear) {
      floats.decode_row(line_.planes(), row);
    } else {
      floats.sum_rows(std::array{WeightedSums::of_one_row(line_.planes())}, row, false);
    }
    filter_across(sums, line_.planes());
  }

  std::size_t estimate(std::size_t row, const std::uint8_t* dst, std::uint8_t* out) {
    const Planes own{line_.planes().first, pitch_};
    FloatLine line{out, dst,    &own.first,      row_weights_.data(),
                   1,   pitch_, strip_.pixels(), ahead_of(out, row)};
    if (column_sums_) {
      filter_across(own, column_sums_->of_row(row));
    } else if (ring_) {
      line.rows = ring_->rows_for(row, [this](const auto& lines) { filter_source_row(lines); });
      line.count = down_.taps.table.count[row];
      // Sums of pairs are still to be divided. That is one more rounding, in place of their
      // weights'.
      const auto divisor = static_cast<float>(is_paired_ ? across_.denominator : 1);
      for (std::size_t n = 0; n < line.count; ++n)
        row_weights_[n] = down_.weights[down_.taps.starts[row] + n] / divisor;
    }
    return kernels_.floats.finish(line, margins_.value_or(FloatFinish{}), doubtful_.data());
  }

  Strip strip_;
  const LineKernels& kernels_;
  const Layer& layer_;
  const Finish& finish_;
  bool is_paired_ = false;
  FloatAxis across_;
  const RowTaps& down_;
  bool is_plane_by_plane_;  // which is faster where a permutation of two vectors is dear
  ColumnTable table_;
  std::size_t pitch_;  // between the planes of a row that has been filtered across
  std::optional<FloatFinish> margins_;
  // One of these two, for the pass that comes first.
  std::optional<RowRing<float, 1>> ring_;
  std::optional<ColumnSums> column_sums_;
  PlaneBuffer line_{
      0, 0};  // that goes into the pass across in the first case, and comes out in the second
  std::vector<float> row_weights_{1};
  LineBuffer<std::int32_t, 1> pairs_{0};
  LineBuffer<std::uint32_t, 1> doubtful_;
  FloatFallback fallback_;
};

}  // namespace

std::unique_ptr<FilteredRows> make_float_rows(const Strip& strip, FloatAxis across,
                                              const RowTaps& down) {
  if (strip.source_bytes() < 3 && !strip.finish.linear) return nullptr;
  auto rows = std::make_unique<FloatRows>(strip, std::move(across), down);
  return rows->is_usable() ? std::move(rows) : nullptr;
}

}  // namespace pixoracle::optimized
