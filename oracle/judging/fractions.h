// A blend's exact value as a fraction of two machine integers, which is far cheaper than a
// rational. It is the reference's own formula, evaluated without reducing, so an op needs nothing
// here. Tests hold it to the rationals, and they confirm every counterexample.
#pragma once

#include <cstdint>

#include "model/blending.h"
#include "oracle/results/contract.h"
#include "oracle/results/tally.h"

namespace pixoracle {

// From 0 to the top level of the destination's channel.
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

// Throws std::overflow_error rather than give a wrong value. That of an op with a root is held to
// 2^-44, after the rule for its ties.
BlendFraction fraction_of(const Blending& how, std::size_t channel, const BlendInputs& inputs);

inline BlendFraction colour_fraction(const Blending& how, const BlendInputs& inputs) {
  return fraction_of(how, 0, inputs);
}
inline BlendFraction alpha_fraction(const Blending& how, const BlendInputs& inputs) {
  return fraction_of(how, kAlpha, inputs);
}

// A straight colour is hidden where its alpha rounds to 0, and may have no value where that is 0.
inline bool judges_colour(const Contract& contract, const Blending& how,
                          const BlendInputs& inputs) {
  const OpInfo& op = how.info();
  if (!(contract.judges_hidden_colours() ? op.has_void_colours() : op.has(kStraightResult)))
    return true;
  const BlendFraction alpha = alpha_fraction(how, inputs);
  return contract.judges_hidden_colours() ? alpha.numerator > 0
                                          : 2 * alpha.numerator >= alpha.denominator;
}

}  // namespace pixoracle
