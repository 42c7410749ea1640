// RapidCheck's part: seeded calls for a kernel, and simpler forms of one that fails.
#pragma once

#include <functional>
#include <vector>

#include "oracle/judging/probe.h"

namespace pixoracle {

// Small ones first. There are fewer where the user named large sizes.
std::vector<OwnedCall> generate_calls(const Probe& probe, std::uint64_t seed);

OwnedCall shrink(OwnedCall call, const std::function<bool(const OwnedCall&)>& fails, int tries);

}  // namespace pixoracle
