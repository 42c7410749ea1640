// A scaler that is given a step in 16.16 and no sizes, as pixman is. Its caller has to round the
// ratio of the sizes, and the kernel is not to blame for that.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "oracle/subjects/subject.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {

// What such a kernel declares under `takes`.
inline constexpr const char* kFixedStep = "fixed_step";

// The scale that the kernel is really asked for, and so is judged against.
inline Scale scale_given_to(const Subject& subject, const OwnedCall& call) {
  Scale how = *call.how.scale();
  if (!subject.takes.contains(kFixedStep)) return how;
  const auto zoom = [](int from, int to) -> Fraction {
    constexpr std::int64_t kOne = 65536;
    const std::int64_t step =
        std::clamp<std::int64_t>((2 * kOne * from + to) / (std::int64_t{2} * to), 1, INT32_MAX);
    const std::int64_t common = std::gcd(kOne, step);
    return {static_cast<std::int32_t>(kOne / common), static_cast<std::int32_t>(step / common)};
  };
  how.zoom = {zoom(call.src.width(), call.dst.width()), zoom(call.src.height(), call.dst.height())};
  return how;
}

}  // namespace pixoracle
