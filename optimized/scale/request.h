// The limits of a scale. Each check throws std::invalid_argument with the cause.
#pragma once

#include <cstdint>

#include <pixoracle/scale.h>

#include "model/formats.h"

namespace pixoracle::optimized {

void check_size(std::int64_t width, std::int64_t height);
void check_options(const Scale& how, const FormatPair& formats);
// Both of those, and the pair of formats. It looks at no address or stride.
void check_scale(const ConstImageView& dst, const ConstImageView& src, const Scale& how);

}  // namespace pixoracle::optimized
