// The definition of every blend, for any number type. Values run from 0 to 1, and are not clamped.
#pragma once

#include <cmath>
#include <stdexcept>

#include "model/blending.h"

namespace pixoracle::reference {

template <class Number>
struct Operands {
  Number s{};   // a colour of the source, as it is stored
  Number sa{};  // its alpha
  Number d{};
  Number da{};
  Number g{1};  // the opacity times the mask
};

template <class Number>
inline Operands<Number> operands_of(const BlendInputs& in) {
  const auto share = [](int level, int top) { return Number(level) / Number(top); };
  const Number k = share(in.k, 255);
  return {share(in.s, in.tops.s), share(in.sa, in.tops.sa), share(in.d, in.tops.d),
          share(in.da, in.tops.da), in.m == 255 ? k : k * share(in.m, 255)};
}

template <class Number>
inline Number lesser(const Number& x, const Number& y) {
  return y < x ? y : x;
}

// Fs * p + Fd * q, where `a` and `b` are the alphas of the source and the destination.
template <class Number>
inline Number porter_duff(Operator op, const Number& p, const Number& a, const Number& q,
                          const Number& b) {
  switch (op) {
    case Operator::clear: return Number(0);
    case Operator::src: return p;
    case Operator::dst: return q;
    case Operator::over: return p + (1 - a) * q;
    case Operator::dst_over: return (1 - b) * p + q;
    case Operator::in: return b * p;
    case Operator::dst_in: return a * q;
    case Operator::out: return (1 - b) * p;
    case Operator::dst_out: return (1 - a) * q;
    case Operator::atop: return b * p + (1 - a) * q;
    case Operator::dst_atop: return (1 - b) * p + a * q;
    case Operator::exclusive_or: return (1 - b) * p + (1 - a) * q;
    case Operator::plus: return lesser<Number>(1, p + q);
    default: throw std::invalid_argument("that is no Porter-Duff operator");
  }
}

template <class Number>
inline Number hard_light(const Number& s, const Number& d) {
  return 2 * s <= 1 ? 2 * s * d : 1 - 2 * (1 - s) * (1 - d);
}

template <class Number>
inline Number soft_light(const Number& s, const Number& d) {
  using std::sqrt;
  const Number e = 4 * d <= 1 ? ((16 * d - 12) * d + 4) * d : sqrt(d);
  return 2 * s <= 1 ? d - (1 - 2 * s) * d * (1 - d) : d + (2 * s - 1) * (e - d);
}

// The function B of W3C Compositing and Blending, of the two straight colours.
template <class Number>
inline Number mode_of(Operator op, const Number& s, const Number& d) {
  switch (op) {
    case Operator::multiply: return s * d;
    case Operator::screen: return s + d - s * d;
    case Operator::darken: return lesser(s, d);
    case Operator::lighten: return s < d ? d : s;
    case Operator::difference: return s < d ? d - s : s - d;
    case Operator::exclusion: return s + d - 2 * s * d;
    case Operator::hard_light: return hard_light(s, d);
    case Operator::overlay: return hard_light(d, s);
    case Operator::color_dodge:
      return d == 0 ? Number(0) : s >= 1 ? Number(1) : lesser<Number>(1, d / (1 - s));
    case Operator::color_burn:
      return d >= 1 ? Number(1) : s == 0 ? Number(0) : 1 - lesser<Number>(1, (1 - d) / s);
    case Operator::soft_light: return soft_light(s, d);
    default: throw std::invalid_argument("that is no blend mode");
  }
}

template <class Number>
inline Number between(const Number& from, const Number& to, const Number& share) {
  return share * to + (1 - share) * from;
}

template <class Number>
inline Number composed_alpha(Operator op, Fade fade, const Operands<Number>& in) {
  const Number a = fade == Fade::source ? in.g * in.sa : in.sa;
  const Number& b = in.da;
  const Number alpha = info_of(op).is_blend_mode() ? a + b - a * b : porter_duff(op, a, a, b, b);
  return fade == Fade::source ? alpha : between(b, alpha, in.g);
}

template <class Number>
inline Number composed_colour(Operator op, OpKind kind, Fade fade, const Operands<Number>& in) {
  const Number faded = fade == Fade::source ? in.g : Number(1);
  const Number a = faded * in.sa;
  const Number b = kind == OpKind::opaque ? Number(1) : in.da;
  const Number p = kind == OpKind::premul ? faded * in.s : a * in.s;
  const Number q = kind == OpKind::straight ? b * in.d : in.d;
  Number colour{};
  if (info_of(op).is_blend_mode()) {
    // Where an alpha is 0, so is the term that has these.
    const Number s = kind != OpKind::premul || in.sa == 0 ? in.s : in.s / in.sa;
    const Number d = kind == OpKind::straight || b == 0 ? in.d : in.d / b;
    colour = (1 - b) * p + (1 - a) * q + a * b * mode_of(op, s, d);
  } else {
    colour = porter_duff(op, p, a, q, b);
  }
  if (fade == Fade::result) colour = between(q, colour, in.g);
  if (kind != OpKind::straight) return colour;
  const Number alpha = composed_alpha(op, fade, in);
  return alpha == 0 ? (op == Operator::over ? in.d : Number(0)) : colour / alpha;
}

template <class Number>
inline Number blend_colour(BlendOp op, Fade fade, const Operands<Number>& in) {
  switch (op) {
    case BlendOp::modulate: return in.s * in.d;
    case BlendOp::premultiply: return in.s * in.sa;
    case BlendOp::unpremultiply: return in.sa == 0 ? Number(0) : in.s / in.sa;
    case BlendOp::lerp: return between(in.d, in.s, in.g);
    case BlendOp::convert: return in.s;
    default: return composed_colour(info_of(op).composes.value(), info_of(op).kind, fade, in);
  }
}

template <class Number>
inline Number blend_alpha(BlendOp op, Fade fade, const Operands<Number>& in) {
  switch (op) {
    case BlendOp::modulate: return in.sa * in.da;
    case BlendOp::lerp: return between(in.da, in.sa, in.g);
    case BlendOp::premultiply:
    case BlendOp::unpremultiply:
    case BlendOp::convert: return in.sa;
    default:
      // An `opaque` op has no alpha result, so a 4th byte stays.
      return info_of(op).kind == OpKind::opaque
                 ? in.da
                 : composed_alpha(info_of(op).composes.value(), fade, in);
  }
}

template <class Number>
inline Number blend_value(const Blending& how, std::size_t channel, const BlendInputs& inputs) {
  const Operands<Number> in = operands_of<Number>(inputs);
  return channel == kAlpha ? blend_alpha(how.op, how.fade, in) : blend_colour(how.op, how.fade, in);
}

// Under an op with a root, a value this near to a half or a whole level is on it.
inline constexpr double kRootTolerance = 1e-9;

}  // namespace pixoracle::reference
