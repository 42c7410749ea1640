// The blend formulas, evaluated in rationals and in double.
#pragma once

#include <pixoracle/blend.h>

#include "reference/blend_formulas.h"
#include "reference/exact_value.h"

namespace pixoracle::reference {

ExactValue exact_colour(BlendOp op, const BlendValues<int>& inputs);
ExactValue exact_alpha(BlendOp op, const BlendValues<int>& inputs);

// Blends images of one size in double. The result is the exact value, rounded half up.
void blend_in_double(const ImageView& dst, const ConstImageView& src, const Blend& how);

}  // namespace pixoracle::reference
