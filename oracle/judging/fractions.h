// A blend's exact value as a fraction of two machine integers, which is far cheaper than a
// rational. It is the reference's own formula, evaluated without reducing, so an op needs nothing
// here. Tests hold it to the rationals, and they confirm every counterexample.
#pragma once

#include <cstdint>

#include "model/ops.h"
#include "oracle/results/tally.h"

namespace pixoracle {

// From 0 to 255.
struct BlendFraction {
  std::int64_t numerator;
  std::int64_t denominator;

  // The error of that level, times the denominator.
  [[nodiscard]] std::int64_t residual(int got) const { return got * denominator - numerator; }
  [[nodiscard]] int level() const {
    return static_cast<int>((numerator + denominator / 2) / denominator);
  }
  [[nodiscard]] Sample sample(int got) const {
    const std::int64_t off = residual(got);
    return {got, level(), static_cast<double>(off) / static_cast<double>(denominator),
            2 * off == -denominator};
  }
};

// Both throw std::overflow_error rather than give a wrong value.
BlendFraction colour_fraction(BlendOp op, const BlendInputs& inputs);
BlendFraction alpha_fraction(BlendOp op, const BlendInputs& inputs);

inline BlendFraction fraction_of(BlendOp op, std::size_t channel, const BlendInputs& inputs) {
  return channel == kAlpha ? alpha_fraction(op, inputs) : colour_fraction(op, inputs);
}

inline bool colour_is_hidden(BlendOp op, const BlendInputs& inputs) {
  if (!info_of(op).has(kStraightResult)) return false;
  const BlendFraction alpha = alpha_fraction(op, inputs);
  return 2 * alpha.numerator < alpha.denominator;
}

}  // namespace pixoracle
