// For a `check` of the user's code that does not say what the code computes.
#pragma once

#include "cli/arguments.h"

namespace pixoracle {

// If the arguments lack an op, and the code fits some blend, throws std::invalid_argument with the
// command to run. Otherwise it does nothing.
void suggest_missing_op(const Arguments& arguments);

}  // namespace pixoracle
