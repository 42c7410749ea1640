// A line of the driver's own: zeroed, aligned to a cache line, and with spare pixels at its end.
#pragma once

#include <cstddef>
#include <vector>

#include "optimized/scale/kernels.h"

namespace pixoracle::optimized {

// `multiple` is a power of two.
inline std::size_t rounded_up(std::size_t count, std::size_t multiple) {
  return (count + multiple - 1) & ~(multiple - 1);
}

// For a prefetch from one buffer into another.
inline std::ptrdiff_t bytes_from(const void* place, const void* other) {
  return static_cast<std::ptrdiff_t>(reinterpret_cast<std::uintptr_t>(other) -
                                     reinterpret_cast<std::uintptr_t>(place));
}

template <class Value, std::size_t kPerPixel = 4>
class LineBuffer {
 public:
  explicit LineBuffer(std::size_t pixels)
      : storage_((pixels + kSparePixels) * kPerPixel + kAlignment / sizeof(Value)) {}

  Value* data() {
    const std::size_t past = reinterpret_cast<std::uintptr_t>(storage_.data()) % kAlignment;
    return storage_.data() + (kAlignment - past) / sizeof(Value);
  }

 private:
  static constexpr std::size_t kAlignment = 64;

  std::vector<Value> storage_;
};

}  // namespace pixoracle::optimized
