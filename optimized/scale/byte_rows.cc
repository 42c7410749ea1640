#include "optimized/scale/byte_rows.h"

#include <bit>

#include "optimized/scale/block_table.h"
#include "optimized/scale/column_table.h"
#include "optimized/scale/float_fallback.h"

namespace pixoracle::optimized {
namespace {

// What the three kinds of rows share.
class ByteRows : public FilteredRows {
 public:
  ByteRows(const Strip& strip, const FloatAxis& down)
      : strip_(strip), down_(down), bytes_(strip.pixels() * strip.source_bytes()) {}

  [[nodiscard]] bool writes_the_format() const final { return true; }

 protected:
  [[nodiscard]] std::size_t index_of(int y) const {
    return static_cast<std::size_t>(y - strip_.rows.begin);
  }
  [[nodiscard]] const std::uint8_t* source_row(std::size_t tap) const {
    return strip_.layer().image.row(down_.taps.source.begin + static_cast<int>(tap));
  }
  // In bytes, from a source row of this output row to one that no row so far has read.
  [[nodiscard]] std::ptrdiff_t ahead_of(std::size_t index) const {
    const std::vector<std::uint32_t>& first = down_.taps.table.first;
    return strip_.layer().image.stride *
           std::max<std::ptrdiff_t>(first[std::min(index + 1, first.size() - 1)] - first[index], 2);
  }

  Strip strip_;
  const FloatAxis& down_;
  std::size_t bytes_;
};

// Source rows that have been filtered across, and may be needed again.
template <class Value>
class KeptRows {
 public:
  KeptRows(std::size_t count, std::size_t values)
      : pitch_(rounded_up(values + 4 * kSparePixels, 64) + 16),
        values_(count * pitch_),
        taps_(count, SIZE_MAX) {}

  // Calls `make` with the row's place, unless that holds it already.
  const Value* get(std::size_t tap, const auto& make) {
    const std::size_t slot = taps_.size() == 2 ? tap % 2
                                               : static_cast<std::uint32_t>(tap) %
                                                     static_cast<std::uint32_t>(taps_.size());
    Value* row = values_.data() + slot * pitch_;
    if (std::exchange(taps_[slot], tap) != tap) make(row);
    return row;
  }
  void forget() { std::fill(taps_.begin(), taps_.end(), SIZE_MAX); }

 private:
  std::size_t pitch_;
  LineBuffer<Value, 1> values_;
  std::vector<std::size_t> taps_;
};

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

class HalvedRows final : public ByteRows {
 public:
  HalvedRows(const Strip& strip, const FloatAxis& across, const FloatAxis& down)
      : ByteRows(strip, down),
        first_byte_(static_cast<std::size_t>(across.taps.source.begin) * strip.source_bytes()) {}

  void forget_rows() override {}
  void render(int y, const std::uint8_t* /*dst*/, std::uint8_t* out) override {
    strip_.kernels.bytes.halve(out, source_row(2 * index_of(y)) + first_byte_,
                               strip_.layer().image.stride, bytes_, strip_.source_bytes());
  }

 private:
  std::size_t first_byte_;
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
  return WholeLine{
      nullptr, {}, {}, static_cast<std::uint16_t>(divisor / 2), static_cast<std::uint16_t>(inverse),
      shift,   0};
}

// Where the weights are small whole numbers, as at a zoom of 2 or 4, nothing is estimated.
class WholeRows final : public ByteRows {
 public:
  WholeRows(const Strip& strip, const FloatAxis& across, const FloatAxis& down,
            const WholeLine& division)
      : ByteRows(strip, down),
        blocks_(blocks_that_sum(strip, across, 2)),
        kept_(2, bytes_),
        division_(division) {}

  void forget_rows() override { kept_.forget(); }
  void render(int y, const std::uint8_t* /*dst*/, std::uint8_t* out) override {
    const std::size_t index = index_of(y);
    WholeLine line = division_;
    line.out = out;
    line.bytes = bytes_;
    for (std::size_t n = 0; n < down_.taps.table.count[index]; ++n) {
      const std::size_t tap = down_.taps.table.first[index] + n;
      line.weights[n] = static_cast<std::uint16_t>(down_.whole_weight(index, n));
      line.rows[n] = line.rows[1] = kept_.get(tap, [&](std::uint16_t* sums) {
        strip_.kernels.bytes.sum_pairs_in_words(sums, source_row(tap),
                                                {blocks_.data(), blocks_.size(), ahead_of(index)});
      });
    }
    strip_.kernels.bytes.finish_words(line);
  }

 private:
  std::vector<ByteBlock> blocks_;
  KeptRows<std::uint16_t> kept_;
  WholeLine division_;
};

// The estimate of float_rows.cc on one plane: for `gray`, or for pairs of taps in any format. A
// pair reads only its own pixels, however far the next one is.
class EstimatedRows final : public ByteRows {
 public:
  EstimatedRows(const Strip& strip, FloatAxis across, const FloatAxis& down, bool is_paired)
      : ByteRows(strip, down),
        across_(std::move(across)),
        is_across_first_(is_paired || strip.layer().down.step < strip.layer().down.unit),
        kept_(is_across_first_ ? down.most_taps : 1, bytes_),
        rows_(down.most_taps),
        weights_(down.most_taps),
        doubtful_(bytes_ + 4 * kSparePixels),
        fallback_(strip, across_, down, strip.dst.format) {
    if (is_paired) {
      blocks_ = blocks_that_sum(strip, across_, 4);
    } else {
      table_.emplace(across_, strip.kernels.floats.lanes(), true);
      cells_.emplace(static_cast<std::size_t>(across_.taps.source.size()) + table_->taps().taps +
                     2 * kSparePixels);
    }
    const std::size_t chain = table_ ? table_->chain() : 0;
    margins_ = is_across_first_ ? float_finish(strip.layer(), strip.finish, across_, down,
                                               {chain, down.most_taps}, true)
                                : float_finish(strip.layer(), strip.finish, down, across_,
                                               {chain_of_groups(down.most_taps), chain}, false);
  }

  [[nodiscard]] bool is_usable() const { return margins_.has_value(); }
  [[nodiscard]] FloatAxis take_axis() { return std::move(across_); }

  void forget_rows() override {
    kept_.forget();
    fallback_.forget_rows();
  }

  void render(int y, const std::uint8_t* dst, std::uint8_t* out) override {
    if (fallback_.takes_row(y, dst, out)) return;
    std::uint32_t* places = doubtful_.data();
    const std::size_t count = estimate(y, out);
    if (count == 0) return;
    for (std::size_t i = 0; i < count; ++i)
      places[i] /= static_cast<std::uint32_t>(strip_.source_bytes());
    fallback_.mend(y, {places, std::unique(places, places + count)}, dst, out);
  }

 private:
  void filter(std::size_t index, std::size_t tap, std::span<const float> weights, float* sums) {
    const ByteKernels& kernels = strip_.kernels.bytes;
    if (!table_ || !cells_)
      return kernels.sum_pairs_in_floats(sums, source_row(tap),
                                         {blocks_.data(), blocks_.size(), ahead_of(index)});
    const auto pixels = static_cast<std::size_t>(across_.taps.source.size());
    kernels.sum_rows(cells_->data(), {source_row(tap) + across_.taps.source.begin,
                                      strip_.layer().image.stride, weights.data(), weights.size(),
                                      pixels, pixels, nullptr, false, ahead_of(index)});
    kernels.filter_across(sums, cells_->data(), table_->taps());
  }

  std::size_t estimate(int y, std::uint8_t* out) {
    static constexpr std::array kOne{1.0F};
    const std::size_t index = index_of(y);
    const std::size_t first = down_.taps.table.first[index];
    const std::span<const float> weights(&down_.weights[down_.taps.starts[index]],
                                         down_.taps.table.count[index]);
    const std::size_t count = is_across_first_ ? weights.size() : 1;
    for (std::size_t n = 0; n < count; ++n) {
      rows_[n] =
          is_across_first_
              ? kept_.get(first + n, [&](float* sums) { filter(index, first + n, kOne, sums); })
              : kept_.get(index, [&](float* sums) { filter(index, first, weights, sums); });
      // Sums of pairs are still to be divided. That is one more rounding, in place of their
      // weights'.
      weights_[n] = !is_across_first_ ? 1
                    : table_          ? weights[n]
                                      : weights[n] / static_cast<float>(across_.denominator);
    }
    const std::uint8_t* ahead = y + 2 < strip_.dst.height ? out + 2 * strip_.dst.stride : out;
    return strip_.kernels.bytes.finish(
        {out, nullptr, rows_.data(), weights_.data(), count, 0, bytes_, ahead},
        margins_.value_or(FloatFinish{}), doubtful_.data());
  }

  FloatAxis across_;
  bool is_across_first_;
  std::vector<ByteBlock> blocks_;
  std::optional<ColumnTable> table_;
  std::optional<LineBuffer<float, 1>> cells_;
  std::optional<FloatFinish> margins_;
  KeptRows<float> kept_;
  std::vector<const float*> rows_;
  std::vector<float> weights_;
  LineBuffer<std::uint32_t, 1> doubtful_;
  FloatFallback fallback_;
};

}  // namespace

std::unique_ptr<FilteredRows> make_byte_rows(const Strip& strip, FloatAxis& across,
                                             const FloatAxis& down) {
  const Layer& layer = strip.layer();
  const std::size_t bytes = strip.source_bytes();
  const bool has_blocks = static_cast<std::size_t>(layer.image.width) * bytes >= ByteBlock::kBytes;
  if (across.has_whole_pairs(128) && down.has_whole_pairs(257)) {
    if (bytes != 3 && halves(across) && halves(down))
      return std::make_unique<HalvedRows>(strip, across, down);
    const auto division = exact_division(std::uint64_t{across.denominator} * down.denominator);
    if (division && has_blocks) return std::make_unique<WholeRows>(strip, across, down, *division);
  }
  const bool is_paired = has_blocks && across.has_whole_pairs(1 << 15) &&
                         (down.most_taps <= 2 || layer.down.step < layer.down.unit);
  // Whole vectors sum the pairs of four planes faster than blocks do, if those lie close.
  if (is_paired ? bytes == 4 && layer.across.step < 2 * layer.across.unit : bytes > 1)
    return nullptr;
  auto rows = std::make_unique<EstimatedRows>(strip, std::move(across), down, is_paired);
  if (rows->is_usable()) return rows;
  across = rows->take_axis();
  return nullptr;
}

}  // namespace pixoracle::optimized
