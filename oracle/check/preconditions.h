// Looks for an undeclared need that explains why a user's kernel strays, crashes, hangs or is far
// off.
#pragma once

#include "oracle/subjects/job.h"

namespace pixoracle {

// Small trial calls find the weakest terms under which that stops. They are named only if it also
// stops in `run_check`, which repeats the parts of `entry` that showed it, and may throw.
std::optional<Precondition> find_precondition(
    const Job& job, const Settings& settings, const Entry& entry,
    const std::function<Entry(const Job&, const Settings&)>& run_check);

}  // namespace pixoracle
