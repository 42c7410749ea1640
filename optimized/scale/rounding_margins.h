// How far the estimate that round_bytes or round_straight gets can be off.
#pragma once

#include "optimized/scale/pair_table.h"

namespace pixoracle::optimized {

// Each gives nothing, if the error cannot be bounded well enough.

// After sum_pairs, with that table.
std::optional<Rounding> rounding_after_pairs(const PairTaps& taps, const FloatAxis& across,
                                             const FloatAxis& down);
// After two passes in float, the second of which may be the sum of rows in round_bytes.
std::optional<Rounding> rounding_after_floats(const FloatAxis& first, const FloatAxis& second,
                                              Chains chains);

}  // namespace pixoracle::optimized
