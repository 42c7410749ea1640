// The pass down, where it comes first: weighted sums of the source's rows, in planes of floats.
#pragma once

#include "optimized/scale/filter_plan.h"

namespace pixoracle::optimized {

class PlaneBuffer {
 public:
  // With room for four vectors past the last tap. An odd number of cache lines keeps the planes out
  // of each other's sets.
  PlaneBuffer(std::size_t pixels, std::size_t planes)
      : pitch_((rounded_up(pixels, 16) + 4 * kSparePixels) | 16), cells_(planes * pitch_) {}

  Planes planes() { return {cells_.data(), pitch_}; }

 private:
  std::size_t pitch_;
  LineBuffer<float, 1> cells_;
};

// The part of one source row that the taps across read.
SourceRows source_span(const Strip& strip, const FloatAxis& across, const std::uint8_t* row,
                       std::ptrdiff_t ahead);

// Neighbouring rows of the destination share most of their source rows. So two are summed at once,
// and each of those is converted to float once.
class ColumnSums {
 public:
  // The arguments outlive it. `spare` is how many cells past the source's the pass across reads.
  ColumnSums(const Strip& strip, const FloatAxis& across, const FloatAxis& down, std::size_t spare);

  // The longest chain of additions in one of the sums.
  static std::size_t chain(const FloatAxis& down);

  void forget() { ready_ = SIZE_MAX; }
  Planes of_row(std::size_t index);

 private:
  // Source rows up to `end`, counted as the taps are.
  void sum(std::size_t first, std::size_t end, std::span<const WeightedSums> sums, bool adds);

  const Strip& strip_;
  const FloatAxis& across_;
  const FloatAxis& down_;
  PlaneBuffer this_row_;
  PlaneBuffer next_row_;
  std::size_t ready_ = SIZE_MAX;  // the index of the row in `next_row_`
};

}  // namespace pixoracle::optimized
