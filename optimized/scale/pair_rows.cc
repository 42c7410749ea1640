#include "optimized/scale/pair_rows.h"

#include "optimized/scale/float_fallback.h"
#include "optimized/scale/rounding_margins.h"
#include "optimized/scale/row_ring.h"

namespace pixoracle::optimized {
namespace {

// With room for the last pixel's pairs, and for a whole load of the last pair.
std::size_t pixels_when_split(const FloatAxis& across) {
  return static_cast<std::size_t>(across.taps.source.size()) + across.most_taps + 8;
}

// What every kind of these rows is made from.
struct PairedStrip {
  Strip strip;
  FloatAxis across;
  const RowTaps& down;
  PairTable table;
  Rounding rounding;
};

class RowsOfPairs : public FilteredRows, protected PairedStrip {
 protected:
  RowsOfPairs(PairedStrip&& made, Format written)
      : PairedStrip(std::move(made)),
        doubtful_(room_for_doubts(table.taps().results)),
        fallback_(strip, across, down, written) {}

  LineBuffer<std::uint32_t, 1> doubtful_;
  FloatFallback fallback_;
};

// The four lines of a kernel are four rows, or under straight alpha the channels of one.
template <bool kStraight>
class PairRows final : public RowsOfPairs {
 public:
  PairRows(PairedStrip&& made, Format written)
      : RowsOfPairs(std::move(made), written),
        pitch_(pitch_for<float>(table.taps().results)),
        ring_(strip, down, pitch_ * (kStraight ? kLinesAtOnce : 1)),
        split_pitch_(pitch_for<std::int16_t>(pixels_when_split(across) + kSparePixels)),
        split_(kStraight ? kLinesAtOnce * split_pitch_ : 0),
        weights_(down.most_taps) {}

  [[nodiscard]] bool writes_the_format() const override {
    return !kStraight || strip.dst.format == Format::rgba;
  }
  void forget_rows() override {
    ring_.forget();
    fallback_.forget_rows();
  }

  void render(int y, const std::uint8_t* dst, std::uint8_t* out) override {
    render_band({y, y + 1}, dst, out, 0);
  }

  void render_band(Span rows, const std::uint8_t* dst, std::uint8_t* out,
                   std::ptrdiff_t stride) override {
    const PairKernels& kernels = strip.kernels.pairs;
    std::uint32_t* doubtful = doubtful_.data();
    SummedLine line{nullptr, strip.line_bytes(), nullptr, weights_.data(), 0, pitch_, 2 * stride};
    for (int y = rows.begin; y < rows.end; ++y) {
      line.out = out + (y - rows.begin) * stride;
      if (fallback_.takes_row(y, dst, line.out)) continue;
      const auto index = static_cast<std::size_t>(y - strip.rows.begin);
      line.count = down.taps.table.count[index];
      const float* weights = &down.weights[down.taps.starts[index]];
      for (std::size_t n = 0; n < line.count; ++n) weights_[n] = table.weight_down(weights[n]);
      line.rows = ring_.rows_for(index, [this](const auto& lines) { this->filter(lines); });
      if constexpr (kStraight) {
        fallback_.mend(y, {doubtful, kernels.round_straight(line, rounding, doubtful)}, dst,
                       line.out);
      } else {
        fallback_.mend_bytes(y, {doubtful, kernels.round_bytes(line, rounding, doubtful)}, dst,
                             line.out);
      }
    }
  }

 private:
  void filter(const LineBatch<float>& rows) { strip.kernels.pairs.sum_pairs(rows, table.taps()); }

  void filter(const LineBatch<float, 1>& row) {
    std::int16_t* split = split_.data();
    const std::uint8_t* first = row.in[0] + std::ptrdiff_t{4} * across.taps.source.begin;
    strip.kernels.pairs.split_straight(split, split_pitch_,
                                       {first, static_cast<std::size_t>(across.taps.source.size()),
                                        &layout_of(strip.layer().image.format)});
    LineBatch<float> channels{{}, row.out, pitch_, bytes_from(split, first) + row.ahead};
    for (std::size_t n = 0; n < kLinesAtOnce; ++n)
      channels.in[n] = reinterpret_cast<const std::uint8_t*>(split + n * split_pitch_);
    filter(channels);
  }

  std::size_t pitch_;
  RowRing<float, kStraight ? 1 : kLinesAtOnce> ring_;
  std::size_t split_pitch_;
  LineBuffer<std::int16_t, 1> split_;
  std::vector<float> weights_;
};

// Whether each row has at most two taps, and keeping them for the next would cost more than it
// saves.
bool shares_few_rows(const Layer& layer, const RowTaps& down) {
  return down.most_taps <= 2 && 4 * layer.down.step >= 5 * layer.down.unit;
}

// For two taps each way, where most source rows are needed once. Nothing is kept between rows.
class FourTapRows final : public RowsOfPairs {
 public:
  FourTapRows(PairedStrip&& made, Format written) : RowsOfPairs(std::move(made), written) {}

  [[nodiscard]] bool writes_the_format() const override { return true; }
  void forget_rows() override { fallback_.forget_rows(); }

  void render(int y, const std::uint8_t* dst, std::uint8_t* out) override {
    if (fallback_.takes_row(y, dst, out)) return;
    const auto index = static_cast<std::size_t>(y - strip.rows.begin);
    const TapTable<double>& rows = down.taps.table;
    const ConstImageView& image = strip.layer().image;
    const std::uint8_t* upper =
        image.row(down.taps.source.begin + static_cast<int>(rows.first[index]));
    const bool has_two = rows.count[index] == 2;
    const auto weight = [&](std::size_t n) {
      return table.weight_down(down.weights[down.taps.starts[index] + n]);
    };
    const std::ptrdiff_t step =
        rows.first[std::min(index + 1, rows.first.size() - 1)] - rows.first[index];
    const PairedLine line{.out = out,
                          .bytes = table.taps().results,
                          .rows = {upper, has_two ? upper + image.stride : upper},
                          .weights = {weight(0), has_two ? weight(1) : 0},
                          .taps = &table.taps(),
                          .ahead = 2 * strip.dst.stride,
                          .rows_ahead = image.stride * std::max<std::ptrdiff_t>(step, 2)};
    std::uint32_t* doubtful = doubtful_.data();
    fallback_.mend_bytes(y, {doubtful, strip.kernels.pairs.round_pairs(line, rounding, doubtful)},
                         dst, out);
  }
};

template <bool kStraight>
std::unique_ptr<FilteredRows> pair_rows_for(const Strip& strip, FloatAxis& across,
                                            const RowTaps& down, const LineShape& line) {
  std::optional<PairTable> table =
      PairTable::for_floats(across, line, strip.kernels.floats.lanes());
  if (!table) return nullptr;
  const std::optional<Rounding> rounding = rounding_after_pairs(table->taps(), across, down);
  if (!rounding) return nullptr;
  const bool has_four_taps = table->taps().pairs == 1 && !table->taps().has_fine_parts &&
                             shares_few_rows(strip.layer(), down);
  PairedStrip made{strip, std::move(across), down, std::move(*table), *rounding};
  const Format written = kStraight ? Format::rgba : strip.dst.format;
  if (has_four_taps && !kStraight) return std::make_unique<FourTapRows>(std::move(made), written);
  return std::make_unique<PairRows<kStraight>>(std::move(made), written);
}

}  // namespace

std::unique_ptr<FilteredRows> make_pair_rows(const Strip& strip, FloatAxis& across,
                                             const RowTaps& down) {
  return pair_rows_for<false>(strip, across, down, LineShape::of_source(strip, across));
}

std::unique_ptr<FilteredRows> make_straight_rows(const Strip& strip, FloatAxis& across,
                                                 const RowTaps& down) {
  return pair_rows_for<true>(strip, across, down, {1, 2, 0, pixels_when_split(across)});
}

}  // namespace pixoracle::optimized
