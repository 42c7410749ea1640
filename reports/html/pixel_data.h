// The numbers behind a closeup, for the read-out. A script cannot take them from the pictures,
// because a canvas premultiplies its pixels.
#pragma once

#include <string>

#include "oracle/results/result.h"

namespace pixoracle::html {

// Base64 of a zlib stream of series, in the order in which pixel_data.js reads them. A series is
// its length, how often it was differenced, and its values, one channel after another. Each number
// is a zigzag varint.
std::string pixel_data(const ImagePair& images);

}  // namespace pixoracle::html
