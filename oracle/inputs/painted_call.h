// One call of a blend with painted images, at any opacity and address that the job allows.
#pragma once

#include "oracle/inputs/looks.h"
#include "oracle/subjects/job.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {

bool varies_opacity(const Job& job);
int any_opacity(const Job& job, Random& random);
// Aligned, against the guard after it, or anywhere; with packed rows or not.
void place_anywhere(OwnedCall& call, Random& random);
// In the job's formats or, one time in three, in others that it leaves open. It may not yet be
// valid for the op.
OwnedCall painted(const Job& job, Look above, Look below, Size size, Random& random);

}  // namespace pixoracle
