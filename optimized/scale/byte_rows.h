// Rows of a scale that treats every byte alike: one format, no blend, and no weighing by alpha.
// They read and write that format as it is.
#pragma once

#include "optimized/scale/filter_plan.h"

namespace pixoracle::optimized {

// Each gives null for a scale that they have no kernel for.

// For `nearest`.
std::unique_ptr<FilteredRows> make_copied_rows(const Strip& strip);
// For small whole weights. `down` outlives the rows.
std::unique_ptr<FilteredRows> make_whole_rows(const Strip& strip, const FloatAxis& across,
                                              const RowTaps& down);
// For one plane, in float. If it gives rows, it has moved from `across`.
std::unique_ptr<FilteredRows> make_plane_rows(const Strip& strip, FloatAxis& across,
                                              const RowTaps& down);

}  // namespace pixoracle::optimized
