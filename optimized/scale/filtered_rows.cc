#include "optimized/scale/filtered_rows.h"

#include "optimized/scale/axis_taps.h"
#include "optimized/scale/exact.h"
#include "optimized/scale/line_buffer.h"

namespace pixoracle::optimized {
namespace {

// A piece of sums stays in the first-level cache while every row is added to it.
constexpr std::size_t kPiecePixels = 512;

// One layer's sums. The axis down goes first when it shrinks, and second when it grows: then each
// source row is filtered across once and kept while it is needed. Either way the work follows the
// larger image, and the memory is a few rows.
template <class Cell>
class LayerRows {
 public:
  LayerRows(const LineKernels& lines, const FilterKernels<Cell>& kernels, const Layer& layer,
            Span columns, const Finish& finish)
      : columns(layer.across, columns),
        lines_(lines),
        kernels_(kernels),
        layer_(layer),
        weigher_(layer.down),
        finish_(finish),
        source_pixels_(static_cast<std::size_t>(this->columns.source.size())),
        quads_(std::min(kPiecePixels, source_pixels_)),
        products_(std::min(kPiecePixels, source_pixels_)),
        lights_(finish.linear ? std::min(kPiecePixels, source_pixels_) : 0),
        source_sums_(source_pixels_) {
    if (layer.down.step >= layer.down.unit) return;
    const Wide taps =
        std::min<Wide>(2 * layer.down.radius / layer.down.unit + 1, layer.down.length);
    kept_.assign(static_cast<std::size_t>(taps),
                 {-1, LineBuffer<Cell>(static_cast<std::size_t>(columns.size()))});
  }

  Precision sum_row(int y, Cell* sums) {
    const Precision precision = weigher_.weigh(y, taps_);
    if (kept_.empty()) {
      sum_rows(taps_.first, taps_.weights, sums);
      return precision;
    }
    for (int row = taps_.first; const double weight : taps_.weights) {
      auto& [kept_row, cells] = kept_[static_cast<std::size_t>(row) % kept_.size()];
      if (kept_row != row) sum_rows(kept_row = row, std::array{1.0}, cells.data());
      kernels_.add_cells(sums, cells.data(), columns.gain.size(), to_weight<Cell>(weight),
                         row == taps_.first);
      ++row;
    }
    return precision;
  }

  void forget_rows() {
    for (auto& kept : kept_) kept.first = -1;
  }

  const AxisTaps<Cell> columns;

 private:
  // Source rows from `first`, weighted down and then across.
  void sum_rows(int first, std::span<const double> weights, Cell* sums) {
    const FormatLayout& layout = layout_of(layer_.image.format);
    const ConstImageView& image = layer_.image;
    for (std::size_t at = 0, pixels = 0; at < source_pixels_; at += pixels) {
      const int x = (columns.source.begin + static_cast<int>(at)) % image.width;
      pixels =
          std::min({kPiecePixels, source_pixels_ - at, static_cast<std::size_t>(image.width - x)});
      Cell* piece = source_sums_.data() + 4 * at;
      for (int row = first; const double weight : weights) {
        lines_.to_quads(quads_.data(),
                        image.row(row % image.height) + std::ptrdiff_t{x} * layout.bytes, pixels,
                        layout);
        if (finish_.linear) {
          widen_to_light(lights_.data(), quads_.data(), pixels, finish_.straight);
          kernels_.add_cells(piece, lights_.data(), pixels, to_weight<Cell>(weight), row == first);
        } else {
          kernels_.widen(products_.data(), quads_.data(), pixels, finish_.straight);
          kernels_.add_products(piece, products_.data(), pixels, to_weight<Cell>(weight),
                                row == first);
        }
        ++row;
      }
    }
    kernels_.filter_across(sums, source_sums_.data(), columns.table);
  }

  const LineKernels& lines_;
  const FilterKernels<Cell>& kernels_;
  const Layer& layer_;
  Weigher weigher_;
  const Finish& finish_;
  std::size_t source_pixels_;
  Taps<double> taps_;
  LineBuffer<std::uint8_t> quads_;
  LineBuffer<std::uint16_t> products_;
  LineBuffer<Cell> lights_;
  LineBuffer<Cell> source_sums_;
  std::vector<std::pair<int, LineBuffer<Cell>>> kept_;
};

template <class Cell>
class RowsIn final : public FilteredRows {
 public:
  RowsIn(const LineKernels& lines, const FilterKernels<Cell>& kernels,
         std::span<const Layer> layers, Span columns, const Finish& finish)
      : kernels_(kernels),
        layers_(layers),
        finish_(finish),
        columns_(columns),
        pixels_(static_cast<std::size_t>(columns.size())),
        sums_(pixels_),
        layer_sums_(layers.size() > 1 ? pixels_ : 0),
        error_(pixels_),
        grain_(pixels_) {
    rows_.reserve(layers.size());
    for (const Layer& layer : layers) {
      rows_.emplace_back(lines, kernels, layer, columns, finish);
      all_shares_ += static_cast<double>(layer.share);
    }
  }

  void render(int y, const std::uint8_t* dst, std::uint8_t* out) override {
    const bool mixes = rows_.size() > 1;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const Precision down = rows_[i].sum_row(y, mixes ? layer_sums_.data() : sums_.data());
      const double share = static_cast<double>(layers_[i].share) / all_shares_;
      if (mixes)
        kernels_.add_cells(sums_.data(), layer_sums_.data(), pixels_, to_weight<Cell>(share),
                           i == 0);
      add_precision(rows_[i].columns, down, i == 0);
    }
    doubtful_.clear();
    (finish_.linear ? finish_in_light<Cell> : kernels_.finish)(
        {out, dst, sums_.data(), error_.data(), grain_.data(), pixels_}, finish_, doubtful_);
    if (doubtful_.empty()) return;
    if (!exact_) exact_ = make_exact_pixels(layers_, columns_, finish_);
    exact_->settle(y, doubtful_, dst, out);
  }

  void forget_rows() override {
    for (LayerRows<Cell>& layer : rows_) layer.forget_rows();
  }

 private:
  void add_precision(const AxisTaps<Cell>& across, const Precision& down, bool start) {
    const auto [per_error, per_gain] = RowError(down, finish_);
    const double row_grain = down.grain * (start ? all_shares_ : 1);
    double* error = error_.data();
    double* grain = grain_.data();
    for (std::size_t x = 0; x < pixels_; ++x) {
      error[x] = (start ? 0 : error[x]) + across.error[x] * per_error + across.gain[x] * per_gain;
    }
    for (std::size_t x = 0; x < pixels_; ++x)
      grain[x] = (start ? 1 : grain[x]) * across.grain[x] * row_grain;
  }

  const FilterKernels<Cell>& kernels_;
  std::span<const Layer> layers_;
  const Finish& finish_;
  Span columns_;
  std::size_t pixels_;
  double all_shares_ = 0;
  std::vector<LayerRows<Cell>> rows_;
  LineBuffer<Cell> sums_;
  LineBuffer<Cell> layer_sums_;
  LineBuffer<double, 1> error_;
  LineBuffer<double, 1> grain_;
  std::vector<std::uint32_t> doubtful_;
  std::unique_ptr<ExactPixels> exact_;
};

}  // namespace

std::unique_ptr<FilteredRows> make_filtered_rows(const LineKernels& kernels,
                                                 std::span<const Layer> layers, Span columns,
                                                 const Finish& finish) {
  return std::visit(
      [&]<class Cell>(const FilterKernels<Cell>& filter) -> std::unique_ptr<FilteredRows> {
        return std::make_unique<RowsIn<Cell>>(kernels, filter, layers, columns, finish);
      },
      kernels.filter);
}

}  // namespace pixoracle::optimized
