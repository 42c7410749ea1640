#include "optimized/scale/weights.h"

#include <cmath>
#include <numbers>

namespace pixoracle::optimized {
namespace {

constexpr double kUlp = 0x1p-53;  // the relative error of one rounding

double grain_of(const Axis& axis) {
  double grain = 1;
  for (int power = 0; power < axis.degree; ++power) grain *= static_cast<double>(axis.stretch);
  return grain * static_cast<double>(axis.parameter_bottom);
}

double ratio(Wide top, Wide bottom) {
  const auto small_top = static_cast<std::int64_t>(top);
  const auto small_bottom = static_cast<std::int64_t>(bottom);
  if (small_top != top || small_bottom != bottom)
    return static_cast<double>(top) / static_cast<double>(bottom);
  return static_cast<double>(small_top) / static_cast<double>(small_bottom);
}

}  // namespace

Weigher::Weigher(const Axis& axis)
    : axis_(axis),
      lengths_{1,
               1,
               ratio(axis.half_box, axis.unit),
               ratio(axis.parameters[0], axis.parameter_bottom),
               ratio(axis.parameters[1], axis.parameter_bottom),
               1},
      per_stretch_(ratio(axis.unit, axis.stretch)),
      tap_error_(kUlp *
                 with_constant(axis.filter, [](auto known) { return Shape<known()>::kTapError; })),
      grain_(grain_of(axis)) {}

double Weigher::weight(double offset) const {
  if (!axis_.is_irrational()) return rational_weight(axis_, offset * per_stretch_, lengths_);
  return irrational_weight(axis_, std::numbers::pi * per_stretch_ * offset, std::numbers::pi);
}

Precision Weigher::weigh(int x, Taps<double>& taps) const {
  const Footprint footprint = axis_.footprint(x);
  // Whole pixels are taken off exactly, so that taps near the middle keep their precision.
  const int middle = footprint.count / 2;
  const double phase = ratio(footprint.offset - middle * axis_.unit, axis_.unit);
  double magnitude = 0;
  place_taps(
      axis_, footprint,
      [&](int n) {
        const double value = weight(phase - (n - middle));
        magnitude += std::abs(value);
        return value;
      },
      taps);

  const double count = footprint.count;
  const double slack = count * (tap_error_ + kUlp * magnitude);  // of the weights, and of their sum
  const double sum = std::abs(taps.sum);
  const double zero_below = axis_.is_irrational() ? 1e-9 : 0;
  const bool all_dropped =
      axis_.edge == Edge::renormalize &&
      (footprint.first >= axis_.length || footprint.first + footprint.count <= 0);
  const bool is_zero = all_dropped || sum + slack < zero_below;
  if (is_zero || sum - 2 * slack <= zero_below || magnitude > kMaxGain * sum) {
    std::fill(taps.weights.begin(), taps.weights.end(), 0.0);
    return {1, is_zero ? kUlp : kUnknown, axis_.is_irrational() ? kUnknown : 1};
  }
  const double inverse = 1 / taps.sum;
  for (double& weight : taps.weights) weight *= inverse;
  const double gain = magnitude / sum;
  // The weights' error, that of their sum, and then a rounding for each product and addition.
  const double error = (1 + gain) * slack / (sum - slack) + (count + 4) * kUlp * gain;
  return {gain, error, axis_.is_irrational() ? kUnknown : (sum + slack) * grain_};
}

}  // namespace pixoracle::optimized
