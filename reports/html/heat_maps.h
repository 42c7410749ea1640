// Where, among two inputs, a blend goes wrong.
#pragma once

#include <string>

#include "oracle/results/tally.h"

namespace pixoracle::html {

// Two figures: the worst error, and the share misrounded.
std::string heat_maps(const HeatMap& map);

}  // namespace pixoracle::html
