// Searches for calls that take each branch of a kernel that was given as source.
#pragma once

#include "oracle/inputs/case_set.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

struct Coverage {
  std::vector<OwnedCall> calls;  // to be judged on the ordinary build
  // "file:line" of each branch that none of them takes. Not set if the search could not be made.
  std::optional<std::vector<std::string>> unreached;
  std::string why_not{};
};

// For a subject that has an instrumented copy. The search starts from calls of the other parts, and
// follows from the job and the seed alone.
Coverage explore(const Job& job, const Settings& settings, const std::vector<CaseSet>& others);

// The calls that explore() finds, as a set. What they leave unreached goes into the entry.
inline CaseSet coverage_cases(const Job& job, const Settings& settings,
                              const std::vector<CaseSet>& others, Entry& entry) {
  Coverage found = explore(job, settings, others);
  entry.unreached = found.unreached;
  entry.why_no_coverage = found.why_not;
  const auto calls = std::make_shared<std::vector<OwnedCall>>(std::move(found.calls));
  return joined(
      "coverage",
      "calls that take the branches of its source, made from the constants that it compares with",
      1e5, {{calls->size(), [calls](std::size_t index, Random& /*random*/) {
               return calls->at(index);
             }}});
}

}  // namespace pixoracle
