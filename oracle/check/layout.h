// Small seeded images for what a sweep holds still: width, address, stride and neighbours, and
// the formats and opacities that the job leaves open. All lie against guard pages.
#pragma once

#include <vector>

#include "oracle/check/blend_parts.h"

namespace pixoracle {

void check_layouts(const Job& job, std::uint64_t seed, BlendEvidence& evidence);

void check_other_options(const Job& job, std::uint64_t seed, BlendEvidence& evidence);

}  // namespace pixoracle
