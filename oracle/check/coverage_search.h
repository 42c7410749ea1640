// Decides what to try on an instrumented copy, and for how long.
#pragma once

#include "oracle/check/coverage_trials.h"

namespace pixoracle {

// It is bounded by counted work and not by the clock, so it finds the same on any machine.
void search(const CallMaker& maker, const Settings& settings, std::span<std::uint8_t> passed,
            Discoveries& discoveries);

}  // namespace pixoracle
