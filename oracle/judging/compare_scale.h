// Judges an image that some program scaled.
#pragma once

#include "oracle/results/result.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {

// `actual` has the size and the format of the case's destination, and goes into the entry.
Entry compare_scale(const OwnedCall& call, Image actual, const Settings& settings);

// To the images of an entry that compare_scale() made.
void add_closeup(const OwnedCall& call, const Contract& contract, Entry& entry);

// Says what may mislead in a user's files, and throws if they leave nothing to judge.
void add_notices(const OwnedCall& call, Entry& entry);

}  // namespace pixoracle
