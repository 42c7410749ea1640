// What a blend kernel gave on a spread of inputs, and which of its errors still lack a cause.
#pragma once

#include "oracle/judging/probe.h"

namespace pixoracle {

struct SurveyedSample {
  BlendInputs inputs;
  int got;
  double error;
  bool fails;
  bool is_unexplained;  // it fails, and no cause has accounted for it yet
  bool is_plain_noise;  // from the ordinary calls, which favour no ties and no ends
};
using SurveyedSamples = std::vector<SurveyedSample>;

// All its pixels lie among unlike ones in whole vectors, so that no tail or shortcut has a say.
struct Survey {
  std::vector<Judged> calls;
  std::size_t ordinary_calls;  // which come first
  int top_opacity;
  std::array<SurveyedSamples, 4> channels{};
  bool is_isolated = false;  // some channels were sampled apart from the others, for crosstalk

  // That channel's samples in `judged`, which are `calls` or a changed copy of them.
  [[nodiscard]] SurveyedSamples samples_in(const std::vector<Judged>& judged,
                                           std::size_t channel) const;
  [[nodiscard]] bool has_unexplained() const;

  // Takes the samples for which `holds` is true as explained.
  void explain(const auto& holds) {
    for (SurveyedSamples& samples : channels) {
      for (SurveyedSample& sample : samples)
        sample.is_unexplained = sample.is_unexplained && !holds(sample);
    }
  }
};

// Adds to the ordinary calls: values beside ties and at the ends, every opacity, and a pixel of
// `suspect` that fails.
Survey take_survey(const Probe& probe, const std::vector<Judged>& ordinary,
                   const OwnedCall& suspect);

}  // namespace pixoracle
