// Input images for programs that only take files.
#pragma once

#include "oracle/inputs/blend_tuples.h"

namespace pixoracle {

struct Vectors {
  Image src;
  std::optional<Image> dst;
  std::string covers;
  std::optional<Image> mask{};
};

// At one opacity. Each channel holds the whole domain up to 2^24 tuples, and a grid past that.
Vectors blend_vectors(const BlendDomain& blend);

// Panels of noise, steps, checkers, low alpha and ties.
Vectors scale_vectors(Format format, bool premultiplied, std::uint64_t seed);

}  // namespace pixoracle
