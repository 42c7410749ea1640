// The pixel formats.
#pragma once

#include <algorithm>

#include <pixoracle/image.h>
#include <pixoracle/subject.h>

#include "model/table.h"

namespace pixoracle {

// Channels are numbered red, green, blue, alpha.
inline constexpr std::size_t kAlpha = 3;

// A channel's bits within a pixel that is read as a little-endian number.
struct Bits {
  int shift = 0;
  int width = 0;  // 0 where the format lacks the channel
};

struct FormatInfo {
  Format id;
  pixoracle_format c_value;
  int since;
  std::string_view name;
  int bytes;
  std::array<Bits, 4> channels;  // the colours of a grey format share their bits

  [[nodiscard]] constexpr bool has_alpha() const { return channels[kAlpha].width > 0; }
  [[nodiscard]] constexpr bool is_grey() const { return channels[0].shift == channels[1].shift; }
  // The byte that no channel uses, if there is one: the sum of 0 to 3, less the colours' bytes.
  [[nodiscard]] constexpr int x_byte() const {
    return bytes == 4 && !has_alpha() ? 6 - byte_of(0) - byte_of(1) - byte_of(2) : -1;
  }
  // For a channel that is a whole byte. -1 where it is missing.
  [[nodiscard]] constexpr int byte_of(std::size_t channel) const {
    return channels[channel].width == 0 ? -1 : channels[channel].shift >> 3;
  }
};

template <>
inline constexpr auto kTable<Format> = std::to_array<FormatInfo>({
    {Format::rgba, PIXORACLE_FORMAT_RGBA, 1, "rgba", 4, {{{0, 8}, {8, 8}, {16, 8}, {24, 8}}}},
    {Format::bgra, PIXORACLE_FORMAT_BGRA, 1, "bgra", 4, {{{16, 8}, {8, 8}, {0, 8}, {24, 8}}}},
    {Format::argb, PIXORACLE_FORMAT_ARGB, 1, "argb", 4, {{{8, 8}, {16, 8}, {24, 8}, {0, 8}}}},
    {Format::abgr, PIXORACLE_FORMAT_ABGR, 1, "abgr", 4, {{{24, 8}, {16, 8}, {8, 8}, {0, 8}}}},
    {Format::rgbx, PIXORACLE_FORMAT_RGBX, 1, "rgbx", 4, {{{0, 8}, {8, 8}, {16, 8}}}},
    {Format::bgrx, PIXORACLE_FORMAT_BGRX, 1, "bgrx", 4, {{{16, 8}, {8, 8}, {0, 8}}}},
    {Format::rgb, PIXORACLE_FORMAT_RGB, 1, "rgb", 3, {{{0, 8}, {8, 8}, {16, 8}}}},
    {Format::bgr, PIXORACLE_FORMAT_BGR, 1, "bgr", 3, {{{16, 8}, {8, 8}, {0, 8}}}},
    {Format::gray, PIXORACLE_FORMAT_GRAY, 1, "gray", 1, {{{0, 8}, {0, 8}, {0, 8}}}},
});
static_assert(is_whole_table<Format>(9));

static_assert(
    std::ranges::all_of(kTable<Format>,
                        [](const FormatInfo& format) {
                          const FormatLayout& layout = layout_of(format.id);
                          for (std::size_t i = 0; i < format.channels.size(); ++i) {
                            const auto [shift, width] = format.channels[i];
                            if (shift % 8 != 0 || (width != 0 && width != 8) ||
                                layout.offset[i] != format.byte_of(i))
                              return false;
                          }
                          return layout.name == format.name && layout.bytes == format.bytes;
                        }),
    "The public layout_of() must agree with the table. The kernels and model/pixel.h move whole "
    "bytes, so they need work before a narrower channel can be added.");

// A grey format stores its level as red.
constexpr std::size_t colour_count(Format format) { return info_of(format).is_grey() ? 1 : 3; }

struct FormatPair {
  Format src = Format::rgba;
  Format dst = Format::rgba;

  [[nodiscard]] constexpr bool is_legal() const { return colour_count(src) == colour_count(dst); }
  bool operator==(const FormatPair&) const = default;
};

// Grey pairs come first.
inline std::vector<FormatPair> all_format_pairs(int version = kAnyVersion) {
  std::vector<FormatPair> pairs;
  for (const Format src : values_of<Format>(version)) {
    for (const Format dst : values_of<Format>(version)) {
      if (FormatPair{src, dst}.is_legal())
        pairs.insert(info_of(src).is_grey() ? pairs.begin() : pairs.end(), {src, dst});
    }
  }
  return pairs;
}

}  // namespace pixoracle
