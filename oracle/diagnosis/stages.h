// A kernel that computes its operator exactly, but on bytes that it has rounded to on the way. This
// needs no formula, so it serves every operator.
#pragma once

#include "oracle/diagnosis/survey.h"

namespace pixoracle {

inline constexpr const char* kOnDroppedBits =
    "That narrows by dropping the low bits, which is neither rounding nor truncating the value: "
    "dark levels come out low and bright ones high, by less than one. So by itself it meets the "
    "contract 'faithful', and not 'nearest'";

inline constexpr const char* kDivideOnce =
    "Keep the products whole, as one fraction x/n of the result's levels, and divide once: "
    "(x + n/2) / n";

// Only if every sample is reproduced, and those are then marked as explained.
std::vector<Finding> find_byte_stages(const Probe& probe, Survey& survey);

}  // namespace pixoracle
