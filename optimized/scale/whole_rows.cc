#include <bit>

#include "optimized/scale/byte_rows.h"
#include "optimized/scale/pair_table.h"
#include "optimized/scale/row_ring.h"

namespace pixoracle::optimized {
namespace {

// Whether each pixel is the mean of the next two.
bool halves(const FloatAxis& axis) {
  for (std::size_t x = 0; x < axis.taps.starts.size(); ++x) {
    if (axis.taps.table.count[x] != 2 || axis.taps.table.first[x] != 2 * x ||
        2 * axis.whole_weight(x, 0) != axis.denominator ||
        2 * axis.whole_weight(x, 1) != axis.denominator)
      return false;
  }
  return true;
}

class HalvedRows final : public FilteredRows {
 public:
  HalvedRows(const Strip& strip, int first_column, int first_row)
      : strip_(strip),
        first_byte_(static_cast<std::size_t>(first_column) * strip.source_bytes()),
        first_row_(first_row) {}

  [[nodiscard]] bool writes_the_format() const override { return true; }
  void forget_rows() override {}
  void render(int y, const std::uint8_t* /*dst*/, std::uint8_t* out) override {
    const ConstImageView& image = strip_.layer().image;
    strip_.kernels.bytes.halve(out,
                               image.row(first_row_ + 2 * (y - strip_.rows.begin)) + first_byte_,
                               image.stride, strip_.line_bytes(), strip_.source_bytes());
  }

 private:
  Strip strip_;
  std::size_t first_byte_;
  int first_row_;
};

// With a denominator D up to 256, a sum and D/2 fit 16 bits. Multiplying by m = ceil(2^b/D) gives a
// quotient that is too high by x (mD - 2^b)/(2^b D). For x < 256 D, that is less than the 1/D that
// could change its floor, if 256 D (mD - 2^b) is at most 2^b.
std::optional<WholeLine> exact_division(std::uint64_t divisor) {
  if (divisor < 2 || divisor > 256) return std::nullopt;
  const int shift = 63 - std::countl_zero(divisor - 1);
  const std::uint64_t one = std::uint64_t{1} << (16 + shift);
  const std::uint64_t inverse = (one + divisor - 1) / divisor;
  if (256 * divisor * (inverse * divisor - one) > one) return std::nullopt;
  return WholeLine{.half = static_cast<std::uint16_t>(divisor / 2),
                   .inverse = static_cast<std::uint16_t>(inverse),
                   .shift = shift};
}

// Where the weights are small whole numbers, as at a zoom of 2 or 4, nothing is estimated.
class WholeRows final : public FilteredRows {
 public:
  WholeRows(const Strip& strip, PairTable table, const RowTaps& down, const WholeLine& division)
      : strip_(strip),
        table_(std::move(table)),
        down_(down),
        ring_(strip_, down, rounded_up(strip.line_bytes(), 2 * strip.kernels.floats.lanes())),
        division_(division) {}

  [[nodiscard]] bool writes_the_format() const override { return true; }
  void forget_rows() override { ring_.forget(); }
  void render(int y, const std::uint8_t* dst, std::uint8_t* out) override {
    render_band({y, y + 1}, dst, out, 0);
  }

  void render_band(Span rows, const std::uint8_t* /*dst*/, std::uint8_t* out,
                   std::ptrdiff_t stride) override {
    const ByteKernels& kernels = strip_.kernels.bytes;
    WholeLine line = division_;
    line.bytes = strip_.line_bytes();
    line.ahead = stride;
    for (int y = rows.begin; y < rows.end; ++y) {
      const auto index = static_cast<std::size_t>(y - strip_.rows.begin);
      const std::uint16_t* const* sums = ring_.rows_for(
          index, [&](const auto& lines) { kernels.sum_pairs_in_words(lines, table_.taps()); });
      const bool has_two = down_.taps.table.count[index] == 2;
      line.out = out + (y - rows.begin) * stride;
      line.rows = {sums[0], sums[has_two ? 1 : 0]};
      line.weights = {down_.whole_weight(index, 0), has_two ? down_.whole_weight(index, 1) : 0};
      kernels.finish_words(line);
    }
  }

 private:
  Strip strip_;
  PairTable table_;
  const RowTaps& down_;
  RowRing<std::uint16_t, kLinesAtOnce> ring_;
  WholeLine division_;
};

}  // namespace

std::unique_ptr<FilteredRows> make_whole_rows(const Strip& strip, const FloatAxis& across,
                                              const RowTaps& down) {
  if (!across.has_whole_pairs(128) || !down.has_whole_pairs(257)) return nullptr;
  if (halves(across) && halves(down))
    return std::make_unique<HalvedRows>(strip, across.taps.source.begin, down.taps.source.begin);
  const auto division = exact_division(std::uint64_t{across.denominator} * down.denominator);
  if (!division) return nullptr;
  std::optional<PairTable> table = PairTable::for_words(across, LineShape::of_source(strip, across),
                                                        strip.kernels.floats.lanes());
  if (!table) return nullptr;
  return std::make_unique<WholeRows>(strip, std::move(*table), down, *division);
}

}  // namespace pixoracle::optimized
