// A report as one HTML file that needs no other, no network and, but for the zoom, no script.
#pragma once

#include <string>

#include "oracle/results/result.h"

namespace pixoracle {

// It shows no timings, so a merged run gives the same bytes as a whole one.
std::string html_page(const Result& result);

}  // namespace pixoracle
