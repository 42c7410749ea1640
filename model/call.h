// One call of any kernel.
#pragma once

#include <optional>
#include <variant>

#include "model/edges.h"
#include "model/filters.h"
#include "model/ops.h"

namespace pixoracle {

// What a kernel is asked to compute.
struct Operation : std::variant<Blend, Scale> {
  using variant::variant;

  // Null for the other kind.
  [[nodiscard]] const Blend* blend() const { return std::get_if<Blend>(this); }
  [[nodiscard]] const Scale* scale() const { return std::get_if<Scale>(this); }
  [[nodiscard]] std::string_view name() const {
    return blend() != nullptr ? info_of(blend()->op).name : "scale";
  }
  [[nodiscard]] bool has(OpTrait trait) const {
    return blend() != nullptr && info_of(blend()->op).has(trait);
  }
  [[nodiscard]] int opacity() const {
    return blend() != nullptr ? blend()->opacity : std::get<Scale>(*this).opacity;
  }
  void set_opacity(int level) {
    (blend() != nullptr ? std::get<Blend>(*this).opacity : std::get<Scale>(*this).opacity) =
        static_cast<std::uint8_t>(level);
  }
  // Whether the colours of that image, kS or kD, may not exceed their alpha.
  [[nodiscard]] bool needs_premultiplied(Input image) const {
    if (const Scale* how = scale())
      return how->alpha == AlphaMode::independent && how->blend != ScaleBlend::src;
    return (info_of(std::get<Blend>(*this).op).premultiplied & image) != 0;
  }
};

// Where a call's images lie in memory. Each is next to a guard page, which no access survives.
struct Placement {
  bool guard_before = false;  // otherwise that page follows the image
  int src_slack = 0;          // bytes between the image and the page
  int dst_slack = 0;
  int src_gap = 0;  // bytes after each row
  int dst_gap = 0;
  int alignment = 1;  // of addresses and strides, which slack and gaps are raised to
  bool read_only_source = false;
  // Only for a kernel that promises to work so.
  bool in_place = false;    // the two images have the same bytes, and become one
  int bottom_up = 0;        // bit 0 for the source, and 1 for the destination
  int noisy_arguments = 0;  // see hosting/runner/abi_check.h

  bool operator==(const Placement&) const = default;
};

// A Call only refers to its pixels. oracle/support/owned_call.h has the twin that owns them.
struct Call {
  ImageView dst;
  ConstImageView src;
  Operation how;
  // No op takes these two, and to_request() refuses them.
  std::optional<ConstImageView> mask{};
  bool is_solid = false;   // the source is one pixel, which stands for all
  bool is_placed = false;  // so its images have the alignment and the slack that the kernel needs
};

}  // namespace pixoracle
