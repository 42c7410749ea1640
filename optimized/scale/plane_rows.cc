#include "optimized/scale/byte_rows.h"
#include "optimized/scale/column_sums.h"
#include "optimized/scale/column_table.h"
#include "optimized/scale/float_fallback.h"
#include "optimized/scale/rounding_margins.h"
#include "optimized/scale/row_ring.h"

namespace pixoracle::optimized {
namespace {

bool gets_taller(const Strip& strip) { return strip.layer().down.step < strip.layer().down.unit; }

// The estimate of float_rows.cc on one plane, for a reduction that pairs of taps do not serve.
class PlaneRows final : public FilteredRows {
 public:
  PlaneRows(const Strip& strip, FloatAxis across, const RowTaps& down, ColumnTable table,
            const Rounding& rounding)
      : strip_(strip),
        across_(std::move(across)),
        down_(down),
        table_(std::move(table)),
        rounding_(rounding),
        line_(gets_taller(strip)
                  ? static_cast<std::size_t>(across_.taps.source.size()) + table_.taps().taps
                  : strip.pixels(),
              1),
        doubtful_(room_for_doubts(strip.pixels())),
        fallback_(strip, across_, down, strip.dst.format) {
    if (gets_taller(strip)) {
      ring_.emplace(strip_, down, strip.pixels() + kSparePixels);
      weights_.resize(down.most_taps);
    } else {
      column_sums_.emplace(strip_, across_, down, table_.taps().taps);
    }
  }

  [[nodiscard]] bool writes_the_format() const override { return true; }
  void forget_rows() override {
    if (ring_) ring_->forget();
    if (column_sums_) column_sums_->forget();
    fallback_.forget_rows();
  }

  void render(int y, const std::uint8_t* dst, std::uint8_t* out) override {
    if (fallback_.takes_row(y, dst, out)) return;
    const auto index = static_cast<std::size_t>(y - strip_.rows.begin);
    float* own = line_.planes().first;
    SummedLine line{out, strip_.pixels(), &own, weights_.data(), 1, 0, 2 * strip_.dst.stride};
    if (column_sums_) {
      strip_.kernels.bytes.filter_across(own, column_sums_->of_row(index).first, table_.taps());
    } else if (ring_) {
      line.rows = ring_->rows_for(index, [this](const auto& row) { filter(row); });
      line.count = down_.taps.table.count[index];
      for (std::size_t n = 0; n < line.count; ++n)
        weights_[n] = down_.weights[down_.taps.starts[index] + n] * (1 << kLevelBits);
    }
    std::uint32_t* doubtful = doubtful_.data();
    fallback_.mend(y, {doubtful, strip_.kernels.pairs.round_bytes(line, rounding_, doubtful)}, dst,
                   out);
  }

 private:
  void filter(const LineBatch<float, 1>& row) {
    strip_.kernels.floats.sum_rows(std::array{WeightedSums::of_one_row(line_.planes())},
                                   source_span(strip_, across_, row.in[0], row.ahead), false);
    strip_.kernels.bytes.filter_across(row.out, line_.planes().first, table_.taps());
  }

  Strip strip_;
  FloatAxis across_;
  const RowTaps& down_;
  ColumnTable table_;
  Rounding rounding_;
  // One of these two, for the pass that comes first.
  std::optional<RowRing<float, 1>> ring_;
  std::optional<ColumnSums> column_sums_;
  PlaneBuffer
      line_;  // that goes into the pass across in the first case, and comes out in the second
  std::vector<float> weights_{1 << kLevelBits};
  LineBuffer<std::uint32_t, 1> doubtful_;
  FloatFallback fallback_;
};

}  // namespace

std::unique_ptr<FilteredRows> make_plane_rows(const Strip& strip, FloatAxis& across,
                                              const RowTaps& down) {
  if (strip.source_bytes() > 1) return nullptr;
  ColumnTable table(across, strip.kernels.floats.lanes(), true);
  const std::optional<Rounding> rounding =
      gets_taller(strip)
          ? rounding_after_floats(across, down, {table.chain(), down.most_taps})
          : rounding_after_floats(down, across, {ColumnSums::chain(down), table.chain()});
  if (!rounding) return nullptr;
  return std::make_unique<PlaneRows>(strip, std::move(across), down, std::move(table), *rounding);
}

}  // namespace pixoracle::optimized
