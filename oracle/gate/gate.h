// Holds a run to a baseline: only what got worse fails.
#pragma once

#include "oracle/gate/baseline.h"

namespace pixoracle {

// Throws std::invalid_argument for another effort or seed, whose counts would not be alike.
void require_alike(const Baseline& baseline, Effort effort, std::uint64_t seed);

// Throws std::invalid_argument if no entry has a digest, so that nothing could be frozen.
void require_digests(const Baseline& baseline);

enum class GateMode : std::uint8_t { plain, frozen, updating };

// Throws as require_alike() does, for another contract, for shards that are older than the
// baseline, and for an entry that cannot be frozen.
std::vector<Gate::Item> compare_with(const Baseline& baseline, const Result& result, GateMode mode);

// The baseline with this run's entries, without those that vanished, and with all the others.
// Throws std::invalid_argument for a kernel that stopped early, and so has no counts.
Baseline updated(Baseline baseline, const Result& result, const std::vector<Gate::Item>& items);

}  // namespace pixoracle
