#include "reference/blend.h"
#include "reference/rational.h"

namespace pixoracle::reference {
namespace {

BlendValues<Rational> to_rational(const BlendValues<int>& inputs) {
  return {inputs.s, inputs.sa, inputs.d, inputs.da, inputs.k};
}

}  // namespace

// NOLINTBEGIN(clang-analyzer-core.StackAddressEscape): Boost's gcd keeps an empty functor
ExactValue exact_colour(BlendOp op, const BlendValues<int>& inputs) {
  return to_exact_value(blend_colour(op, to_rational(inputs)));
}

ExactValue exact_alpha(BlendOp op, const BlendValues<int>& inputs) {
  return to_exact_value(blend_alpha(op, to_rational(inputs)));
}
// NOLINTEND(clang-analyzer-core.StackAddressEscape)

}  // namespace pixoracle::reference
