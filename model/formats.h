// The pixel formats.
#pragma once

#include <algorithm>
#include <bit>

#include <pixoracle/image.h>
#include <pixoracle/subject.h>

#include "model/table.h"

namespace pixoracle {

// Channels are numbered red, green, blue, alpha.
inline constexpr std::size_t kAlpha = 3;

// A channel's bits within a pixel that is read as one number.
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
  bool is_big_endian = false;

  [[nodiscard]] constexpr bool has_alpha() const { return channels[kAlpha].width > 0; }
  [[nodiscard]] constexpr bool has_colour() const { return channels[0].width > 0; }
  [[nodiscard]] constexpr bool is_grey() const {
    return has_colour() && channels[0].shift == channels[1].shift;
  }
  // Whether it has colours, and every channel is a byte.
  [[nodiscard]] constexpr bool is_bytewise() const { return channels[0].width == 8; }
  [[nodiscard]] constexpr bool is_narrow() const { return has_colour() && !is_bytewise(); }
  // The level that stands for 1. A missing channel is read as a byte.
  [[nodiscard]] constexpr int top(std::size_t channel) const {
    return channels[channel].width == 0 ? 255 : (1 << channels[channel].width) - 1;
  }
  // The bits that those channels have in a pixel that is read as a little-endian number.
  [[nodiscard]] constexpr std::uint32_t bits_of(unsigned channel_set) const {
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < channels.size(); ++i)
      bits |= (channel_set >> i & 1) * ((1U << channels[i].width) - 1) << channels[i].shift;
    return is_big_endian ? (bits << 8 | bits >> 8) & 0xFFFF : bits;
  }
  // The byte with bits that no channel uses, or -1, and those bits within it.
  [[nodiscard]] constexpr int x_byte() const {
    const int first = std::countr_one(bits_of(15)) / 8;
    return first < bytes ? first : -1;
  }
  [[nodiscard]] constexpr std::uint8_t x_bits() const {
    const int byte = x_byte();
    return static_cast<std::uint8_t>(byte < 0 ? 0U : ~std::uint64_t{bits_of(15)} >> (8 * byte));
  }
  // The byte that has the channel's top bit. -1 where it is missing.
  [[nodiscard]] constexpr int byte_of(std::size_t channel) const {
    const auto [shift, width] = channels[channel];
    return width == 0 ? -1 : (shift + width - 1) >> 3 ^ (is_big_endian ? 1 : 0);
  }
};

// clang-format off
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
    {Format::xrgb, PIXORACLE_FORMAT_XRGB, 2, "xrgb", 4, {{{8, 8}, {16, 8}, {24, 8}}}},
    {Format::xbgr, PIXORACLE_FORMAT_XBGR, 2, "xbgr", 4, {{{24, 8}, {16, 8}, {8, 8}}}},
    {Format::ya8, PIXORACLE_FORMAT_YA8, 2, "ya8", 2, {{{0, 8}, {0, 8}, {0, 8}, {8, 8}}}},
    {Format::a8, PIXORACLE_FORMAT_A8, 2, "a8", 1, {{{}, {}, {}, {0, 8}}}},
    {Format::rgb565, PIXORACLE_FORMAT_RGB565, 2, "rgb565", 2, {{{11, 5}, {5, 6}, {0, 5}}}},
    {Format::bgr565, PIXORACLE_FORMAT_BGR565, 2, "bgr565", 2, {{{0, 5}, {5, 6}, {11, 5}}}},
    {Format::argb1555, PIXORACLE_FORMAT_ARGB1555, 2, "argb1555", 2, {{{10, 5}, {5, 5}, {0, 5}, {15, 1}}}},
    {Format::xrgb1555, PIXORACLE_FORMAT_XRGB1555, 2, "xrgb1555", 2, {{{10, 5}, {5, 5}, {0, 5}}}},
    {Format::argb4444, PIXORACLE_FORMAT_ARGB4444, 2, "argb4444", 2, {{{8, 4}, {4, 4}, {0, 4}, {12, 4}}}},
    {Format::rgba4444, PIXORACLE_FORMAT_RGBA4444, 2, "rgba4444", 2, {{{12, 4}, {8, 4}, {4, 4}, {0, 4}}}},
    {Format::rgb565be, PIXORACLE_FORMAT_RGB565BE, 2, "rgb565be", 2, {{{11, 5}, {5, 6}, {0, 5}}}, true},
});
// clang-format on
static_assert(is_whole_table<Format>(9));

static_assert(std::ranges::all_of(kTable<Format>,
                                  [](const FormatInfo& format) {
                                    const FormatLayout& layout = layout_of(format.id);
                                    for (std::size_t i = 0; i < format.channels.size(); ++i) {
                                      if (layout.offset[i] != format.byte_of(i)) return false;
                                    }
                                    return layout.name == format.name &&
                                           layout.bytes == format.bytes;
                                  }),
              "The public layout_of() must agree with the table.");

// A grey format stores its level as red.
constexpr std::size_t colour_count(Format format) {
  return info_of(format).is_grey() ? 1 : info_of(format).has_colour() ? 3 : 0;
}

struct FormatPair {
  Format src = Format::rgba;
  Format dst = Format::rgba;
  static constexpr const char* kRule =
      "the format gray pairs only with gray, ya8 and a8, and no colour can be stored in ya8";

  // For a blend. A scale has further rules.
  [[nodiscard]] constexpr bool is_legal() const {
    return colour_count(src) == colour_count(dst) || colour_count(src) * colour_count(dst) == 0 ||
           src == Format::ya8;
  }
  [[nodiscard]] constexpr int since() const {
    return std::max(info_of(src).since, info_of(dst).since);
  }
  [[nodiscard]] constexpr bool is_narrow() const {
    return info_of(src).is_narrow() || info_of(dst).is_narrow();
  }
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
