// A row's values in double, and which of them that is enough for.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "reference/scale/plan.h"

namespace pixoracle::reference {

// A pixel whose error may be larger than this is left open.
inline constexpr double kValueBound = 1e-6;

// A pixel in one word, which in memory is rgba.
inline std::uint32_t packed(const Pixel& pixel) { return std::bit_cast<std::uint32_t>(pixel); }
inline Pixel unpacked(std::uint32_t word) {
  return {static_cast<std::uint8_t>(word), static_cast<std::uint8_t>(word >> 8),
          static_cast<std::uint8_t>(word >> 16), static_cast<std::uint8_t>(word >> 24)};
}

struct EstimatedRow {
  explicit EstimatedRow(std::size_t pixels)
      : sums(4 * pixels),
        sum_bounds(pixels),
        denominators(pixels),
        under(pixels),
        values(4 * pixels),
        levels(pixels),
        bounds(pixels),
        blur(pixels),
        open(pixels) {}

  std::vector<double> sums;
  std::vector<double> sum_bounds;    // of the alpha sum; a straight colour's is 255 times that
  std::vector<double> denominators;  // of the exact sums, times the gain of the weights
  std::vector<std::uint32_t> under;  // packed

  std::vector<double> values;
  std::vector<std::uint32_t> levels;  // packed
  std::vector<double> bounds;         // on the error of a pixel's values
  // That bound times their exact denominator. A value within the bound of a fraction p/q is
  // exactly p/q, as long as q times this is well below 1.
  std::vector<double> blur;
  std::vector<std::int32_t> open;  // nonzero where double does not decide
};

// Fills in the second group from the first. Returns whether any pixel is open.
bool estimate(const ScalePlan& plan, EstimatedRow& row);

}  // namespace pixoracle::reference
