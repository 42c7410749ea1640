// Says how much of a blend's error the findings leave unexplained, and where that lies.
#pragma once

#include "oracle/diagnosis/survey.h"

namespace pixoracle {

// A notice, unless there is nothing to add to what `diagnosis` says.
std::optional<std::string> describe_remainder(const Probe& probe, Survey survey,
                                              const Diagnosis& diagnosis);

}  // namespace pixoracle
