// Feeds a kernel every tuple of its inputs on every channel, through its own row loop.
#pragma once

#include "oracle/judging/blend_judge.h"

namespace pixoracle {

// Without `fast_paths`, an op is swept as if its row claimed nothing. Tests compare the two.
void sweep_blend(const Job& job, const Settings& settings, BlendJudge& judge,
                 const Advance& advance, bool fast_paths = true);

}  // namespace pixoracle
