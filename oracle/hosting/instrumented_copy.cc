#include "oracle/hosting/instrumented_copy.h"

#include <dlfcn.h>

namespace pixoracle {

Subject InstrumentedCopy::twin_of(const Subject& ordinary,
                                  const std::function<void(Trace&, std::uint8_t*)>& on_load) const {
  const auto prepare = [build = build_, on_load](void* library) {
    auto* trace = static_cast<Trace*>(dlsym(library, kTraceSymbol));
    if (trace == nullptr) throw std::runtime_error("the instrumented copy exports no trace");
    auto* probes = reinterpret_cast<std::uint8_t*>(trace + 1);
    for (const Comparison& comparison : build->map.comparisons) probes[comparison.mute] = 1;
    on_load(*trace, probes);
  };
  Subject twin = ordinary;
  twin.instrumented = nullptr;
  connect_to(twin, library_source(build_->library, prepare), kernel_);
  return twin;
}

}  // namespace pixoracle
