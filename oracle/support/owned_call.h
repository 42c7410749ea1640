// The twin of a Call that owns its images, and so can be kept, changed and made again.
#pragma once

#include <memory>

#include "model/call.h"
#include "oracle/support/image.h"

namespace pixoracle {

struct OwnedCall {
  Operation how;
  Image src;
  Image dst;  // before the call
  Placement placement{};
  std::optional<Image> mask{};
  bool is_solid = false;
  std::shared_ptr<const OwnedCall> earlier{};  // is made just before this one, and is not judged

  // `output` starts as a copy of `dst`.
  [[nodiscard]] Call onto(Image& output) const {
    return {output.view(), src.view(), how, mask ? std::optional(mask->view()) : std::nullopt,
            is_solid};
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
  }
};

}  // namespace pixoracle
