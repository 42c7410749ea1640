// Small seeded images for what a sweep holds still: width, address, stride and neighbours, and
// the formats and opacities that the job leaves open. All lie against guard pages.
#pragma once

#include <vector>

#include "oracle/judging/blend_judge.h"

namespace pixoracle {

struct LayoutOutcome {
  std::vector<Finding> findings;
  std::size_t declined = 0;
};

void check_layouts(const Job& job, std::uint64_t seed, BlendJudge& judge, LayoutOutcome& outcome);

void check_other_options(const Job& job, std::uint64_t seed, BlendJudge& judge,
                         LayoutOutcome& outcome);

}  // namespace pixoracle
