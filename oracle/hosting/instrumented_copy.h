// One kernel of an instrumented build. It shows which branches a call takes, and is never judged.
#pragma once

#include "oracle/hosting/instrumented_build.h"

namespace pixoracle {

class InstrumentedCopy {
 public:
  InstrumentedCopy(std::shared_ptr<const InstrumentedBuild> build, int kernel)
      : build_(std::move(build)), kernel_(kernel) {}

  [[nodiscard]] const CodeMap& map() const { return build_->map; }
  [[nodiscard]] const std::string& shortfall() const { return build_->shortfall; }

  // The ordinary kernel's twin, for a child process. Each thread loads the copy afresh, and gives
  // its trace and its probes to `on_load`.
  [[nodiscard]] Subject twin_of(const Subject& ordinary,
                                const std::function<void(Trace&, std::uint8_t*)>& on_load) const;

 private:
  std::shared_ptr<const InstrumentedBuild> build_;
  int kernel_;
};

}  // namespace pixoracle
