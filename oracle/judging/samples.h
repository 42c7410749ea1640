// The fixed, ordinary inputs that arithmetic and conventions are fitted to.
#pragma once

#include "oracle/judging/probe.h"

namespace pixoracle {

// Long rows for a blend, of which the first half are premultiplied, so that any op takes them. For
// a scaler, a reduction and an enlargement of noise that no filter's ringing takes past 0 or 255,
// each with and without alpha.
std::vector<OwnedCall> ordinary_calls(const Probe& probe);

// Without those that the kernel declines.
std::vector<Judged> judge_all(const Probe& probe, const std::vector<OwnedCall>& calls);

}  // namespace pixoracle
