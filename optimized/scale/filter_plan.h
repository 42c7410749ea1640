// Chooses the fastest way to make the filtered pixels of a scale.
#pragma once

#include "model/formats.h"
#include "optimized/scale/filtered_rows.h"
#include "optimized/scale/float_margins.h"
#include "optimized/scale/line_buffer.h"

namespace pixoracle::optimized {

// What one strip of columns is made from. All of it outlives the strip's rows. The images' pixels
// may move between frames.
struct Strip {
  const LineKernels& kernels;
  std::span<const Layer> layers;
  const Finish& finish;
  const ImageView& dst;
  Span columns;
  Span rows;

  [[nodiscard]] const Layer& layer() const { return layers.front(); }
  [[nodiscard]] std::size_t pixels() const { return static_cast<std::size_t>(columns.size()); }
  [[nodiscard]] std::size_t source_bytes() const {
    return static_cast<std::size_t>(layout_of(layer().image.format).bytes);
  }
  // Of its pixels, in the source's format.
  [[nodiscard]] std::size_t line_bytes() const { return pixels() * source_bytes(); }
};

// Its arguments outlive it, and it outlives its rows.
class FilterPlan {
 public:
  FilterPlan(const LineKernels& kernels, std::span<const Layer> layers, Span rows,
             const Finish& finish, const ImageView& dst);

  // Each is best done from top to bottom before the next.
  [[nodiscard]] std::vector<Span> strips_of(Span columns) const;
  // Null where no pixel is filtered or copied, and so PickedRows has them all.
  [[nodiscard]] std::unique_ptr<FilteredRows> rows_of(Span columns) const;

 private:
  // In pixels.
  [[nodiscard]] int widest_strip(const RowTaps& down) const;

  Strip whole_;
  bool treats_bytes_alike_;
  bool prefers_pairs_ = false;   // those of pair_rows.h
  std::optional<RowTaps> down_;  // if there is an estimate in float
};

}  // namespace pixoracle::optimized
