// Puts into words where among a blend's inputs some samples lie.
#pragma once

#include <functional>

#include "oracle/diagnosis/survey.h"

namespace pixoracle {

// A few ranges of inputs, such as "sa is from 128 to 254 and s-d is at most -1".
class Region {
 public:
  // A region that holds every odd sample. It leaves out only ranges that are too well sampled to be
  // free of them by chance. `inputs` is the set that it may speak of.
  Region(const SurveyedSamples& samples, unsigned inputs,
         const std::function<bool(const SurveyedSample&)>& is_odd);

  [[nodiscard]] bool is_everywhere() const { return ranges_.empty(); }
  [[nodiscard]] bool holds(const SurveyedSample& sample) const;
  [[nodiscard]] bool bounds(Input input) const;
  [[nodiscard]] std::string text() const;

  // Something about a sample that a range can bound.
  struct Measure;

 private:
  struct Range {
    const Measure* measure;
    int first;
    int last;

    [[nodiscard]] bool holds(const SurveyedSample& sample) const;
  };

  // Adds the range that leaves out most of `inside`, if any leaves out enough.
  bool narrow(const SurveyedSamples& inside, const SurveyedSamples& odd, unsigned inputs,
              bool is_derived);
  void drop_needless_ranges(const SurveyedSamples& samples);

  std::vector<Range> ranges_;
};

}  // namespace pixoracle
