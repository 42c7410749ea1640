// One image that a scale samples: the source, or one of the two mipmap levels that it mixes.
#pragma once

#include "optimized/scale/axis.h"

namespace pixoracle::optimized {

struct Layer {
  ConstImageView image;
  Axis across;
  Axis down;
  Wide share = 1;  // of the sum of all layers' shares

  [[nodiscard]] bool only_picks() const {
    return across.filter == Filter::nearest && down.filter == Filter::nearest;
  }
};

}  // namespace pixoracle::optimized
