// Builds a second copy of a user's source, with the probes of probes.h.
#pragma once

#include <memory>

#include "oracle/hosting/compiler.h"
#include "oracle/hosting/probes.h"

namespace pixoracle {

struct InstrumentedBuild {
  std::shared_ptr<const TemporaryFolder> folder;
  std::string library;  // empty if there is none
  CodeMap map;
  // Why there is none, or why its map is not that of the whole kernel.
  std::string shortfall;
  Words linked{};  // as in the Build
};

// Prints nothing and throws nothing, and may run beside compile() on another thread.
InstrumentedBuild build_instrumented(const Build& build, const Toolchain& toolchain,
                                     std::shared_ptr<const TemporaryFolder> folder);

}  // namespace pixoracle
