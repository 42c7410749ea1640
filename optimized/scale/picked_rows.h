// Pixels that need no filter, because they take one source pixel whole. The blend kernels round
// these exactly.
#pragma once

#include "optimized/line_kernels.h"
#include "optimized/scale/layer.h"
#include "optimized/scale/line_buffer.h"

namespace pixoracle::optimized {

class PickedRows {
 public:
  // The arguments outlive it.
  PickedRows(const LineKernels& kernels, const Layer& layer, Span columns, const Finish& finish);

  // Blends the nearest source pixels onto `quads`, which lie under `part` of the columns.
  void blend_nearest(int y, Span part, std::uint8_t* quads);
  // Blends a source pixel of zero bytes.
  void blend_zeros(Span part, std::uint8_t* quads);

  // Before another frame.
  void forget_rows() { source_row_ = -1; }

 private:
  void blend(std::size_t pixels, std::uint8_t* quads);

  const LineKernels& kernels_;
  const Layer& layer_;
  const Finish& finish_;
  Span columns_;
  Span source_;
  LineBuffer<std::int32_t, 1> indices_;
  LineBuffer<std::uint8_t> source_quads_;  // the spare pixel after them reads as (0,0,0,0)
  int source_row_ = -1;
  LineBuffer<std::uint8_t> picked_;
};

}  // namespace pixoracle::optimized
