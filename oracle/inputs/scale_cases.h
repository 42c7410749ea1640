// The inputs that a scaler is checked on. A scale's whole domain cannot be swept, so each set is
// either all of one small family, or a seeded sample.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "oracle/inputs/case_set.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// They refer to the job.
std::vector<CaseSet> case_sets(const Job& job, const Settings& settings);

// Every pair of values of any two options that the job leaves open. Sides are up to `longest`.
CaseSet option_cases(const Job& job, int longest);

// The same with the options, edges and formats that came after version 0.1, if the job has any.
std::optional<CaseSet> newer_option_cases(const Job& job, int longest);

// A case with the job's options, onto a destination of noise.
OwnedCall case_for(const Job& job, Image src, Size size, Random& random);

}  // namespace pixoracle
