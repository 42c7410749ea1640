// From the names and options that a user gives to the jobs that they select.
#pragma once

#include "oracle/subjects/selection.h"

namespace pixoracle {

// Throws std::invalid_argument unless every named subject has a kernel that fits. The jobs point
// into `subjects`.
std::vector<Job> select_jobs(const std::vector<Subject>& subjects, const Selection& selection);
Scope scope_of(const Selection& selection);

}  // namespace pixoracle
