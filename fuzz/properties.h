// The properties. Each is tried only where it holds for the op, and is broken only by a result
// that is past the contract, so none asks more of a kernel than the user did.
#pragma once

#include <span>

#include "oracle/diagnosis/diagnose.h"

namespace pixoracle {

// Whether a property is also tried on the smallest failure of the other parts. It was chosen for
// the job's options, and need not hold at those of another part.
enum class OnSmallest : std::uint8_t { never, at_own_options, always };

struct Property {
  const char* name;
  bool (*holds_for)(const Probe& probe);
  // Makes of any call one that the property speaks of, and runs that.
  std::optional<Violation> (*test)(const Probe& probe, OwnedCall call);
  Meaning meaning{};
  OnSmallest on_smallest = OnSmallest::at_own_options;
};

// Agreement with the reference comes first.
std::span<const Property> properties();

}  // namespace pixoracle
