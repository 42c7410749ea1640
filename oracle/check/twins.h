// Finds what --same-as names, and gives each job its twin.
#pragma once

#include <list>

#include "oracle/hosting/user_subjects.h"

namespace pixoracle {

// `name` is a call or a formula, a target, a kernel, a subject, a file, or a symbol. `code` is what
// the subjects came from. The twins' own jobs are dropped, and the others then point into the
// result. Throws std::invalid_argument if a job has no twin.
std::list<Subject> pair_with_twins(std::vector<Job>& jobs, const std::string& name,
                                   const std::vector<Subject>& subjects, const UserCode& code,
                                   Selection& selection, double timeout);

}  // namespace pixoracle
