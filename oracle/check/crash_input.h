// Finds the smallest input that makes a kernel crash or hang.
#pragma once

#include "oracle/diagnosis/diagnose.h"
#include "oracle/hosting/placed_call.h"

namespace pixoracle {

// `run_check` is what failed. It is run again in a child that notes each call before it is made,
// and the last one is shrunk. A crash that does not come again keeps its first description.
Finding describe_crash(const Job& job, const Settings& settings, const KernelFailure& failure,
                       const std::function<void(const Job&, const Settings&)>& run_check,
                       const PropertyTester& tester);

}  // namespace pixoracle
