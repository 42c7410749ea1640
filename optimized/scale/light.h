// Linear light: the kernels' own sRGB curve, and the estimate in double of a pixel's bytes.
#pragma once

#include <array>
#include <cmath>

#include "optimized/scale/kernels.h"

namespace pixoracle::optimized {

// From a level to its light, which runs from 0 to 255 too.
template <class Real>
Real light_of(int level) {
  using std::pow;
  const Real value = Real(level) / 255;
  return 255 * (level <= 10 ? value * 25 / 323 : pow((200 * value + 11) / 211, Real(12) / 5));
}

// From a share of full light to a level.
template <class Real>
Real level_of_light(const Real& share) {
  using std::pow;
  if (share * 10'000'000 <= 31'308) return 255 * share * 323 / 25;
  return 255 * (211 * pow(share, Real(5) / 12) - 11) / 200;
}

// Each is off by under kLightRoundings: 2.4 times the four of its base, 6 from the exponent's,
// and 3.
const std::array<double, 256>& lights_in_double();
inline constexpr double kLightRoundings = 20;

// As FilterKernels::widen and ::finish.
template <class Cell>
void widen_to_light(Cell* products, const std::uint8_t* quads, std::size_t pixels, bool straight);
template <class Cell>
void finish_in_light(const FinishLine<Cell>& line, const Finish& finish,
                     std::vector<std::uint32_t>& doubtful);

}  // namespace pixoracle::optimized
