// The kernels' own definition of every filter. A filter's Shape has:
//
//   radius(axis)
//   weight(...)  A rational filter gets a distance r >= 0, and gives its weight times a factor that
//                keeps integers whole. An irrational one gets pi times a nonzero distance.
//   kDegree      of a rational filter's polynomial
//   kTermBits    its terms are up to 2^kTermBits times the parameters' denominator, where r is 1
//   kTapError    the error of one weight in double, in roundings. A distance r, in the filter's
//                unit, is off by at most 3 + 5r.
#pragma once

#include <algorithm>
#include <cmath>

#include "optimized/scale/axis.h"

namespace pixoracle::optimized {

// An axis's lengths and parameters, as doubles or as integers.
template <class Number>
struct Lengths {
  Number unit;
  Number stretch;
  Number half_box;
  Number first;  // the parameters' numerators
  Number second;
  Number bottom;
};

template <Filter>
struct Shape;

// Only the two taps at the ends are inexact, each by 4 + 8 half_box, times a slope of up to 2, and
// there are 2 half_box taps or more to share that.
template <>
struct Shape<Filter::area> {
  static constexpr int kDegree = 1;
  static constexpr int kTermBits = 2;
  static constexpr double kTapError = 48;
  static Wide radius(const Axis& axis) { return axis.unit / 2 + axis.half_box; }
  template <class Number>
  static Number weight(const Number& r, const Lengths<Number>& in) {
    return std::min<Number>(r + in.half_box, in.unit / 2) -
           std::max<Number>(r - in.half_box, -in.unit / 2);
  }
};

// A slope of 1 up to r = 1, and one subtraction.
template <>
struct Shape<Filter::bilinear> {
  static constexpr int kDegree = 1;
  static constexpr int kTermBits = 2;
  static constexpr double kTapError = 12;
  static Wide radius(const Axis& axis) { return axis.stretch; }
  template <class Number>
  static Number weight(const Number& r, const Lengths<Number>& in) {
    return in.stretch - r;
  }
};

// A slope of up to 3 about r = 1, and eight roundings of terms up to 6.
template <>
struct Shape<Filter::cubic> {
  static constexpr int kDegree = 3;
  static constexpr int kTermBits = 4;
  static constexpr double kTapError = 80;
  static Wide radius(const Axis& axis) { return 2 * axis.stretch; }
  template <class Number>
  static Number weight(const Number& r, const Lengths<Number>& in) {
    const Number& q = in.stretch;
    if (r > q) return in.first * (r - q) * (r - 2 * q) * (r - 2 * q);
    return in.bottom * q * q * q +
           r * r * ((in.first + 2 * in.bottom) * r - (in.first + 3 * in.bottom) * q);
  }
};

// Its error is that of area, in four taps.
template <>
struct Shape<Filter::pixops_hyper> {
  static constexpr int kDegree = 2;
  static constexpr int kTermBits = 3;
  static constexpr double kTapError = 48;
  static Wide radius(const Axis& axis) { return axis.stretch + axis.half_box; }
  template <class Number>
  static Number weight(const Number& r, const Lengths<Number>& in) {
    const auto tent_integral = [&](const Number& end) -> Number {
      const Number clamped = std::clamp<Number>(end, -in.unit, in.unit);
      return clamped * (2 * in.unit - (clamped < 0 ? -clamped : clamped));
    };
    return tent_integral(r + in.half_box) - tent_integral(r - in.half_box);
  }
};

// Two factors up to 1, each off by 14 from its argument and 4 from libm.
template <>
struct Shape<Filter::lanczos> {
  static constexpr double kTapError = 40;
  static Wide radius(const Axis& axis) { return axis.lobes * axis.stretch; }
  template <class Real>
  static Real weight(const Real& angle, const Real& /*pi*/, const Axis& axis) {
    using std::sin;
    const Real window = angle / axis.lobes;
    return sin(angle) / angle * (sin(window) / window);
  }
};

// Its error is that of lanczos.
template <>
struct Shape<Filter::hyper> {
  static constexpr double kTapError = 40;
  static Wide radius(const Axis& axis) { return 2 * axis.stretch; }
  template <class Real>
  static Real weight(const Real& angle, const Real& pi, const Axis& /*axis*/) {
    using std::sin, std::sinh;
    const Real window = angle * (pi / 5);
    return sin(angle) / angle * (window / sinh(window));
  }
};

// Six times the weight. A slope of up to 44 about r = 1, and nine roundings of terms up to 141.
template <>
struct Shape<Filter::bc> {
  static constexpr int kDegree = 3;
  static constexpr int kTermBits = 8;
  static constexpr double kTapError = 1700;
  static Wide radius(const Axis& axis) { return 2 * axis.stretch; }
  template <class Number>
  static Number weight(const Number& r, const Lengths<Number>& in) {
    const auto& [unit, q, half_box, b, c, one] = in;
    const Number left = 2 * q - r;
    if (r > q) return left * left * ((b + 6 * c) * left - 6 * c * q);
    return (6 * one - 2 * b) * q * q * q +
           r * r * ((12 * one - 9 * b - 6 * c) * r + (12 * b + 6 * c - 18 * one) * q);
  }
};

// With B and C from 0 to 1, the slope is at most 7 and the terms reach 30.
template <>
struct Shape<Filter::mitchell> : Shape<Filter::bc> {
  static constexpr int kTermBits = 5;
  static constexpr double kTapError = 340;
};
template <>
struct Shape<Filter::b_spline> : Shape<Filter::mitchell> {};

template <>
struct Shape<Filter::box> {
  static constexpr int kDegree = 0;
  static constexpr int kTermBits = 1;
  static constexpr double kTapError = 0;
  static Wide radius(const Axis& axis) { return axis.stretch / 2; }
  template <class Number>
  static Number weight(const Number& /*r*/, const Lengths<Number>& /*in*/) {
    return 1;
  }
};

// 32 times the weight. A slope of up to 56 at r = 1/2, and six roundings of terms up to 90.
template <>
struct Shape<Filter::mks2013> {
  static constexpr int kDegree = 2;
  static constexpr int kTermBits = 8;
  static constexpr double kTapError = 900;
  static Wide radius(const Axis& axis) { return 5 * (axis.stretch / 2); }
  template <class Number>
  static Number weight(const Number& r, const Lengths<Number>& in) {
    const Number& q = in.stretch;
    if (2 * r < q) return 34 * q * q - 56 * r * r;
    if (2 * r < 3 * q) return 8 * (r - q) * (4 * r - 7 * q);
    return -(2 * r - 5 * q) * (2 * r - 5 * q);
  }
};

// Its error is within that of lanczos.
template <>
struct Shape<Filter::hamming> {
  static constexpr double kTapError = 40;
  static Wide radius(const Axis& axis) { return axis.stretch; }
  template <class Real>
  static Real weight(const Real& angle, const Real& /*pi*/, const Axis& /*axis*/) {
    using std::cos, std::sin;
    return sin(angle) / angle * (27 + 23 * cos(angle)) / 50;
  }
};

// A slope of up to 1.22, or 0.74/r, for a distance that has four more roundings; and two from libm.
template <>
struct Shape<Filter::gaussian> {
  static constexpr double kTapError = 16;
  static Wide radius(const Axis& axis) { return 2 * axis.stretch; }
  template <class Real>
  static Real weight(const Real& angle, const Real& pi, const Axis& /*axis*/) {
    using std::exp;
    const Real distance = angle / pi;
    return exp(-2 * distance * distance);
  }
};

// Beside another filter on the other axis. On both, it takes one pixel whole instead.
template <>
struct Shape<Filter::nearest> : Shape<Filter::box> {};

// An Axis replaces this by bilinear or area, as it enlarges or not.
template <>
struct Shape<Filter::pixops_bilinear> : Shape<Filter::area> {};

// Within each mipmap level.
template <>
struct Shape<Filter::trilinear> : Shape<Filter::bilinear> {};

template <class Number>
Number rational_weight(const Axis& axis, const Number& offset, const Lengths<Number>& lengths) {
  return with_constant(axis.filter, [&](auto known) -> Number {
    if constexpr (!info_of(known()).is_irrational())
      return Shape<known()>::template weight<Number>(offset < 0 ? -offset : offset, lengths);
    throw std::logic_error("the filter is irrational");
  });
}

template <class Real>
Real irrational_weight(const Axis& axis, const Real& angle, const Real& pi) {
  return with_constant(axis.filter, [&](auto known) -> Real {
    if constexpr (info_of(known()).is_irrational())
      return angle == 0 ? Real{1} : Shape<known()>::weight(angle, pi, axis);
    throw std::logic_error("the filter is rational");
  });
}

}  // namespace pixoracle::optimized
