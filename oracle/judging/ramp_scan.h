// The vector half of a large sweep. A block has 16 columns of 256 pixels. Down a column only the
// destination colour changes, so the numerator of the exact value moves by a constant, and the
// residual `got * denominator - numerator` costs one multiplication and no division.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace pixoracle {

inline constexpr std::size_t kColumns = 16;
inline constexpr std::size_t kRows = 256;
inline constexpr std::size_t kBlockBytes = kColumns * kRows * 4;

// A column with a sample further than this from the expected level is far off, and is left to the
// plain judge. Residuals wrap at 32 bits; as a true one is at most 255 denominators and
// 259 * 255^3 < 2^32, a wrapped one within four denominators of 0 is the true one.
inline constexpr int kReach = 3;

struct alignas(64) PerColumn : std::array<std::int32_t, kColumns> {};

struct RampChannel {
  int byte = 0;                 // within a pixel of four bytes
  std::size_t first_row = 0;    // where the ramp starts; it goes on round the end of the block
  bool has_misrounded = false;  // in some scan so far; it only chooses the faster way to count
  PerColumn source{};           // the source colour, which moves on by one after each scan

  // Totals over the scans of a column in which it was not far off.
  PerColumn scans{};
  PerColumn source_sum{};
  PerColumn got_sum{};
  PerColumn lowest{};  // residuals
  PerColumn highest{};
  PerColumn ties_down{};
  // above[i] counts the samples whose `got - expected` exceeds i - kReach.
  std::array<PerColumn, std::size_t{2} * kReach> above{};

  // From the latest scan, as -1 or 0.
  PerColumn far_off{};
  PerColumn needs_look{};  // it is far off, or a sample may be a counterexample
};

struct RampBlock {
  PerColumn active{};  // -1, or 0 for a column whose colours are not judged
  // Row n of a ramp has the numerator `source * source_weight + start + n * step`.
  PerColumn source_weight{};
  PerColumn start{};
  PerColumn step{};
  PerColumn denominator{};
  PerColumn may_tie{};      // -1, or 0 where no value is a half; only with an even denominator
  PerColumn allowed_low{};  // the residuals that the contract allows
  PerColumn allowed_high{};
  // Above this source colour, no sample is the smallest counterexample, and a residual up to
  // `harmless` in size does not make it the worst.
  PerColumn small_source{};
  PerColumn harmless{};
  std::array<RampChannel, 3> channels{};
  std::size_t channel_count = 3;

  PerColumn alpha_mask{};   // the bits of a pixel that hold a judged alpha
  PerColumn known_alpha{};  // in those bits, a value that has been judged for the column
  PerColumn new_alpha{};    // from the latest scan: nonzero where any row has another
};

// Writes 256 rows of `row_bytes`, a multiple of 16. Each adds `step` to the row before, by bytes.
void fill_ramp(std::uint8_t* rows, const std::uint8_t* first, const std::uint8_t* step,
               std::size_t row_bytes);

// Whether `count` rows are such a ramp, in the bytes where `judged` is 255.
bool matches_ramp(const std::uint8_t* rows, std::size_t count, const std::uint8_t* first,
                  const std::uint8_t* step, const std::uint8_t* judged, std::size_t row_bytes);

// Scans one block of output pixels. Returns whether any column needs a look or has a new alpha.
bool scan_ramp(const std::uint8_t* pixels, RampBlock& block);

}  // namespace pixoracle
