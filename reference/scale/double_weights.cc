#include "reference/scale/double_weights.h"

#include <numbers>

namespace pixoracle::reference {

DoubleWeights::DoubleWeights(const ScaleAxis& axis)
    : axis_(axis),
      widening_(to_double(axis.widening)),
      parameters_{static_cast<double>(axis.zoom.denominator) / axis.zoom.numerator,
                  static_cast<double>(axis.cubic_a.numerator) / axis.cubic_a.denominator,
                  axis.lobes,
                  std::numbers::pi,
                  static_cast<double>(axis.bc_b.numerator) / axis.bc_b.denominator,
                  static_cast<double>(axis.bc_c.numerator) / axis.bc_c.denominator} {
  with_constant(axis.filter, [&](auto known) {
    roundings_per_weight_ = Shape<known()>::kRoundings;
    if constexpr (!info_of(known()).is_irrational())
      weight_denominator_ = Shape<known()>::denominator(axis);
  });
}

void DoubleWeights::at(int x, DoubleTaps& taps) const {
  double sizes = 0;
  gather_taps(
      axis_, x,
      [&](Int128 numerator) {
        const double v = to_double(numerator) / widening_;
        const double weight = with_constant(
            axis_.filter, [&](auto known) { return Shape<known()>::weight(v, parameters_); });
        sizes += std::abs(weight);
        return weight;
      },
      taps);

  const double sum = std::abs(taps.sum);
  // The weights are off by this in all, and so is their sum.
  const double off = taps.count * (roundings_per_weight_ + sizes) * kRounding;
  const double tolerance = axis_.irrational() ? 1.0 / kIrrationalTolerance.denominator : 0;
  taps.denominator =
      axis_.irrational() ? kBoundless : std::max((sum + off) * weight_denominator_, 1.0);
  if (sum - 2 * off <= tolerance) {
    std::fill(taps.weights.begin(), taps.weights.end(), 0.0);
    taps.gain = 1;
    taps.bound = sum + off <= tolerance ? 0 : kBoundless;
    taps.reads_zero = true;
    return;
  }
  for (double& weight : taps.weights) weight /= taps.sum;
  taps.gain = sizes / sum;
  // Then each quotient, product and addition rounds once.
  taps.bound = off * (1 + taps.gain) / (sum - off) + (taps.count + 2) * kRounding * taps.gain;
}

}  // namespace pixoracle::reference
