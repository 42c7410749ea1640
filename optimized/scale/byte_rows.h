// Rows of a scale that treats every byte alike: one format, no blend, and no weighing by alpha.
// They read and write that format as it is.
#pragma once

#include "optimized/scale/filter_plan.h"

namespace pixoracle::optimized {

// Both give null for a scale that they have no kernel for.

// For `nearest`.
std::unique_ptr<FilteredRows> make_copied_rows(const Strip& strip);
// If it gives rows, it may have moved from `across`. `down` outlives them.
std::unique_ptr<FilteredRows> make_byte_rows(const Strip& strip, FloatAxis& across,
                                             const FloatAxis& down);

}  // namespace pixoracle::optimized
