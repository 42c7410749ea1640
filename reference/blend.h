// The blend formulas, evaluated in rationals and in double. Values are in the destination's levels,
// and clamped. An opacity is that of the inputs, where there are any.
#pragma once

#include "model/call.h"
#include "reference/exact_value.h"

namespace pixoracle::reference {

ExactValue exact_value(const Blending& how, std::size_t channel, const BlendInputs& inputs);
double estimated_value(const Blending& how, std::size_t channel, const BlendInputs& inputs);

// Blends in double, and leaves near ties to the rationals. So the result is the exact value,
// rounded half up.
void blend_in_double(const Call& call);

}  // namespace pixoracle::reference
