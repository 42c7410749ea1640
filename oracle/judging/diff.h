// Judges one image against another, whose bytes are taken as the exact values.
#pragma once

#include "oracle/results/result.h"

namespace pixoracle {

// The images have one size and one format.
Entry diff_images(const Image& expected, const Image& actual, const Contract& contract);

}  // namespace pixoracle
