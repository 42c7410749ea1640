// What can be said only of a whole run, whether it ran in one piece or was merged.
#pragma once

#include "oracle/results/result.h"

namespace pixoracle {

// Ranks formulas and adds notices. Throws std::invalid_argument if an entry judged nothing.
void conclude(Result& result);

}  // namespace pixoracle
