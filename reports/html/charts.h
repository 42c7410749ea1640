// Histograms and drift, as figures that need no script. Each is empty where there is no data.
#pragma once

#include <string>

#include "oracle/results/result.h"

namespace pixoracle::html {

// Every counted sample, by `got - expected`.
std::string level_histograms(const Entry& entry);

// In fractions of a level: the diagnosis's sample or, without one, the closeup's pixels.
std::string fine_histogram(const Entry& entry);

std::string drift_chart(const Entry& entry);

}  // namespace pixoracle::html
