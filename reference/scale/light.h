// sRGB's curve and its inverse, for any real type. Light runs from 0 to 255, as levels do.
#pragma once

#include <array>
#include <cmath>

namespace pixoracle::reference {

// The steepest that encoded() gets.
inline constexpr double kSteepestEncoding = 12.92;

template <class Real>
Real decoded(int level) {
  using std::pow;
  if (100'000 * level <= 4045 * 255) return Real(100 * level) / 1292;
  return 255 * pow(Real(1000 * level + 55 * 255) / (1055 * 255), Real(12) / 5);
}

// Where the straight part of the curve ends. The rest starts 7e-6 of a level lower.
template <class Real>
Real end_of_straight_part() {
  return Real(255 * 31'308) / 10'000'000;
}

template <class Real>
Real encoded(const Real& light) {
  using std::pow;
  if (light <= end_of_straight_part<Real>()) return light * 1292 / 100;
  return (1055 * pow(light / 255, Real(5) / 12) - 55) * 255 / 1000;
}

// Each is off by under 16 roundings: 2.4 times its base's, 6 from the exponent's, and libm's.
inline const std::array<double, 256>& light_of_levels() {
  static const std::array<double, 256> table = [] {
    std::array<double, 256> lights{};
    for (int level = 0; double& light : lights) light = decoded<double>(level++);
    return lights;
  }();
  return table;
}

}  // namespace pixoracle::reference
