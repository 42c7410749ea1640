#include "oracle/support/image.h"

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

namespace pixoracle {

Image::Image(int width, int height, Format format)
    : width_(width), height_(height), format_(format) {
  if (width < 0 || height < 0 || width > kMaxSide || height > kMaxSide ||
      std::int64_t{width} * height > kMaxPixels) {
    throw std::invalid_argument(
        fmt::format("a size of {} is past the limits; keep to {} pixels a side and {} in all",
                    size_text(), kMaxSide, kMaxPixels));
  }
  // The spare bytes take a vector that a faulty kernel stores past the end.
  constexpr std::size_t kSpare = 64;
  bytes_.reserve(static_cast<std::size_t>(stride() * height) + kSpare);
  bytes_.resize(static_cast<std::size_t>(stride() * height));
}

void copy_rows(const ConstImageView& from, const ImageView& to) {
  const auto bytes =
      static_cast<std::size_t>(from.width) * static_cast<std::size_t>(info_of(from.format).bytes);
  const auto copy = [from, to](auto size) {
    for (int y = 0; y < from.height; ++y) std::memcpy(to.row(y), from.row(y), size);
  };
  if (bytes == 0 || from.height == 0) return;
  if (std::cmp_equal(from.stride, bytes) && to.stride == from.stride)
    return (void)std::memcpy(to.data, from.data, bytes * static_cast<std::size_t>(from.height));
  // A copy of a small size that the compiler knows needs no call.
  switch (bytes) {
    case 1: return copy(std::integral_constant<std::size_t, 1>());
    case 2: return copy(std::integral_constant<std::size_t, 2>());
    case 3: return copy(std::integral_constant<std::size_t, 3>());
    case 4: return copy(std::integral_constant<std::size_t, 4>());
    case 8: return copy(std::integral_constant<std::size_t, 8>());
    case 16: return copy(std::integral_constant<std::size_t, 16>());
    case 32: return copy(std::integral_constant<std::size_t, 32>());
    default: return copy(bytes);
  }
}

Image copy_of(const ConstImageView& image) {
  Image copy(image.width, image.height, image.format);
  copy_rows(image, copy.view());
  return copy;
}

Pixel rescaled(Pixel pixel, const Pixel& from, const Pixel& to) {
  for (std::size_t i = 0; i < pixel.size(); ++i) {
    pixel[i] = to_byte(from[i] > to[i] ? pixel[i] * (to[i] + 1) / (from[i] + 1)
                                       : (pixel[i] * to[i] + from[i] / 2) / from[i]);
  }
  return pixel;
}

Image converted(const ConstImageView& image, Format format) {
  const Pixel from = tops_of(info_of(image.format));
  const Pixel to = tops_of(info_of(format));
  if (from == to) return relaid(image, format);
  return drawn(image.width, image.height, format,
               [&](int x, int y) { return rescaled(pixel_at(image, x, y), from, to); });
}

Image relaid(const ConstImageView& image, Format format) {
  Image result(image.width, image.height, format);
  if (format == image.format && info_of(format).has_alpha()) {
    for (int y = 0; y < image.height; ++y)
      std::copy_n(image.row(y), result.view().stride, result.view().row(y));
    return result;
  }
  const FormatInfo& from = info_of(image.format);
  const FormatInfo& to = info_of(format);
  for (int y = 0; y < image.height; ++y) {
    std::uint8_t* row = result.view().row(y);
    for (int x = 0; x < image.width; ++x) {
      store_pixel(row, x, to, load_pixel(image.row(y), x, from));
    }
  }
  return result;
}

void repeat_start(std::uint8_t* data, std::ptrdiff_t done, std::ptrdiff_t total) {
  for (; done < total; done *= 2) std::copy_n(data, std::min(done, total - done), data + done);
}

Image filled(int width, int height, Format format, const Pixel& pixel) {
  Image image(width, height, format);
  if (image.size().pixels() == 0) return image;
  image.set(0, 0, pixel);
  repeat_start(image.view().data, info_of(format).bytes, image.view().stride * height);
  return image;
}

std::string pixel_text(const Pixel& pixel) {
  return fmt::format("({},{},{},{})", pixel[0], pixel[1], pixel[2], pixel[3]);
}

Image cropped(const Image& image, const Rect& window) {
  Image part(window.width, window.height, image.format());
  const ImageView to = part.view();
  for (int y = 0; y < to.height; ++y)
    std::copy_n(image.bytes_at(window.x, window.y + y), to.stride, to.row(y));
  return part;
}

Image repeating(const Image& image, int x, int y, Size size) {
  Image all(size.width, size.height, image.format());
  if (size.pixels() == 0) return all;
  const int bytes = info_of(image.format()).bytes;
  std::copy_n(image.bytes_at(x, y), bytes, all.view().data);
  repeat_start(all.view().data, bytes, all.view().stride * size.height);
  return all;
}

Image with_alpha(const Image& image, int alpha) {
  return changed(image, [&](const Pixel& pixel) { return with_alpha(pixel, alpha); });
}

void limit_colours_to_alpha(Image& image) {
  const FormatInfo format = info_of(image.format());
  const ImageView view = image.view();
  for (int y = 0; y < view.height && format.has_alpha(); ++y) {
    for (int x = 0; x < view.width; ++x) {
      Pixel pixel = load_pixel(view.row(y), x, format);
      for (std::size_t i = 0; i < kAlpha; ++i)
        pixel[i] = std::min(pixel[i], to_byte(colour_limit(format, i, pixel[kAlpha])));
      store_pixel(view.row(y), x, format, pixel);
    }
  }
}

}  // namespace pixoracle
