// The parts that ask how a kernel gets on with its caller, whatever it computes: the calling
// convention, and the promises of --in-place and --bottom-up.
#pragma once

#include "oracle/check/kernel_check.h"

namespace pixoracle {

// The arguments outlive the result.
std::vector<PlannedPart> caller_parts(const Job& job, const Settings& settings);

// After all parts, since any call may have shown one.
void add_abi_faults(Entry& entry);

}  // namespace pixoracle
