// The definition of every blend, for any number type. Values are levels, before clamping.
#pragma once

#include <stdexcept>

#include "model/ops.h"

namespace pixoracle::reference {

template <class Number>
inline Number blend_colour(BlendOp op, const BlendValues<Number>& inputs) {
  const auto& [s, sa, d, da, k] = inputs;
  const Number g = k / 255;
  const Number a = g * sa / 255;
  switch (op) {
    case BlendOp::modulate: return s * d / 255;
    case BlendOp::premultiply: return s * sa / 255;
    case BlendOp::unpremultiply: return sa == 0 ? Number{0} : 255 * s / sa;
    case BlendOp::lerp: return g * s + (1 - g) * d;
    case BlendOp::over_opaque:
    case BlendOp::over_mixed: return a * s + (1 - a) * d;
    case BlendOp::over_premul: return g * s + (1 - a) * d;
    case BlendOp::over_straight: {
      const Number b = (1 - a) * da / 255;
      return a + b == 0 ? d : (a * s + b * d) / (a + b);
    }
  }
  throw std::invalid_argument("unknown blend op");
}

template <class Number>
inline Number blend_alpha(BlendOp op, const BlendValues<Number>& inputs) {
  const auto& [s, sa, d, da, k] = inputs;
  const Number a = k / 255 * sa / 255;
  switch (op) {
    case BlendOp::modulate:
    case BlendOp::lerp: return blend_colour<Number>(op, {sa, sa, da, da, k});
    case BlendOp::premultiply:
    case BlendOp::unpremultiply: return sa;
    case BlendOp::over_opaque: return da;  // it has no alpha result: a 4th byte stays
    case BlendOp::over_mixed:
    case BlendOp::over_premul:
    case BlendOp::over_straight: return 255 * a + (1 - a) * da;
  }
  throw std::invalid_argument("unknown blend op");
}

}  // namespace pixoracle::reference
