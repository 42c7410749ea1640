// Weights in double, with a bound on what they and their sums can be off by.
#pragma once

#include "optimized/scale/taps.h"

namespace pixoracle::optimized {

struct Precision {
  double gain = 1;   // the sum of the weights' sizes
  double error = 0;  // of a weighted sum of values up to 1, its own rounding included
  double grain = 1;  // at least the exact weights' common denominator; huge for irrational ones
};

// An error that leaves every result to the exact path.
inline constexpr double kUnknown = 1e30;
// No more, so that sums in fixed point cannot overflow.
inline constexpr double kMaxGain = 8;

class Weigher {
 public:
  explicit Weigher(const Axis& axis);

  // The weights of destination pixel `x`, divided by their sum.
  Precision weigh(int x, Taps<double>& taps) const;

 private:
  [[nodiscard]] double weight(double offset) const;

  const Axis& axis_;
  Lengths<double> lengths_;  // in pixels, or in the filter's own unit where it is stretched
  double per_stretch_;
  double tap_error_;
  double grain_;  // before the weights are divided by their sum
};

}  // namespace pixoracle::optimized
