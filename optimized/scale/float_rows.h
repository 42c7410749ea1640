// Rows by a first estimate in float, which leaves a pixel in a thousand to the one in double.
#pragma once

#include "optimized/scale/filter_plan.h"

namespace pixoracle::optimized {

// Null if the estimate's error cannot be bounded well enough. `down` outlives the result.
std::unique_ptr<FilteredRows> make_float_rows(const Strip& strip, FloatAxis across,
                                              const RowTaps& down);

}  // namespace pixoracle::optimized
