// A channel of a blend that depends on another colour channel of its pixel.
#pragma once

#include "oracle/diagnosis/survey.h"

namespace pixoracle {

// Each channel that suffers from it is then surveyed again with the other colours out of its way,
// so that the survey shows what else is wrong with it.
std::optional<Finding> find_crosstalk(const Probe& probe, Survey& survey);

}  // namespace pixoracle
