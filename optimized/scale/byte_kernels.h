// The line kernels for a scale that treats every byte alike, and so need not know of channels.
#pragma once

#include "optimized/scale/float_kernels.h"
#include "optimized/scale/pair_kernels.h"

namespace pixoracle::optimized {

// Some consecutive results, whose source bytes all lie within 16.
struct ByteBlock {
  static constexpr std::size_t kBytes = 16;

  std::array<std::uint8_t, kBytes> picks;  // as for a byte shuffle
  std::uint32_t from;                      // in the source row
  std::uint32_t to;                        // the first result. A whole block is stored there
};

struct ByteBlocks {
  const ByteBlock* first;
  std::size_t count;
  std::ptrdiff_t ahead;  // in bytes, to the row that will be read next
};

// Two rows of whole numbers, whose weighted sum is then divided.
struct WholeLine {
  std::uint8_t* out = nullptr;  // no byte past its count is written
  std::size_t bytes = 0;
  std::ptrdiff_t ahead = 0;  // in bytes, to the next line of the destination
  std::array<const std::uint16_t*, 2> rows{};
  std::array<std::uint32_t, 2> weights{};
  std::uint16_t half;     // of the divisor
  std::uint16_t inverse;  // 2^(16 + shift) over it, rounded up
  int shift;
};

// A line of the destination that is picked from one row.
struct CopiedLine {
  std::uint8_t* out;  // no byte past its count is written
  std::size_t bytes;
  const std::uint8_t* row;
  // In bytes, to the next of each.
  std::ptrdiff_t out_ahead;
  std::ptrdiff_t row_ahead;
};

struct ByteKernels {
  void (*copy_picks)(const CopiedLine& line, const Picks& picks);
  void (*shuffle)(std::uint8_t* out, const std::uint8_t* row, ByteBlocks blocks);
  // Each result is the weighted sum of two bytes, whose weights are the bytes of one of the taps'.
  void (*sum_pairs_in_words)(const LineBatch<std::uint16_t>& lines, const PairTaps& taps);
  void (*finish_words)(const WholeLine& line);
  // The second of each two pixels, which have 1 or 4 bytes.
  void (*decimate)(const CopiedLine& line, std::size_t pixel_bytes);
  // The mean of each 2x2 pixels.
  void (*halve)(std::uint8_t* out, const std::uint8_t* row, std::ptrdiff_t stride,
                std::size_t bytes, std::size_t pixel_bytes);
  // As that of FloatKernels, but on one plane.
  void (*filter_across)(float* sums, const float* cells, const FloatTaps& taps);
};

}  // namespace pixoracle::optimized
