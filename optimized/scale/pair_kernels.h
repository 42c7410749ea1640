// The line kernels of a scale that filters across first, straight from the source's bytes. They
// take two taps at a time, in integers, and then sum rows in float.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <pixoracle/image.h>

namespace pixoracle::optimized {

// So many lines are filtered across at once, and share their loads of the weights. They are four
// rows of the source, or the four channels of one row.
inline constexpr std::size_t kLinesAtOnce = 4;

// A weight that is no small whole number comes in two parts of 16 bits. The coarse part counts
// 2^-kCoarseBits, and the fine part has kFineBits more.
inline constexpr int kCoarseBits = 14;
inline constexpr int kFineBits = 12;

// Makes vectors from the bytes of a line, each by some loads and one shuffle.
struct Picks {
  // What one load serves. The first two load a block, which is 16 bytes, and the last 4.
  enum class Load : std::uint8_t { two_blocks, block, word };

  static constexpr std::size_t bytes_served(Load load) {
    return load == Load::two_blocks ? 32 : load == Load::block ? 16 : 4;
  }

  Load load;
  const std::uint32_t* from;     // where each load starts
  const std::uint8_t* shuffles;  // within each block, where 0x80 gives 0
};

// A result is one channel of one pixel.
struct PairTaps {
  Picks picks;  // each result's first two taps, side by side
  bool has_fine_parts;
  bool has_words;  // the lines are those of split_straight, not bytes
  std::size_t results;
  std::size_t pairs;       // of taps, for every result. Some have a weight of 0
  std::size_t pair_bytes;  // from one pair to the next
  // For each vector of results, pair by pair: a vector of whole weights or coarse parts, and then
  // any of fine parts.
  const std::int16_t* weights;
};

template <class Value, std::size_t kCount = kLinesAtOnce>
struct LineBatch {
  std::array<const std::uint8_t*, kCount> in;
  Value* out;
  std::size_t pitch;     // from one line of results to the next
  std::ptrdiff_t ahead;  // in bytes, to lines that will soon be read
};

// One row of pixels with straight alpha, to be split into four lines of 16-bit numbers: each colour
// less 128 and times its alpha, and then the alpha.
struct StraightRow {
  const std::uint8_t* first;
  std::size_t pixels;
  const FormatLayout* layout;
};

// The last pass counts in 2^-kLevelBits of a level, from a level of 128. As an integer, a value's
// upper half is then its level as a signed byte, and its lower half says how near a tie it is.
inline constexpr int kLevelBits = 16;

// In those units. A value is raised by a half and by its margin, so that the estimate is never too
// low. Under straight alpha the first two figures are for the alpha alone.
struct Rounding {
  float start = 0;         // of a sum: that raise, less 128 levels
  std::int32_t doubt = 0;  // a lower half below this is too near a tie to call; 0 if none is
  // A straight colour's margin is `margin + margin_at_one / alpha`, with alpha in levels.
  float margin = 0;
  float margin_at_one = 0;
  float sure_from = 512;  // but an alpha above this leaves no doubt,
  float clear_below = 0;  // and one below this is surely not positive
};

// Rows of floats, whose weighted sum is rounded to bytes.
struct SummedLine {
  std::uint8_t* out;  // no byte past its count is written
  std::size_t bytes;
  const float* const* rows;  // each with room for four vectors more
  const float* weights;
  std::size_t count;
  std::size_t pitch;     // under straight alpha, from one channel of a row to the next
  std::ptrdiff_t ahead;  // in bytes, to a line of the destination that will soon be written
};

// The same for two rows of the source, and one pair of whole weights across.
struct PairedLine {
  std::uint8_t* out;
  std::size_t bytes;
  std::array<const std::uint8_t*, 2> rows;
  std::array<float, 2> weights;
  const PairTaps* taps;
  std::ptrdiff_t ahead;
  std::ptrdiff_t rows_ahead;  // to the rows that will be read next
};

// For a line of so many values: all of them and a vector more, and marks of where they are.
constexpr std::size_t room_for_doubts(std::size_t values) { return values + values / 32 + 258; }

struct PairKernels {
  // With words, a sum of the last line is 0 only if each of its taps is, and what lies ahead of the
  // first is a row of pixels that is still to be split.
  void (*sum_pairs)(const LineBatch<float>& lines, const PairTaps& taps);
  void (*split_straight)(std::int16_t* lines, std::size_t pitch, const StraightRow& row);
  // These list what is in doubt, in room_for_doubts(), and return its count. The last lists pixels,
  // and the others bytes.
  std::size_t (*round_bytes)(const SummedLine& line, const Rounding& rounding,
                             std::uint32_t* doubtful);
  std::size_t (*round_pairs)(const PairedLine& line, const Rounding& rounding,
                             std::uint32_t* doubtful);
  std::size_t (*round_straight)(const SummedLine& line, const Rounding& rounding,
                                std::uint32_t* doubtful);
};

}  // namespace pixoracle::optimized
