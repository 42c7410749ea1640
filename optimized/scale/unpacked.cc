#include "optimized/scale/unpacked.h"

#include "model/pixel.h"

namespace pixoracle::optimized {
namespace {

// The stored numbers stay as they are. Narrow ones are only ever picked, so their range is no
// matter.
void copy_levels(const ConstImageView& from, const ImageView& to) {
  for (int y = 0; y < from.height; ++y) {
    for (int x = 0; x < from.width; ++x) set_pixel(to, x, y, pixel_at(from, x, y));
  }
}

ImageView unpacked(const ConstImageView& image, std::vector<std::uint8_t>& bytes) {
  const std::ptrdiff_t stride = std::ptrdiff_t{4} * image.width;
  bytes.resize(static_cast<std::size_t>(stride * image.height));
  const ImageView copy{bytes.data(), image.width, image.height, stride,
                       info_of(image.format).has_alpha() ? Format::rgba : Format::rgbx};
  copy_levels(image, copy);
  return copy;
}

}  // namespace

void scale_unpacked(const Target& target, const ImageView& dst, const ConstImageView& src,
                    const Scale& how) {
  std::vector<std::uint8_t> src_bytes;
  std::vector<std::uint8_t> dst_bytes;
  const ImageView result = unpacked(dst, dst_bytes);
  scale_on(target, result, unpacked(src, src_bytes), how);
  copy_levels(result, dst);
}

}  // namespace pixoracle::optimized
