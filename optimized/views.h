// Checks of what callers pass to the public functions.
#pragma once

#include <pixoracle/image.h>

namespace pixoracle::optimized {

// Throws std::invalid_argument, naming its role, unless the view is sound.
void check_view(const ConstImageView& view, const char* role);
// Throws std::invalid_argument unless each view is sound and their formats pair.
void check_views(const ConstImageView& dst, const ConstImageView& src);

}  // namespace pixoracle::optimized
