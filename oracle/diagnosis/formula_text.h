// Says what is wrong with a formula that was fitted to a kernel.
#pragma once

#include "oracle/diagnosis/formula_fit.h"

namespace pixoracle {

// Adds a finding for each kind of flaw, and a notice for a formula whose flaws have no kind.
// `circumstance` follows "all 100 sampled results in channel r".
void describe_formulas(const Probe& probe, const std::vector<FittedFormula>& fits,
                       const std::string& circumstance, Diagnosis& diagnosis);

}  // namespace pixoracle
