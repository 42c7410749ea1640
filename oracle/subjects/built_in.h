// The subjects that are part of the program.
#pragma once

#include <vector>

#include "oracle/subjects/job.h"

namespace pixoracle {

// A subject's targets are listed best first.
const std::vector<Subject>& built_in_subjects();

// `reference/double`, for a user's own op.
Subject reference_for(const Ideal& ideal);
// What a check of every op also samples: each fast path for a mask or a newer format, and some
// combinations that have none.
std::vector<BlendDomain> sampled_combinations();

std::vector<Subject> historic_blends();
std::vector<Subject> historic_scalers();

}  // namespace pixoracle
