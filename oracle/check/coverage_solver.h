// Turns the knobs of a recipe until one comparison in the kernel comes out as it never has.
#pragma once

#include "oracle/check/coverage_trials.h"
#include "oracle/inputs/knobs.h"

namespace pixoracle {

struct Goal {
  std::size_t site;
  unsigned outcome;
  // It may take about this much work, or that of so many trials like its first.
  double work;
  int trials;
  double large_work_limit;  // of all goals together
  // Also tries long steps, for numbers such as `width >> 12` that short ones do not move.
  bool reaches_far = false;
};

// `start` comes to the site. Returns the recipe that meets the goal, if one was found.
std::optional<Recipe> solve(Trials& trials, const std::vector<Knob>& knobs, const Goal& goal,
                            const Recipe& start);

}  // namespace pixoracle
