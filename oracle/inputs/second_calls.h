// Calls that each follow a nearly equal one. A kernel may keep a plan or a flag from its last call,
// under a key that lacks just what has changed.
#pragma once

#include "oracle/inputs/case_set.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// For a blend or a scaler. It refers to the job.
CaseSet second_calls(const Job& job, const Settings& settings);

}  // namespace pixoracle
