#include "optimized/scale/unpacked.h"

#include "model/pixel.h"

namespace pixoracle::optimized {
namespace {

// The stored numbers stay as they are. Narrow ones are only ever picked, so their range is no
// matter.
void copy_levels(const ConstImageView& from, const ImageView& to, const std::optional<Rect>& only) {
  const Rect rect = only.value_or(Rect{0, 0, from.width, from.height});
  const auto end = [](int first, int length, int most) {
    return static_cast<int>(std::min<std::int64_t>(std::int64_t{first} + length, most));
  };
  for (int y = std::max(rect.y, 0); y < end(rect.y, rect.height, from.height); ++y) {
    for (int x = std::max(rect.x, 0); x < end(rect.x, rect.width, from.width); ++x)
      set_pixel(to, x, y, pixel_at(from, x, y));
  }
}

ImageView unpacked(const ConstImageView& image, std::vector<std::uint8_t>& bytes,
                   const std::optional<Rect>& only) {
  const std::ptrdiff_t stride = std::ptrdiff_t{4} * image.width;
  bytes.resize(static_cast<std::size_t>(stride * image.height));
  const ImageView copy{bytes.data(), image.width, image.height, stride,
                       info_of(image.format).has_alpha() ? Format::rgba : Format::rgbx};
  copy_levels(image, copy, only);
  return copy;
}

}  // namespace

void scale_unpacked(const Target& target, const ImageView& dst, const ConstImageView& src,
                    const Scale& how) {
  std::vector<std::uint8_t> src_bytes;
  std::vector<std::uint8_t> dst_bytes;
  // Another thread may be writing outside the rectangle.
  const ImageView result = unpacked(dst, dst_bytes, how.rect);
  scale_on(target, result, unpacked(src, src_bytes, std::nullopt), how);
  copy_levels(result, dst, how.rect);
}

}  // namespace pixoracle::optimized
