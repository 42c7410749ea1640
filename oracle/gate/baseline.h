// A project's accepted results, as a file that is kept beside its code.
#pragma once

#include "oracle/gate/accepted.h"

namespace pixoracle {

struct Baseline {
  Effort effort = Effort::normal;
  std::uint64_t seed = 1;
  std::map<std::pair<std::string, std::string>, Accepted> entries;  // by id and CPU
};

std::string baseline_text(const Baseline& baseline);

// Both throw std::runtime_error with the cause.
Baseline parse_baseline(std::string bytes);
Baseline read_baseline(const std::string& path);

}  // namespace pixoracle
