// The twin of a Call that owns its images, and so can be kept, changed and made again.
#pragma once

#include <memory>

#include "model/call.h"
#include "oracle/support/image.h"

namespace pixoracle {

struct OwnedCall {
  Operation how;
  Image src;  // a solid one has the size of the destination too
  Image dst;  // before the call
  Placement placement{};
  std::optional<Image> mask{};
  std::shared_ptr<const OwnedCall> earlier{};  // is made just before this one, and is not judged

  // `output` starts as a copy of `dst`.
  [[nodiscard]] Call onto(Image& output) const {
    return {output.view(), src.view(), how, mask ? std::optional(mask->view()) : std::nullopt};
  }
  [[nodiscard]] Pixel mask_at(int x, int y) const {
    return mask ? pixoracle::mask_at(mask->view(), x, y) : kAllOnes;
  }
  // For a blend: the same call on what `change` makes of each image, at the usual place.
  [[nodiscard]] OwnedCall with_each_image(const auto& change) const {
    return {how, change(src), change(dst), {}, mask ? std::optional(change(*mask)) : std::nullopt};
  }
  [[nodiscard]] OwnedCall window(const Rect& rect) const {
    return with_each_image([&](const Image& image) { return cropped(image, rect); });
  }
  [[nodiscard]] OwnedCall repeating_pixel(int x, int y, Size size) const {
    return with_each_image([&](const Image& image) { return repeating(image, x, y, size); });
  }
  [[nodiscard]] FormatPair formats() const { return {src.format(), dst.format()}; }
  [[nodiscard]] std::int64_t pixels() const { return src.size().pixels() + dst.size().pixels(); }
  // "width 17", "5x4 to 13x7"
  [[nodiscard]] std::string sizes() const {
    if (how.scale() != nullptr) return src.size_text() + " to " + dst.size_text();
    return dst.height() == 1 ? "width " + std::to_string(dst.width()) : dst.size_text();
  }
  void make_valid() {
    if (how.needs_premultiplied(kS)) limit_colours_to_alpha(src);
    if (how.needs_premultiplied(kD)) limit_colours_to_alpha(dst);
    make_whole();
  }
  // Whether it has any mask that it needs, and any solid source is one colour.
  [[nodiscard]] bool is_whole() const {
    if (how.has_mask() && (!mask || mask->size() != dst.size())) return false;
    if (!how.is_solid() || dst.size().pixels() == 0) return true;
    const ConstImageView view = src.view();
    return src.size() == dst.size() &&
           std::equal(view.data + info_of(view.format).bytes, view.row(view.height), view.data);
  }
  // A missing mask becomes one of 255, and a solid source takes its first pixel.
  void make_whole() {
    if (how.has_mask() && (!mask || mask->size() != dst.size()))
      mask = filled(dst.width(), dst.height(), how.blend()->mask_format(src.format()), kAllOnes);
    if (!is_whole()) src = repeating(src, 0, 0, dst.size());
  }
};

// A copy of the call, with that destination. A solid source may have come as one pixel.
inline OwnedCall owned(const Call& call, const ConstImageView& before, const Placement& placement) {
  OwnedCall copy{call.how, copy_of(call.src), copy_of(before), placement,
                 call.mask ? std::optional(copy_of(*call.mask)) : std::nullopt};
  copy.make_whole();
  return copy;
}

}  // namespace pixoracle
