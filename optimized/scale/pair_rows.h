// Rows that are filtered across first, straight from the source's bytes: the usual way for a scale
// that has no blend and does not shrink much.
#pragma once

#include "optimized/scale/filter_plan.h"

namespace pixoracle::optimized {

// Both give null for a scale that they have no kernel for, and otherwise have moved from `across`.
// `down` outlives the rows.

// Where every byte is treated alike.
std::unique_ptr<FilteredRows> make_pair_rows(const Strip& strip, FloatAxis& across,
                                             const RowTaps& down);
// For pixels of four bytes with straight alpha, onto a format with alpha.
std::unique_ptr<FilteredRows> make_straight_rows(const Strip& strip, FloatAxis& across,
                                                 const RowTaps& down);

}  // namespace pixoracle::optimized
