// An image that owns its pixels, in rows without padding.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <pixoracle/image.h>
#include <pixoracle/scale.h>

#include "model/pixel.h"

namespace pixoracle {

struct Size {
  int width = 1;
  int height = 1;

  [[nodiscard]] std::int64_t pixels() const { return std::int64_t{width} * height; }
  [[nodiscard]] std::string text() const {
    return std::to_string(width) + "x" + std::to_string(height);
  }
  bool operator==(const Size&) const = default;
};

class Image {
 public:
  Image() = default;
  // All bytes are zero. Sizes past the limits are refused before anything is allocated.
  Image(int width, int height, Format format);

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] Format format() const { return format_; }
  [[nodiscard]] Size size() const { return {width_, height_}; }
  [[nodiscard]] std::string size_text() const { return size().text(); }

  [[nodiscard]] ImageView view() { return {bytes_.data(), width_, height_, stride(), format_}; }
  [[nodiscard]] ConstImageView view() const {
    return {bytes_.data(), width_, height_, stride(), format_};
  }
  [[nodiscard]] Pixel at(int x, int y) const { return pixel_at(view(), x, y); }
  void set(int x, int y, const Pixel& pixel) { set_pixel(view(), x, y, pixel); }

  [[nodiscard]] const std::uint8_t* bytes_at(int x, int y) const {
    return view().row(y) + std::ptrdiff_t{x} * info_of(format_).bytes;
  }
  [[nodiscard]] std::uint8_t* bytes_at(int x, int y) {
    return view().row(y) + std::ptrdiff_t{x} * info_of(format_).bytes;
  }

  bool operator==(const Image&) const = default;

 private:
  [[nodiscard]] std::ptrdiff_t stride() const {
    return std::ptrdiff_t{width_} * info_of(format_).bytes;
  }

  int width_ = 0;
  int height_ = 0;
  Format format_ = Format::rgba;
  std::vector<std::uint8_t> bytes_;
};

// A channel that gets narrower keeps its top bits, and one that gets wider its value, rounded.
Image converted(const ConstImageView& image, Format format);
// With the same stored numbers, whatever they stand for in that format.
Image relaid(const ConstImageView& image, Format format);
// From channels that end at the first levels to those that end at the second, as converted() does.
Pixel rescaled(Pixel pixel, const Pixel& from, const Pixel& to);
// Byte for byte, so with any `x` bytes.
Image copy_of(const ConstImageView& image);
// Likewise, to an image of the same size and format.
void copy_rows(const ConstImageView& from, const ImageView& to);

template <class PixelAt>
Image drawn(int width, int height, Format format, const PixelAt& pixel_at) {
  Image image(width, height, format);
  const ImageView view = image.view();
  const FormatInfo layout = info_of(format);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) store_pixel(view.row(y), x, layout, pixel_at(x, y));
  }
  return image;
}

// Each pixel replaced by what `change` makes of it.
template <class Change>
Image changed(const Image& image, const Change& change) {
  return drawn(image.width(), image.height(), image.format(),
               [&](int x, int y) { return change(image.at(x, y)); });
}

Image filled(int width, int height, Format format, const Pixel& pixel);
// With any `x` bytes.
Image cropped(const Image& image, const Rect& window);
// One of its pixels throughout, with any `x` byte.
Image repeating(const Image& image, int x, int y, Size size);
inline Pixel with_alpha(Pixel pixel, int alpha) {
  pixel[kAlpha] = to_byte(alpha);
  return pixel;
}
Image with_alpha(const Image& image, int alpha);
std::string pixel_text(const Pixel& pixel);
// The highest level of a premultiplied colour at that alpha.
inline int colour_limit(const FormatInfo& format, std::size_t channel, int alpha) {
  if (!format.is_narrow()) return alpha;
  return std::min(alpha, format.top(kAlpha)) * format.top(channel) / format.top(kAlpha);
}
// Makes any image a valid premultiplied one.
void limit_colours_to_alpha(Image& image);
inline Pixel grey(int level, int alpha = 255) {
  return {to_byte(level), to_byte(level), to_byte(level), to_byte(alpha)};
}

// Fills `total` bytes with copies of their first `done`.
void repeat_start(std::uint8_t* data, std::ptrdiff_t done, std::ptrdiff_t total);

// For strides and offsets.
constexpr std::ptrdiff_t rounded_up(std::ptrdiff_t bytes, std::ptrdiff_t multiple) {
  return (bytes + multiple - 1) / multiple * multiple;
}

}  // namespace pixoracle
