// Searches for calls that take each branch of a kernel that was given as source.
#pragma once

#include "oracle/inputs/case_set.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// In a few words, for an entry whose part `coverage` has not run. Empty where nobody would ask.
std::string why_no_coverage(const Job& job, const Settings& settings);

// For a subject that has an instrumented copy. Returns the calls that the search finds, which are
// to be judged on the ordinary build, and notes in the entry what stays unreached. The search
// starts from calls of the other parts, and follows from the job and the seed alone.
CaseSet coverage_cases(const Job& job, const Settings& settings, const std::vector<CaseSet>& others,
                       Entry& entry);

}  // namespace pixoracle
