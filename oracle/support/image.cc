#include "oracle/support/image.h"

#include <algorithm>
#include <stdexcept>

#include <fmt/core.h>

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

Image copy_of(const ConstImageView& image) {
  Image copy(image.width, image.height, image.format);
  const ImageView to = copy.view();
  for (int y = 0; y < image.height; ++y) std::copy_n(image.row(y), to.stride, to.row(y));
  return copy;
}

Image converted(const ConstImageView& image, Format format) {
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

Image with_alpha(const Image& image, int alpha) {
  return changed(image, [&](const Pixel& pixel) { return with_alpha(pixel, alpha); });
}

void limit_colours_to_alpha(Image& image) {
  const FormatInfo format = info_of(image.format());
  const ImageView view = image.view();
  for (int y = 0; y < view.height && format.has_alpha(); ++y) {
    for (int x = 0; x < view.width; ++x) {
      Pixel pixel = load_pixel(view.row(y), x, format);
      for (std::uint8_t& level : pixel) level = std::min(level, pixel[kAlpha]);
      store_pixel(view.row(y), x, format, pixel);
    }
  }
}

}  // namespace pixoracle
