#include "optimized/scale/float_rows.h"

#include <utility>

#include "optimized/scale/float_fallback.h"

namespace pixoracle::optimized {
namespace {

std::size_t rounded_up(std::size_t count, std::size_t multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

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

// The weights across, laid out for the kernels.
class ColumnTable {
 public:
  ColumnTable(const FloatAxis& axis, std::size_t lanes)
      : lanes_(lanes),
        taps_(shape_of(axis, lanes)),
        first_(taps_.pixels),
        weights_(rounded_up(taps_.pixels, lanes) * taps_.taps) {
    const TapTable<double>& table = axis.taps.table;
    const bool is_far = taps_.reach == FloatTaps::Reach::further;
    std::copy(table.first.begin(), table.first.end(), first_.data());
    std::fill_n(first_.data() + taps_.pixels, lanes, table.first.back());
    for (std::size_t start = 0; start < taps_.pixels; start += lanes) {
      float* block = weights_.data() + start * taps_.taps;
      for (std::size_t lane = 0; lane < std::min(lanes, taps_.pixels - start); ++lane) {
        for (std::size_t n = 0; n < table.count[start + lane]; ++n)
          block[is_far ? lane * taps_.taps + n : n * lanes + lane] =
              axis.weights[axis.taps.starts[start + lane] + n];
      }
    }
    taps_.first = first_.data();
    taps_.weights = weights_.data();
  }

  [[nodiscard]] const FloatTaps& taps() const { return taps_; }
  [[nodiscard]] std::size_t chain() const {
    return taps_.reach == FloatTaps::Reach::further ? taps_.taps / lanes_ + 1 + lanes_ / 4
                                                    : taps_.taps;
  }

 private:
  static FloatTaps shape_of(const FloatAxis& axis, std::size_t lanes) {
    const std::vector<std::uint32_t>& first = axis.taps.table.first;
    std::size_t apart = 0;
    for (std::size_t x = 0; x < first.size(); x += lanes)
      apart = std::max<std::size_t>(apart, first[std::min(x + lanes, first.size()) - 1] - first[x]);
    apart += axis.most_taps - 1;
    if (apart >= 2 * lanes)
      return {FloatTaps::Reach::further, first.size(), rounded_up(axis.most_taps, lanes), nullptr,
              nullptr};
    return {apart < lanes ? FloatTaps::Reach::one_vector : FloatTaps::Reach::two_vectors,
            first.size(), axis.most_taps, nullptr, nullptr};
  }

  std::size_t lanes_;
  FloatTaps taps_;
  LineBuffer<std::int32_t, 1> first_;
  LineBuffer<float, 1> weights_;
};

// When an image gets shorter, we filter vertically first, so the horizontal pass has fewer rows to
// do. When it gets taller, we filter horizontally first, for the same reason. So we do in
// linear light, which then decodes each row once.
class FloatRows final : public FilteredRows {
 public:
  FloatRows(const LineKernels& kernels, std::span<const Layer> layers, Span columns, Span rows,
            const Finish& finish, const FloatAxis& down, const ImageView& dst)
      : kernels_(kernels),
        layer_(layers.front()),
        finish_(finish),
        columns_(columns),
        rows_(rows),
        pixels_(static_cast<std::size_t>(columns.size())),

        rows_ahead_(static_cast<std::ptrdiff_t>(std::clamp<Wide>(
            (layer_.down.step + layer_.down.unit - 1) / layer_.down.unit, 2, kRowGroup))),
        dst_(dst),
        across_(layer_.across, columns),
        down_(down),
        table_(across_, kernels.floats.lanes()),
        source_(static_cast<std::size_t>(across_.taps.source.size()) + table_.taps().taps),
        doubtful_(pixels_),
        fallback_(kernels, layers, columns, rows, finish, across_, down_) {
    pair_weights();
    across_first_ = layer_.down.step < layer_.down.unit || is_paired_ || finish.linear;
    const std::size_t taps = down_.most_taps;

    const std::size_t summed = std::min(taps, kRowGroup) + (taps - 1) / kRowGroup;
    margins_ = across_first_
                   ? float_finish(layer_, finish, across_, down_,
                                  {is_paired_ ? 0 : table_.chain(), taps}, true)
                   : float_finish(layer_, finish, down_, across_, {summed, table_.chain()}, false);
    for (std::size_t i = 0; i < (across_first_ ? taps : 1); ++i)
      kept_.emplace_back(-1, PlaneBuffer(pixels_));
    row_planes_.resize(kept_.size());
    row_weights_.resize(kept_.size());
  }

  [[nodiscard]] bool is_usable() const { return margins_.has_value(); }
  [[nodiscard]] bool stays_in_line() const override { return true; }

  void render(int y, const std::uint8_t* dst, std::uint8_t* out) override {
    const auto row = static_cast<std::size_t>(y - rows_.begin);
    if (fallback_.takes_row(y, dst, out)) return;
    fallback_.mend(y, {doubtful_.data(), estimate(row, dst, out)}, dst, out);
  }

 private:
  static constexpr float kOne = 1;

  // Two taps with whole-number weights are summed in integers. That is so cheap that the horizontal
  // pass goes first even when reducing, as long as an output row needs only two source rows.
  void pair_weights() {
    is_paired_ = !finish_.linear && across_.most_taps == 2 && across_.is_positive &&
                 across_.denominator > 0 && across_.denominator < 1 << 15 &&
                 table_.taps().reach != FloatTaps::Reach::further &&
                 layout_of(layer_.image.format).has_alpha() && !weighs_by_alpha(layer_, finish_) &&
                 (down_.most_taps <= 2 || layer_.down.step < layer_.down.unit);
    if (!is_paired_) return;
    pairs_ = LineBuffer<std::int32_t, 1>(pixels_);
    std::int32_t* pairs = pairs_.data();
    for (std::size_t x = 0; x < pixels_; ++x) {
      for (std::size_t n = 0; n < across_.taps.table.count[x]; ++n) {
        const double whole =
            across_.taps.table.weights[across_.taps.starts[x] + n] * across_.denominator;
        pairs[x] |= static_cast<std::int32_t>(whole + 0.25) << (16 * n);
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
    floats.filter_across(sums.planes(), source_.planes(), table_.taps());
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
  ImageView dst_;
  FloatAxis across_;
  const FloatAxis& down_;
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

FilterPlan::FilterPlan(const LineKernels& kernels, std::span<const Layer> layers, Span rows,
                       const Finish& finish, const ImageView& dst)
    : kernels_(kernels), layers_(layers), rows_(rows), finish_(finish), dst_(dst) {
  const Layer& layer = layers.front();
  if (kernels.floats.lanes != nullptr && layers.size() == 1 && !layer.only_picks() &&
      rows.size() > 0 && may_use_floats(layer, finish))
    down_.emplace(layer.down, rows);
}

int FilterPlan::strip_width() const {
  // A long reduction is bound by reading the source, which whole rows do best.
  constexpr int kFitsTheCache = 512;
  const Axis& across = layers_.front().across;
  const int strips = (across.dst_length + kFitsTheCache - 1) / kFitsTheCache;
  const Axis& down = layers_.front().down;
  if (!down_ || across.step > 2 * across.unit || down.step > 2 * down.unit)
    return across.dst_length;
  return static_cast<int>(rounded_up(
      static_cast<std::size_t>((across.dst_length + strips - 1) / strips), kSparePixels));
}

std::unique_ptr<FilteredRows> FilterPlan::rows_of(Span columns) const {
  if (down_) {
    auto made =
        std::make_unique<FloatRows>(kernels_, layers_, columns, rows_, finish_, *down_, dst_);
    if (made->is_usable()) return made;
  }
  return make_filtered_rows(kernels_, layers_, columns, finish_);
}

}  // namespace pixoracle::optimized
