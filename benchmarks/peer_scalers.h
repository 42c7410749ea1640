// The scalers of libyuv, OpenCV, libswscale and zimg, set up for one pair of images.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "oracle/support/image.h"

namespace pixoracle {

// An image whose rows are aligned and padded as video code likes them.
struct Frame {
  Frame(Size size, Format format);

  std::shared_ptr<std::uint8_t> bytes;
  ImageView view;
};

struct Peer {
  const char* name;
  std::function<void()> run;
};

// Those that have the filter for `gray`, `rgb` or `rgba`. `bilinear` is not antialiased, and
// `cubic` and `lanczos` are. Any cubic counts, and OpenCV's Lanczos of four lobes.
std::vector<Peer> peers_for(const ImageView& dst, const ImageView& src, Filter filter);

}  // namespace pixoracle
