// Finds what part of the source an output shows. The mean of each column of a crop follows that of
// the source's column, so each axis can be searched alone.
#pragma once

#include "oracle/identify/parameter_fit.h"

namespace pixoracle {

// The likeliest few along one axis, to a fraction of a pixel. They span at least 12 source pixels,
// and a twelfth of the source.
std::vector<Window> likely_windows(const Observation& seen, bool vertical);

}  // namespace pixoracle
