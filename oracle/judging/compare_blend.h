// Judges an image that some program blended.
#pragma once

#include "oracle/judging/blend_judge.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {

// The images have one size.
Entry compare_blend(const OwnedCall& call, const Image& actual, const Settings& settings,
                    bool writes_alpha = true);

}  // namespace pixoracle
