// Where, among two inputs, a blend goes wrong.
#pragma once

#include <string>

#include "oracle/results/tally.h"

namespace pixoracle::html {

// Two figures: the worst error, and the share misrounded. Each shows that many levels.
std::string heat_maps(const HeatMap& map, Size levels);

}  // namespace pixoracle::html
