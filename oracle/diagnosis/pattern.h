// Puts into words where in their rows some pixels lie.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace pixoracle {

struct Place {
  int width;
  int x;
  bool is_odd;
};

// "only the last width % 8 pixels", for the tail, body or lane of a vector loop that holds all the
// odd places, and mostly those.
std::optional<std::string> vector_pattern(const std::vector<Place>& places);

// That, or else the lanes, the widths or the count of the odd places.
std::string any_pattern(const std::vector<Place>& places);

}  // namespace pixoracle
