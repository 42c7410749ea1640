// One pixel as red, green, blue and alpha, whatever its format in memory.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "model/formats.h"

namespace pixoracle {

using Pixel = std::array<std::uint8_t, 4>;

inline std::uint8_t to_byte(auto level) { return static_cast<std::uint8_t>(level); }

inline Pixel load_pixel(const std::uint8_t* row, int x, const FormatInfo& format) {
  const std::uint8_t* bytes = row + std::ptrdiff_t{x} * format.bytes;
  const auto byte = [&](std::size_t channel) { return bytes[format.channels[channel].shift >> 3]; };
  return {byte(0), byte(1), byte(2), format.has_alpha() ? byte(kAlpha) : std::uint8_t{255}};
}

// Gray takes the red value.
inline void store_pixel(std::uint8_t* row, int x, const FormatInfo& format, const Pixel& pixel) {
  std::uint8_t* bytes = row + std::ptrdiff_t{x} * format.bytes;
  const auto store = [&](std::size_t channel) {
    bytes[format.channels[channel].shift >> 3] = pixel[channel];
  };
  if (format.has_alpha()) store(kAlpha);
  store(2), store(1), store(0);
}

inline Pixel pixel_at(const ConstImageView& image, int x, int y) {
  return load_pixel(image.row(y), x, info_of(image.format));
}

inline void set_pixel(const ImageView& image, int x, int y, const Pixel& pixel) {
  store_pixel(image.row(y), x, info_of(image.format), pixel);
}

}  // namespace pixoracle
