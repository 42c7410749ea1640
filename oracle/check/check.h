// Runs jobs one after another, each on all threads.
#pragma once

#include <functional>
#include <vector>

#include "oracle/diagnosis/diagnose.h"

namespace pixoracle {

// Told what is running and the share of the whole run that is done. Calls do not overlap.
using Progress = std::function<void(const std::string& running, double done)>;

// A whole run comes back concluded; a shard is left for merge(). With an empty `tester`, there are
// no properties and no diagnosis.
Result check(const std::vector<Job>& jobs, const Settings& settings, const PropertyTester& tester,
             const Progress& progress = {});

}  // namespace pixoracle
