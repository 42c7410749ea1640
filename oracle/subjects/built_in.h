// The subjects that are part of the program.
#pragma once

#include <vector>

#include "oracle/subjects/subject.h"

namespace pixoracle {

// A subject's targets are listed best first.
const std::vector<Subject>& built_in_subjects();

std::vector<Subject> historic_blends();
std::vector<Subject> historic_scalers();

}  // namespace pixoracle
