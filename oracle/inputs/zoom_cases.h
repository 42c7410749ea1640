// Seeded calls that press a scaler on both axes at once: the zooms that get code of their own, real
// content, and images large enough to overflow a sum or to be split into bands.
#pragma once

#include "oracle/inputs/case_set.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// They refer to the job.
std::vector<CaseSet> zoom_case_sets(const Job& job, const Settings& settings);
// One of those, in large_cases.cc.
CaseSet large_cases(const Job& job, const Settings& settings);

}  // namespace pixoracle
