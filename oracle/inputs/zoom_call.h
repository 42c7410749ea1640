// One call of a scaler, from its sizes and what its source holds.
#pragma once

#include "oracle/subjects/job.h"
#include "oracle/support/owned_call.h"
#include "oracle/support/random.h"

namespace pixoracle {

// White makes the largest sums. Opaque images and patches may each have a path of their own.
enum Filling : std::uint8_t { kNoise, kWhite, kDither, kOpaqueNoise, kPatches, kFlat, kFillings };

struct Zoom {
  Size from;
  Size to;
  Filling filling;
};

// Both choose a placement at random.
OwnedCall call_for(const Job& job, Image src, Image dst, Random& random);
OwnedCall call_for(const Job& job, const Zoom& zoom, Random& random);

}  // namespace pixoracle
