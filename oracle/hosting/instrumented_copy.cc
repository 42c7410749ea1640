#include "oracle/hosting/instrumented_copy.h"

#include <dlfcn.h>

namespace pixoracle {

Subject InstrumentedCopy::twin_of(const Subject& ordinary,
                                  const std::function<void(Trace&, std::uint8_t*)>& on_load) const {
  const auto prepare = [on_load](void* library) {
    auto* trace = static_cast<Trace*>(dlsym(library, kTraceSymbol));
    if (trace == nullptr) throw std::runtime_error("the instrumented copy exports no trace");
    on_load(*trace, reinterpret_cast<std::uint8_t*>(trace + 1));
  };
  Subject twin = ordinary;
  twin.instrumented = nullptr;
  connect_to(twin, library_source(build_->library, prepare), kernel_);
  return twin;
}

}  // namespace pixoracle
