// The line kernels for a scale that treats every byte alike, and so need not know of channels.
#pragma once

#include "optimized/scale/float_kernels.h"

namespace pixoracle::optimized {

// Some consecutive results, whose source bytes all lie within 16.
struct alignas(16) ByteBlock {
  static constexpr std::size_t kBytes = 16;

  std::array<std::uint8_t, kBytes> picks;    // as for a byte shuffle, where 0x80 gives 0
  std::array<std::uint8_t, kBytes> weights;  // of what is picked
  std::uint32_t from;                        // in the source row
  std::uint32_t to;                          // the first result. A whole block is stored there
};

struct ByteBlocks {
  const ByteBlock* first;
  std::size_t count;
  std::ptrdiff_t ahead;  // in bytes, to the row that will be read next
};

// Two rows of whole numbers, whose weighted sum is then divided.
struct WholeLine {
  std::uint8_t* out;  // no byte past its count is written
  std::array<const std::uint16_t*, 2> rows;
  std::array<std::uint16_t, 2> weights;
  std::uint16_t half;     // of the divisor
  std::uint16_t inverse;  // 2^(16 + shift) over it, rounded up
  int shift;
  std::size_t bytes;
};

struct ByteKernels {
  void (*shuffle)(std::uint8_t* out, const std::uint8_t* row, ByteBlocks blocks);
  // Each result is the weighted sum of two bytes. A weight has 7 bits, or for floats 15.
  void (*sum_pairs_in_words)(std::uint16_t* out, const std::uint8_t* row, ByteBlocks blocks);
  void (*sum_pairs_in_floats)(float* out, const std::uint8_t* row, ByteBlocks blocks);
  void (*finish_words)(const WholeLine& line);
  // Every second byte of twice as many.
  void (*decimate)(std::uint8_t* out, const std::uint8_t* row, std::size_t bytes,
                   std::ptrdiff_t ahead);
  // The mean of each 2x2 pixels of 1, 2 or 4 bytes.
  void (*halve)(std::uint8_t* out, const std::uint8_t* row, std::ptrdiff_t stride,
                std::size_t bytes, std::size_t pixel_bytes);
  // As those of FloatKernels, but on one plane of bytes. `doubtful` gets the places of bytes.
  void (*sum_rows)(float* sums, const SourceRows& rows);
  void (*filter_across)(float* sums, const float* cells, const FloatTaps& taps);
  std::size_t (*finish)(const FloatLine& line, const FloatFinish& finish, std::uint32_t* doubtful);
};

}  // namespace pixoracle::optimized
