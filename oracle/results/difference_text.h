// Puts into words how a kernel differs from its twin.
#pragma once

#include "oracle/results/result.h"

namespace pixoracle {

// The count, the pattern, the smallest input, and which of the two is nearer to the exact value.
// The entry has a twin, and some difference from it.
std::string describe_differences(const Entry& entry);

}  // namespace pixoracle
