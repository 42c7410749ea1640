// One pixel as red, green, blue and alpha, whatever its format in memory. Its levels are the stored
// numbers, so those of a 5-bit channel end at 31.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "model/formats.h"

namespace pixoracle {

using Pixel = std::array<std::uint8_t, 4>;
inline constexpr Pixel kAllOnes{255, 255, 255, 255};

inline std::uint8_t to_byte(auto level) { return static_cast<std::uint8_t>(level); }

inline Pixel tops_of(const FormatInfo& format) {
  return {to_byte(format.top(0)), to_byte(format.top(1)), to_byte(format.top(2)),
          to_byte(format.top(kAlpha))};
}

// A missing colour is 0, and a missing alpha 255.
inline Pixel load_pixel(const std::uint8_t* row, int x, const FormatInfo& format) {
  const std::uint8_t* bytes = row + std::ptrdiff_t{x} * format.bytes;
  if (format.is_bytewise()) [[likely]] {
    const auto byte = [&](std::size_t i) { return bytes[format.channels[i].shift >> 3]; };
    return {byte(0), byte(1), byte(2), format.has_alpha() ? byte(kAlpha) : std::uint8_t{255}};
  }
  if (!format.has_colour()) return {0, 0, 0, bytes[0]};
  const int word = format.is_big_endian ? bytes[0] << 8 | bytes[1] : bytes[1] << 8 | bytes[0];
  const auto field = [&](std::size_t i) {
    return to_byte(word >> format.channels[i].shift & format.top(i));
  };
  return {field(0), field(1), field(2), format.has_alpha() ? field(kAlpha) : std::uint8_t{255}};
}

// Grey takes the red value. A narrow channel takes the low bits, so 255 becomes its top level.
inline void store_pixel(std::uint8_t* row, int x, const FormatInfo& format, const Pixel& pixel) {
  std::uint8_t* bytes = row + std::ptrdiff_t{x} * format.bytes;
  if (format.is_bytewise()) [[likely]] {
    const auto store = [&](std::size_t i) { bytes[format.channels[i].shift >> 3] = pixel[i]; };
    if (format.has_alpha()) store(kAlpha);
    store(2), store(1), store(0);
  } else if (!format.has_colour()) {
    bytes[0] = pixel[kAlpha];
  } else {
    const int low = format.is_big_endian ? 1 : 0;
    int word = bytes[1 - low] << 8 | bytes[low];
    for (std::size_t i = 0; i < pixel.size(); ++i) {
      const auto [shift, width] = format.channels[i];
      word ^= (word ^ pixel[i] << shift) & ((1 << width) - 1) << shift;
    }
    bytes[low] = to_byte(word);
    bytes[1 - low] = to_byte(word >> 8);
  }
}

inline Pixel pixel_at(const ConstImageView& image, int x, int y) {
  return load_pixel(image.row(y), x, info_of(image.format));
}

// A mask's level for each channel.
inline Pixel mask_at(const ConstImageView& mask, int x, int y) {
  if (mask.format != Format::a8) return pixel_at(mask, x, y);
  const std::uint8_t level = mask.row(y)[x];
  return {level, level, level, level};
}

inline void set_pixel(const ImageView& image, int x, int y, const Pixel& pixel) {
  store_pixel(image.row(y), x, info_of(image.format), pixel);
}

}  // namespace pixoracle
