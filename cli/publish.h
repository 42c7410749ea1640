// From a result to the files, the output and the exit status that the flags ask for.
#pragma once

#include "cli/arguments.h"
#include "oracle/gate/baseline.h"
#include "oracle/results/settings.h"

namespace pixoracle {

class Publisher {
 public:
  // Throws now, rather than after a long run, if a file cannot be read or written.
  explicit Publisher(const Arguments& arguments);

  // Likewise, if the baseline is of other settings.
  void expect(const Settings& settings) const;

  [[nodiscard]] int publish(Result result) const;

 private:
  const Arguments& arguments_;
  std::optional<Baseline> baseline_;  // none yet, before the first --update-baseline
};

}  // namespace pixoracle
