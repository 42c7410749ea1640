// The reference's values for a call, as they are shown and fitted.
#pragma once

#include <vector>

#include "oracle/results/result.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {

// Four values for each pixel of a window of the output, in double: good for fitting and showing,
// not for a verdict.
std::vector<double> estimated_values(const OwnedCall& call, const Rect& window);
std::vector<double> estimated_values(const OwnedCall& call);

// Of the output's window around one pixel. `alpha_judged` is the entry's.
Closeup closeup_of(const OwnedCall& call, int x, int y, bool alpha_judged,
                   const Contract& contract);

// The window of an image that a closeup around that pixel has.
Rect closeup_window(const Image& image, int x, int y, int side = Closeup::kSide);

}  // namespace pixoracle
