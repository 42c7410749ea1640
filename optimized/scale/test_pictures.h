// Pictures for the scalers' tests.
#pragma once

#include <random>
#include <vector>

#include "model/pixel.h"

namespace pixoracle {

struct Picture {
  int width;
  int height;
  Format format;
  std::vector<std::uint8_t> bytes =
      std::vector<std::uint8_t>(static_cast<std::size_t>(width) * height * layout_of(format).bytes);

  ImageView view() {
    return {bytes.data(), width, height, std::ptrdiff_t{width} * layout_of(format).bytes, format};
  }
};

// Bands of noise, of the extremes that round worst, of stripes that tie, and of low alpha. The
// last is noise again, with clear stretches.
inline Picture banded(int width, int height, Format format, std::mt19937& random) {
  Picture picture{width, height, format};
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      Pixel pixel = std::bit_cast<Pixel>(static_cast<std::uint32_t>(random()));
      const int band = 5 * y / height;
      for (std::uint8_t& level : pixel)
        level = band == 1 ? level | 0xF8 : band == 2 ? 101 + y % 2 : level;
      if (band == 2 || band == 3) pixel[kAlpha] = band == 2 ? 255 : pixel[kAlpha] % 3;
      if (band == 4 && x / 40 % 2 == 0) pixel[kAlpha] = 0;
      set_pixel(picture.view(), x, y, pixel);
    }
  }
  return picture;
}

}  // namespace pixoracle
