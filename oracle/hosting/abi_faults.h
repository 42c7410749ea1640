// The faults in the calling convention that this process has seen, in any call on any thread.
#pragma once

#include <optional>

#include <pixoracle/subject.h>

#include "oracle/results/result.h"

namespace pixoracle {

// `faults` is as pixoracle_take_faults() writes it, and not empty.
void note_abi_faults(const std::string& faults, const pixoracle_request& request);

// All of them as one finding, whose message is of the smallest call.
std::optional<Finding> abi_finding();

}  // namespace pixoracle
