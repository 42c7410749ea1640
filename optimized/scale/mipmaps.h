// The one or two mipmap levels that suit the zoom of a `trilinear` scale.
#pragma once

#include "optimized/scale/layer.h"
#include "optimized/targets.h"

namespace pixoracle::optimized {

struct Mipmaps {
  Mipmaps(const Target& target, const Layer& source, const Scale& how);

  std::vector<Layer> layers;
  std::array<std::vector<std::uint8_t>, 2> pixels;  // of those that are not the source
};

}  // namespace pixoracle::optimized
