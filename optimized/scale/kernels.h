// The line kernels of a scaler. A cell holds one channel's sum: a double in the SIMD kernels, and
// fixed point in the scalar ones.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "optimized/scale/finish.h"

namespace pixoracle::optimized {

// Every line here is the driver's own, with room for this many more pixels, so that kernels run
// over its end instead of having tails.
inline constexpr std::size_t kSparePixels = 64;

// The taps of consecutive destination pixels, whose weights follow each other.
template <class Cell>
struct TapTable {
  std::vector<std::uint32_t> first;
  std::vector<std::uint32_t> count;
  std::vector<Cell> weights;
};

template <class Cell>
struct FinishLine {
  std::uint8_t* out;
  const std::uint8_t* dst;
  const Cell* sums;
  const double* error;  // for each pixel, of its sums
  const double* grain;  // and their denominator
  std::size_t pixels;
};

template <class Cell>
struct FilterKernels {
  // Multiplies quads by their factors: see kFull.
  void (*widen)(std::uint16_t* products, const std::uint8_t* quads, std::size_t pixels,
                bool straight);
  // Both add `weight` times a line to the sums, or start the sums with it.
  void (*add_products)(Cell* sums, const std::uint16_t* products, std::size_t pixels, Cell weight,
                       bool start);
  void (*add_cells)(Cell* sums, const Cell* cells, std::size_t pixels, Cell weight, bool start);
  void (*filter_across)(Cell* sums, const Cell* cells, const TapTable<Cell>& taps);
  // Lists the pixels that are too near a half to call.
  void (*finish)(const FinishLine<Cell>& line, const Finish& finish,
                 std::vector<std::uint32_t>& doubtful);
};

// Sums have 40 fraction bits and weights 58. A product is cut by under 2^-40, less than a double
// near kFull is rounded by, so the bounds in weights.cc hold for both kinds of cell.
using Fixed = std::int64_t;
inline constexpr int kSumBits = 40;
inline constexpr int kWeightBits = 58;

namespace scalar {
void widen(std::uint16_t* products, const std::uint8_t* quads, std::size_t pixels, bool straight);
void add_products(Fixed* sums, const std::uint16_t* products, std::size_t pixels, Fixed weight,
                  bool start);
void add_cells(Fixed* sums, const Fixed* cells, std::size_t pixels, Fixed weight, bool start);
void filter_across(Fixed* sums, const Fixed* cells, const TapTable<Fixed>& taps);
void finish_line(const FinishLine<Fixed>& line, const Finish& finish,
                 std::vector<std::uint32_t>& doubtful);
void pick(std::uint8_t* out, const std::uint8_t* quads, const std::int32_t* indices,
          std::size_t pixels, std::size_t ordered, std::ptrdiff_t ahead);
}  // namespace scalar

}  // namespace pixoracle::optimized
