// Pixel formats, and views of 8-bit images in the caller's memory.
#ifndef PIXORACLE_IMAGE_H_
#define PIXORACLE_IMAGE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace pixoracle {

// The largest image that is scaled or read from a file.
inline constexpr int kMaxSide = 1 << 20;
inline constexpr int kMaxPixels = 1 << 28;

// A format without alpha reads as opaque and drops the alpha of a result. An `x` is never changed.
// The grey formats pair only with each other and `a8`, but a blend also takes `ya8` onto colours.
enum class Format : std::uint8_t {
  // Bytes, in memory order.
  rgba,
  bgra,
  argb,
  abgr,
  rgbx,
  bgrx,
  rgb,
  bgr,
  gray,
  xrgb,
  xbgr,
  ya8,  // grey, then alpha
  a8,   // alpha alone. Its colours read as 0
  // The fields of a little-endian 16-bit word, from its top bit down.
  rgb565,
  bgr565,
  argb1555,
  xrgb1555,
  argb4444,
  rgba4444,
  rgb565be,  // with its two bytes swapped
};

struct FormatLayout {
  std::string_view name;
  int bytes;                  // per pixel
  std::array<int, 4> offset;  // the byte with the top bit of red, green, blue and alpha, or -1

  [[nodiscard]] constexpr bool has_alpha() const { return offset[3] >= 0; }
};

namespace detail {
inline constexpr std::array<FormatLayout, 20> kFormatLayouts{{
    {"rgba", 4, {0, 1, 2, 3}},     {"bgra", 4, {2, 1, 0, 3}},      {"argb", 4, {1, 2, 3, 0}},
    {"abgr", 4, {3, 2, 1, 0}},     {"rgbx", 4, {0, 1, 2, -1}},     {"bgrx", 4, {2, 1, 0, -1}},
    {"rgb", 3, {0, 1, 2, -1}},     {"bgr", 3, {2, 1, 0, -1}},      {"gray", 1, {0, 0, 0, -1}},
    {"xrgb", 4, {1, 2, 3, -1}},    {"xbgr", 4, {3, 2, 1, -1}},     {"ya8", 2, {0, 0, 0, 1}},
    {"a8", 1, {-1, -1, -1, 0}},    {"rgb565", 2, {1, 1, 0, -1}},   {"bgr565", 2, {0, 1, 1, -1}},
    {"argb1555", 2, {1, 1, 0, 1}}, {"xrgb1555", 2, {1, 1, 0, -1}}, {"argb4444", 2, {1, 0, 0, 1}},
    {"rgba4444", 2, {1, 1, 0, 0}}, {"rgb565be", 2, {0, 0, 1, -1}},
}};
}  // namespace detail

constexpr const FormatLayout& layout_of(Format format) {
  return detail::kFormatLayouts.at(static_cast<std::size_t>(format));
}

// `data` needs no alignment. `stride` is the distance in bytes from a row to the next, and is
// negative for an image stored bottom-up.
struct ConstImageView {
  const std::uint8_t* data = nullptr;
  int width = 0;
  int height = 0;
  std::ptrdiff_t stride = 0;
  Format format = Format::rgba;

  [[nodiscard]] const std::uint8_t* row(int y) const { return data + y * stride; }
};

struct ImageView {
  std::uint8_t* data = nullptr;
  int width = 0;
  int height = 0;
  std::ptrdiff_t stride = 0;
  Format format = Format::rgba;

  [[nodiscard]] std::uint8_t* row(int y) const { return data + y * stride; }
  operator ConstImageView() const { return {data, width, height, stride, format}; }
};

}  // namespace pixoracle

#endif  // PIXORACLE_IMAGE_H_
