// A project's accepted results, as a file that is kept beside its code.
#pragma once

#include <map>
#include <set>

#include "oracle/results/result.h"

namespace pixoracle {

struct Accepted {
  struct Channel {
    std::uint64_t misrounded = 0;
    std::uint64_t ties_down = 0;
    double largest_error = 0;
  };
  struct Cases {
    std::uint64_t judged = 0;
    std::uint64_t failed = 0;
  };

  std::string subject;
  std::string op;
  std::map<std::string, std::string> params;
  std::string target;
  std::string contract;
  std::string options;  // the flags that narrowed the run
  bool passed = false;
  double worst_error = 0;  // of any failing sample, counted or not
  std::map<std::string, Channel> channels;
  std::map<std::string, Cases> parts;
  std::map<std::string, std::uint64_t> failed_samples;  // in the parts that have any
  std::set<std::string> findings;
  std::set<std::string> broken_properties;
};

struct Baseline {
  Effort effort = Effort::normal;
  std::uint64_t seed = 1;
  std::map<std::string, Accepted> entries;  // by id
};

Accepted accepted_from(const Entry& entry, const Scope& scope);

std::string baseline_text(const Baseline& baseline);

// Both throw std::runtime_error with the cause.
Baseline parse_baseline(std::string bytes);
Baseline read_baseline(const std::string& path);

}  // namespace pixoracle
