// Finds the formula that a blend kernel computes, and says what is wrong with it.
#pragma once

#include "oracle/diagnosis/formula_families.h"
#include "oracle/diagnosis/weight_steps.h"

namespace pixoracle {

// A formula that gave the kernel's result for every one of some samples.
struct FittedFormula {
  Candidate candidate;
  int bias = 0;
  std::vector<std::size_t> channels{};
  std::size_t samples = 0;
  std::string scope{};  // " with sa from 1 to 254"; empty if it holds for all of those channels
  bool needs_clamp = false;
  bool needs_wrap = false;
};

// There may be one for the colours and one for alpha, at full opacity and below it. The samples
// that they reproduce are marked as explained.
std::vector<FittedFormula> fit_formulas(const Probe& probe, const std::vector<WeightSteps>& steps,
                                        Survey& survey);

}  // namespace pixoracle
