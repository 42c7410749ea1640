// JUnit XML, as GitLab and Jenkins read it: a suite for each subject, and a case for each entry.
#pragma once

#include <string>

#include "oracle/results/result.h"

namespace pixoracle {

std::string to_junit(const Result& result);

}  // namespace pixoracle
