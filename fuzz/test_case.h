// A failing call as C that a test can hold.
#pragma once

#include <string>

#include "oracle/judging/probe.h"

namespace pixoracle {

// It calls `kernel`, with the signature of --symbol, and asserts the expected level of one sample.
// Empty if the images are too large to paste.
std::string test_case_of(const Probe& probe, const Judged& judged, std::size_t sample);

}  // namespace pixoracle
