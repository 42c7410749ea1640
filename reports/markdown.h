// A summary for a pull request: the verdict, and what failed or changed.
#pragma once

#include <string>

#include "oracle/results/result.h"

namespace pixoracle {

inline constexpr std::string_view kMarkdownMark = "<!-- pixoracle -->";

std::string to_markdown(const Result& result);

}  // namespace pixoracle
