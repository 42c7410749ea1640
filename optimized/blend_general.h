// The blend kernel for every op, mask and pair of formats. It is exact, and takes one sample at a
// time.
#pragma once

#include <pixoracle/blend.h>

namespace pixoracle::optimized {

// The arguments have been checked.
void composite_generally(const ImageView& dst, const ConstImageView& src, const Composite& how);

}  // namespace pixoracle::optimized
