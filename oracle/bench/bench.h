// Times kernels side by side, and judges what each made while it was timed.
#pragma once

#include <string>
#include <vector>

#include "oracle/subjects/job.h"

namespace pixoracle {

struct Timing {
  std::string subject;  // "copy" for the limit
  std::string op;
  std::string target;
  bool is_picture;  // or noise
  Params params;
  std::vector<double> seconds{};  // of each round, sorted
  bool includes_pipe = false;
  Tally errors{};

  [[nodiscard]] double quantile(double share) const;
};

struct BenchResult {
  Size from;
  Size size;
  std::vector<Timing> timings;
  std::vector<std::string> notices;
  bool had_crash = false;  // a kernel crashed or hung, and a notice names it
};

struct BenchInput {
  Size from;
  Size size;
  Image picture;  // rgba, to be tiled
};

// All jobs have one op. Throws KernelFailure if every kernel crashes or hangs, and
// std::invalid_argument if none takes the sizes.
BenchResult bench(const std::vector<Job>& jobs, const BenchInput& input, const Settings& settings);

// Discs with soft edges on a clear ground, for where there is no picture.
Image drawn_picture();

}  // namespace pixoracle
