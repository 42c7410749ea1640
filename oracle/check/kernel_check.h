// The skeleton of one kernel's check. Blends and scalers each fill it in, and check.cc runs it.
#pragma once

#include <memory>

#include "oracle/inputs/case_set.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

struct PlannedPart {
  std::string name;
  double weight;  // about the time that it takes, counted in blended pixels
  // Fills in all but the part's name and time.
  std::function<void(Part& part, const Advance& advance)> run;
  int urgency = 0;  // up to 2. The higher runs earlier, whatever its place in the report
  int since = 1;    // as in a Part
};

class KernelCheck {
 public:
  virtual ~KernelCheck() = default;

  // The parts may add notices and coverage to `entry`.
  virtual std::vector<PlannedPart> plan(Entry& entry) = 0;
  // After the parts: adds the counts, counterexamples and findings. Returns the call of the
  // smallest counterexample, if there is one.
  virtual std::optional<OwnedCall> sum_up(Entry& entry) = 0;
  virtual void draw(Entry& entry) = 0;
};

// The arguments outlive the result.
std::unique_ptr<KernelCheck> blend_check(const Job& job, const Settings& settings);
std::unique_ptr<KernelCheck> scale_check(const Job& job, const Settings& settings);

// What a blend kernel makes of one pixel on its own, with the same inputs in each colour.
Pixel run_one_pixel(const Job& job, const BlendInputs& inputs);

}  // namespace pixoracle
