// The definition of every filter, for any number type. A filter's Shape has:
//
//   weight(v, p)       `v` is the distance from a source pixel's centre to the sample point, over
//                      any widening. It is asked only within the radius.
//   radius(axis)
//   denominator(axis)  a multiple of every weight's denominator, for a rational filter
//   kRoundings         the error of one weight in double, in roundings. Its v has three (two
//                      conversions and a quotient), which the slope carries into the weight, and
//                      the formula adds its own.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "reference/scale/geometry.h"

namespace pixoracle::reference {

template <class Number>
struct ShapeParameters {
  Number footprint{};  // of a destination pixel, in source pixels
  Number cubic_a{};
  int lobes = 0;
  Number pi{};  // for an irrational filter
  Number bc_b{};
  Number bc_c{};
};

template <class Real>
Real sinc(const Real& x, const Real& pi) {
  using std::sin;
  return x == 0 ? Real{1} : sin(pi * x) / (pi * x);
}

template <Filter>
struct Shape;

// `lo` and `hi`, the ends of the footprint, are off by 4 (1 + footprint) roundings each. Only the
// taps at the ends feel that, two of more than `footprint`, and they add up to 8 of their own.
template <>
struct Shape<Filter::area> {
  static constexpr double kRoundings = 32;
  static Int128 radius(const ScaleAxis& axis) { return axis.denominator / 2 + axis.footprint / 2; }
  static double denominator(const ScaleAxis& axis) {
    return axis.reduced(axis.denominator, {axis.footprint / 2, axis.denominator / 2});
  }
  template <class Number>
  static Number weight(const Number& v, const ShapeParameters<Number>& p) {
    const Number half = Number{1} / 2;
    return std::min<Number>(v + p.footprint / 2, half) -
           std::max<Number>(v - p.footprint / 2, -half);
  }
};

template <>
struct Shape<Filter::bilinear> {
  static constexpr double kRoundings = 4;
  static Int128 radius(const ScaleAxis& axis) { return axis.widening; }
  static double denominator(const ScaleAxis& axis) {
    return axis.reduced(axis.widening, {axis.denominator});
  }
  template <class Number>
  static Number weight(const Number& v, const ShapeParameters<Number>& /*p*/) {
    return 1 - (v < 0 ? -v : v);
  }
};

// Slope times r is at most 3, which makes 9 roundings, and terms of up to 6 take up to 58 in all.
template <>
struct Shape<Filter::cubic> {
  static constexpr double kRoundings = 68;
  static Int128 radius(const ScaleAxis& axis) { return 2 * axis.widening; }
  static double denominator(const ScaleAxis& axis) {
    return axis.cubic_a.denominator * std::pow(Shape<Filter::bilinear>::denominator(axis), 3);
  }
  template <class Number>
  static Number weight(const Number& v, const ShapeParameters<Number>& p) {
    const Number r = v < 0 ? -v : v;
    const Number& a = p.cubic_a;
    return r <= 1 ? 1 - (a + 3) * r * r + (a + 2) * r * r * r : a * (r - 1) * (r - 2) * (r - 2);
  }
};

// Slope times argument is at most 1.2 for each of two factors, whose arguments have 5 and 8
// roundings. Each gets 4 more from libm and its quotient.
template <>
struct Shape<Filter::lanczos> {
  static constexpr double kRoundings = 26;
  static Int128 radius(const ScaleAxis& axis) { return axis.lobes * axis.widening; }
  template <class Real>
  static Real weight(const Real& v, const ShapeParameters<Real>& p) {
    return sinc(v, p.pi) * sinc<Real>(v / p.lobes, p.pi);
  }
};

// Its roundings are those of lanczos.
template <>
struct Shape<Filter::hyper> {
  static constexpr double kRoundings = 26;
  static Int128 radius(const ScaleAxis& axis) { return 2 * axis.widening; }
  template <class Real>
  static Real weight(const Real& v, const ShapeParameters<Real>& p) {
    using std::sinh;
    const Real y = p.pi * p.pi * v / 5;
    return v == 0 ? Real{1} : sinc(v, p.pi) * y / sinh(y);
  }
};

// The tent, averaged over the footprint. Its roundings are those of area, in four taps.
template <>
struct Shape<Filter::pixops_hyper> {
  static constexpr double kRoundings = 32;
  static Int128 radius(const ScaleAxis& axis) { return axis.denominator + axis.footprint / 2; }
  static double denominator(const ScaleAxis& axis) {
    return 2 * std::pow(axis.reduced(axis.denominator, {axis.footprint / 2}), 2);
  }
  template <class Number>
  static Number weight(const Number& v, const ShapeParameters<Number>& p) {
    const auto tent_up_to = [](const Number& end) -> Number {
      const Number t = std::clamp<Number>(end, -1, 1);
      return t < 0 ? (1 + t) * (1 + t) / 2 : 1 - (1 - t) * (1 - t) / 2;
    };
    return tent_up_to(v + p.footprint / 2) - tent_up_to(v - p.footprint / 2);
  }
};

// Written as a sum of three curves, which cancel little. Slope times r is at most 9, which makes 27
// roundings, and terms of up to 6, 11.5 and 3 take 4, 8 and 6 each.
template <>
struct Shape<Filter::bc> {
  static constexpr double kRoundings = 170;
  static Int128 radius(const ScaleAxis& axis) { return 2 * axis.widening; }
  static double denominator(const ScaleAxis& axis) {
    return 6 *
           static_cast<double>(
               std::lcm<std::int64_t, std::int64_t>(axis.bc_b.denominator, axis.bc_c.denominator)) *
           std::pow(Shape<Filter::bilinear>::denominator(axis), 3);
  }
  template <class Number>
  static Number weight(const Number& v, const ShapeParameters<Number>& p) {
    const Number r = v < 0 ? -v : v;
    if (r >= 1) return (2 - r) * (2 - r) * (p.bc_b * (2 - r) / 6 + p.bc_c * (1 - r));
    return 1 - r * r * (3 - 2 * r) + p.bc_b * (r * r * (12 - 9 * r) - 2) / 6 +
           p.bc_c * r * r * (1 - r);
  }
};

// ScaleAxis gives these their B and C.
template <>
struct Shape<Filter::mitchell> : Shape<Filter::bc> {};
template <>
struct Shape<Filter::b_spline> : Shape<Filter::bc> {};

template <>
struct Shape<Filter::box> {
  static constexpr double kRoundings = 0;
  static Int128 radius(const ScaleAxis& axis) { return axis.widening / 2; }
  static double denominator(const ScaleAxis& /*axis*/) { return 1; }
  template <class Number>
  static Number weight(const Number& /*v*/, const ShapeParameters<Number>& /*p*/) {
    return 1;
  }
};

// The sinc has 10 roundings, as in lanczos. The window's slope times its argument is at most 0.84,
// for 5 roundings, and it takes 6 more.
template <>
struct Shape<Filter::hamming> {
  static constexpr double kRoundings = 24;
  static Int128 radius(const ScaleAxis& axis) { return axis.widening; }
  template <class Real>
  static Real weight(const Real& v, const ShapeParameters<Real>& p) {
    using std::cos;
    return sinc(v, p.pi) * (54 + 46 * cos(p.pi * v)) / 100;
  }
};

// Slope times v is at most 0.74, for 4 roundings, and libm adds 2.
template <>
struct Shape<Filter::gaussian> {
  static constexpr double kRoundings = 6;
  static Int128 radius(const ScaleAxis& axis) { return 2 * axis.widening; }
  template <class Real>
  static Real weight(const Real& v, const ShapeParameters<Real>& /*p*/) {
    using std::exp;
    return exp(-2 * v * v);
  }
};

// Its pieces meet, so an r that rounds into the next one is no further off. Slope times r is at
// most 0.9, and each product of up to 1.1 takes 5 roundings.
template <>
struct Shape<Filter::mks2013> {
  static constexpr double kRoundings = 12;
  static Int128 radius(const ScaleAxis& axis) { return 5 * axis.widening / 2; }
  static double denominator(const ScaleAxis& axis) {
    return 32 * std::pow(Shape<Filter::bilinear>::denominator(axis), 2);
  }
  template <class Number>
  static Number weight(const Number& v, const ShapeParameters<Number>& /*p*/) {
    const Number r = v < 0 ? -v : v;
    if (2 * r < 1) return (17 - 28 * r * r) / 16;
    return 2 * r < 3 ? (1 - r) * (7 - 4 * r) / 4 : (2 * r - 5) * (5 - 2 * r) / 32;
  }
};

// Beside another filter on the other axis. On both, it takes one pixel whole instead.
template <>
struct Shape<Filter::nearest> : Shape<Filter::box> {};

// On an axis that is enlarged, ScaleAxis takes bilinear instead.
template <>
struct Shape<Filter::pixops_bilinear> : Shape<Filter::area> {};

// Within each mipmap level.
template <>
struct Shape<Filter::trilinear> : Shape<Filter::bilinear> {};

// A weight in a type that serves only one kind of filter: no rational holds a sine.
template <Weights kKind, class Number>
Number weight_of(Filter filter, const Number& v, const ShapeParameters<Number>& parameters) {
  return with_constant(filter, [&](auto known) -> Number {
    if constexpr (info_of(known()).weights == kKind) return Shape<known()>::weight(v, parameters);
    throw std::logic_error("the filter's weights are of the other kind");
  });
}

}  // namespace pixoracle::reference
