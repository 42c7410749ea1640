// Holds a run to a baseline: only what got worse fails.
#pragma once

#include "oracle/gate/baseline.h"

namespace pixoracle {

// Throws std::invalid_argument for another effort or seed, whose counts would not be alike.
void require_alike(const Baseline& baseline, Effort effort, std::uint64_t seed);

// Throws as the above does, and for another contract.
std::vector<Gate::Item> compare_with(const Baseline& baseline, const Result& result,
                                     bool records_new_ones);

// The baseline with this run's entries, without those that vanished, and with all the others.
// Throws std::invalid_argument for a kernel that crashed or hung.
Baseline updated(Baseline baseline, const Result& result, const std::vector<Gate::Item>& items);

}  // namespace pixoracle
