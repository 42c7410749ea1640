// Expected, actual and their differences, which viewer.js brings to life.
#pragma once

#include <string>

#include "oracle/results/result.h"

namespace pixoracle::html {

// Empty for an entry without images.
std::string closeup_viewer(const Entry& entry);

}  // namespace pixoracle::html
