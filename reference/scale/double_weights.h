// The filters' weights in double, and how far they can be trusted.
#pragma once

#include "reference/scale/formulas.h"

namespace pixoracle::reference {

inline constexpr double kRounding = 0x1p-53;
// Stands for a bound or a denominator that is not known.
inline constexpr double kBoundless = 1e40;

struct DoubleTaps : Taps<double> {
  double gain = 1;         // the sum of the weights' sizes
  double bound = 0;        // on the error of a weighted sum of values up to 1
  double denominator = 1;  // no less than that of the exact weights
};

class DoubleWeights {
 public:
  explicit DoubleWeights(const ScaleAxis& axis);

  // Divided by their sum.
  void at(int x, DoubleTaps& taps) const;

 private:
  ScaleAxis axis_;
  double widening_;
  ShapeParameters<double> parameters_;
  double roundings_per_weight_ = 0;
  double weight_denominator_ = kBoundless;
};

}  // namespace pixoracle::reference
