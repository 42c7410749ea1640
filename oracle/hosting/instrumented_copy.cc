#include "oracle/hosting/instrumented_copy.h"

#include <dlfcn.h>

namespace pixoracle {

Subject InstrumentedCopy::twin_of(const Subject& ordinary,
                                  const std::function<void(Trace&, std::uint8_t*)>& on_load) const {
  const auto prepare = [build = build_, on_load](void* library) {
    auto* trace = static_cast<Trace*>(dlsym(library, kTraceSymbol));
    if (trace == nullptr) throw std::runtime_error("the instrumented copy exports no trace");
    auto* probes = reinterpret_cast<std::uint8_t*>(trace + 1);
    // What has only run while the library was loaded may belong to any of its kernels.
    for (const Branch& branch : build->map.branches) probes[branch.block] = 0;
    on_load(*trace, probes);
  };
  Subject twin = ordinary;
  twin.instrumented = nullptr;
  twin.after_call = nullptr;
  connect_to(twin, library_source(build_->library, prepare, build_->linked), kernel_);
  return twin;
}

}  // namespace pixoracle
