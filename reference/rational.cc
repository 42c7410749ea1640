#include "reference/rational.h"

#include <algorithm>

namespace pixoracle::reference {

Integer floor_of(const Rational& value) {
  const Integer top{numerator(value)};
  const Integer bottom{denominator(value)};
  const Integer truncated = top / bottom;
  return truncated * bottom > top ? truncated - 1 : truncated;
}

ExactValue to_exact_value(const Rational& value) {
  const Rational clamped = std::clamp(value, Rational{0}, Rational{255});
  return {.text = clamped.str(),
          .value = clamped.convert_to<double>(),
          .level = floor_of(clamped + Rational{1} / 2).convert_to<int>(),
          .tie = denominator(clamped) == 2,
          .is_whole = denominator(clamped) == 1};
}

}  // namespace pixoracle::reference
