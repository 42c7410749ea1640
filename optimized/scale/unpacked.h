// Scales in the formats that the line kernels do not read, through copies in formats that they do.
#pragma once

#include "optimized/targets.h"

namespace pixoracle::optimized {

// The arguments have been checked.
void scale_unpacked(const Target& target, const ImageView& dst, const ConstImageView& src,
                    const Scale& how);

}  // namespace pixoracle::optimized
