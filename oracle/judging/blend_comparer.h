// compare_outputs() for a blend. Most samples of a whole domain may differ, so it works on vectors.
#pragma once

#include "oracle/judging/output_comparer.h"

namespace pixoracle {

// Adds to `counting.into` all but how many samples were compared.
std::optional<Mismatches> compare_blended(const Job& job, const Contract& contract,
                                          const OutputPair& outputs, const Counting& counting);

}  // namespace pixoracle
