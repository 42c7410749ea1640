// Signed differences as pictures: 128 + gain * (actual - expected), so mid-grey is no error.
#pragma once

#include "oracle/results/result.h"

namespace pixoracle {

struct DiffImage {
  Image image;
  int gain = 1;
  int largest = 0;  // difference, in size

  [[nodiscard]] std::string legend() const;
};

// Each channel of the picture shows the same channel's difference.
DiffImage colour_diff(const ImagePair& images);
DiffImage alpha_diff(const ImagePair& images);

}  // namespace pixoracle
