// The blends of pixman, libyuv, Qt, SDL, OpenCV and gdk-pixbuf, set up for one pair of images.
#pragma once

#include <pixoracle/blend.h>

#include "benchmarks/peer_scalers.h"

namespace pixoracle {

// Those that have the op at that opacity, for pixels of four bytes with alpha last. A peer counts
// even if it rounds otherwise, swaps red and blue, or leaves out the result's alpha.
std::vector<Peer> peers_for(const ImageView& dst, const ImageView& src, Blend how);

}  // namespace pixoracle
