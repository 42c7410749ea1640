// Filters and blends one destination row at a time.
#pragma once

#include <memory>
#include <span>

#include "optimized/line_kernels.h"
#include "optimized/scale/layer.h"

namespace pixoracle::optimized {

class FilteredRows {
 public:
  virtual ~FilteredRows() = default;

  // `dst` holds what lies under the columns, as quads in a LineBuffer. `out` is another such line,
  // or if writes_the_format(), the destination's own.
  virtual void render(int y, const std::uint8_t* dst, std::uint8_t* out) = 0;
  // The same for several lines of the destination, which lie `stride` apart.
  virtual void render_band(Span rows, const std::uint8_t* dst, std::uint8_t* out,
                           std::ptrdiff_t stride) {
    for (int y = rows.begin; y < rows.end; ++y) render(y, dst, out + (y - rows.begin) * stride);
  }
  [[nodiscard]] virtual bool writes_the_format() const { return false; }
  // Before another frame.
  virtual void forget_rows() = 0;
};

// The arguments outlive the result.
std::unique_ptr<FilteredRows> make_filtered_rows(const LineKernels& kernels,
                                                 std::span<const Layer> layers, Span columns,
                                                 const Finish& finish);

}  // namespace pixoracle::optimized
