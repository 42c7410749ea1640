// Which alphas or opacities a blend kernel can tell apart. This needs no formula.
#pragma once

#include "oracle/diagnosis/survey.h"

namespace pixoracle {

// The same colours are blended at every level of one weight. A step is a run of levels that all
// give the same output; in a correct kernel each level is a step of its own.
struct WeightSteps {
  Input weight;              // kSa, kK or kM
  int last_like_none = 0;    // the end of the step that holds 0
  int first_like_all = 255;  // the start of the step that holds 255
  int count = 0;             // 0 unless every level was tried, with nothing else to fade it
  int longest_inner = 1;

  [[nodiscard]] int level_of(const SurveyedSample& sample) const {
    return sample.inputs.*info_of(weight).member;
  }
  [[nodiscard]] bool has_wide_end() const { return last_like_none > 0 || first_like_all < 255; }
  // Whether no end's step can reach the sample, even with the opacity folded into its alpha.
  [[nodiscard]] bool is_inner(const SurveyedSample& sample) const;
};

// For each weight that the job varies.
std::vector<WeightSteps> measure_weight_steps(const Probe& probe);

// Both go by the errors that are still unexplained, and mark those that they account for.
std::optional<Finding> find_threshold(const WeightSteps& steps, Survey& survey);
std::optional<Finding> find_coarse_steps(const WeightSteps& steps, Survey& survey);

}  // namespace pixoracle
