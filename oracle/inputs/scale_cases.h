// The inputs that a scaler is checked on. A scale's whole domain cannot be swept, so each set is
// either all of one small family, or a seeded sample.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "oracle/subjects/job.h"
#include "oracle/support/owned_call.h"
#include "oracle/support/random.h"

namespace pixoracle {

// Reads past the end are the common fault, so that is where the guard lies. Strides vary.
inline Placement usual_placement(std::size_t index) {
  return {.src_gap = static_cast<int>(index % 7), .dst_gap = static_cast<int>(index % 5)};
}

struct CaseSet {
  std::string name;
  std::string covers;
  bool exhaustive = false;
  std::size_t count = 0;
  double pixels = 0;  // roughly, in all cases
  std::function<OwnedCall(std::size_t index, Random& random)> make;

  std::function<Placement(std::size_t index)> place = usual_placement;
  bool other_options = false;  // its cases are judged, but not counted with the job's own
  bool has_pictures = false;   // which say more in a report than one row does
};

// They refer to the job.
std::vector<CaseSet> case_sets(const Job& job, const Settings& settings);

// Every pair of values of any two options that the job leaves open. Sides are up to `longest`.
CaseSet option_cases(const Job& job, int longest);

// A case with the job's options, onto a destination of noise.
OwnedCall case_for(const Job& job, Image src, Size size, Random& random);

}  // namespace pixoracle
