// What can be said only of a whole run, whether it ran in one piece or was merged.
#pragma once

#include "oracle/results/result.h"

namespace pixoracle {

// How the notice starts of a kernel that was too slow for the largest images.
inline constexpr std::string_view kTooLargeNotice = "images from this size on were not judged";

// Without a count, which would differ from shard to shard.
inline std::string declined_notice(const std::string& part) {
  return "the kernel declined some images of " + part + ", which were not judged";
}

// Ranks formulas and adds notices. Throws std::invalid_argument if an entry judged nothing.
void conclude(Result& result);

}  // namespace pixoracle
