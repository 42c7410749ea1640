// One call of any kernel.
#pragma once

#include <optional>
#include <variant>

#include "model/blending.h"
#include "model/edges.h"
#include "model/filters.h"

namespace pixoracle {

// What a kernel is asked to compute.
struct Operation : std::variant<Blending, Scale> {
  using variant::variant;

  // Null for the other kind.
  [[nodiscard]] const Blending* blend() const { return std::get_if<Blending>(this); }
  [[nodiscard]] const Scale* scale() const { return std::get_if<Scale>(this); }
  [[nodiscard]] std::string_view name() const {
    return blend() != nullptr ? blend()->info().name : "scale";
  }
  [[nodiscard]] bool has(OpTrait trait) const {
    return blend() != nullptr && blend()->info().has(trait);
  }
  [[nodiscard]] bool has_mask() const { return blend() != nullptr && blend()->has_mask(); }
  [[nodiscard]] bool is_solid() const { return blend() != nullptr && blend()->is_solid; }
  [[nodiscard]] bool needs_opacity() const {
    return blend() != nullptr && blend()->needs_opacity();
  }
  [[nodiscard]] int opacity() const {
    return blend() != nullptr ? blend()->opacity : std::get<Scale>(*this).opacity;
  }
  void set_opacity(int level) {
    (blend() != nullptr ? std::get<Blending>(*this).opacity : std::get<Scale>(*this).opacity) =
        static_cast<std::uint8_t>(level);
  }
  // Whether the colours of that image, kS or kD, may not exceed their alpha.
  [[nodiscard]] bool needs_premultiplied(Input image) const {
    if (const Scale* how = scale())
      return how->alpha == AlphaMode::independent && how->blend != ScaleBlend::src;
    return (std::get<Blending>(*this).info().premultiplied & image) != 0;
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
  int bottom_up = 0;        // bit 0 for the source, 1 for the destination and 2 for the mask
  int noisy_arguments = 0;  // see hosting/runner/abi_check.h
  std::optional<int> own_mask_slack{};
  std::optional<int> own_mask_gap{};

  // Unless it has its own, a mask is against its guard, or packed, only when both other images are.
  [[nodiscard]] int mask_slack() const {
    return own_mask_slack.value_or((src_slack + 2 * dst_slack) % 64);
  }
  [[nodiscard]] int mask_gap() const { return own_mask_gap.value_or((src_gap + dst_gap) % 251); }

  // Without what only a promise allows.
  [[nodiscard]] Placement ordinary() const {
    Placement plain = *this;
    plain.in_place = false;
    plain.bottom_up = plain.noisy_arguments = 0;
    return plain;
  }
  bool operator==(const Placement&) const = default;
};

// A mask is aligned to as many pixels as the destination, so a mask of bytes beside 16-bit pixels
// still meets odd addresses.
constexpr int mask_alignment(int alignment, Format dst, Format mask) {
  const auto pixel = static_cast<int>(std::bit_ceil(static_cast<unsigned>(info_of(dst).bytes)));
  return std::clamp(alignment * info_of(mask).bytes / pixel, 1, alignment);
}

// Some columns of a view.
auto columns_of(auto view, int first, int end) {
  view.data += std::ptrdiff_t{first} * info_of(view.format).bytes;
  view.width = end - first;
  return view;
}

// A Call only refers to its pixels. oracle/support/owned_call.h has the twin that owns them.
struct Call {
  ImageView dst;
  // A solid one has one colour throughout. A kernel reads its first pixel, and may get no other.
  ConstImageView src;
  Operation how;
  std::optional<ConstImageView> mask{};
  bool is_placed = false;  // so its images have the alignment and the slack that the kernel needs

  // For a blend.
  [[nodiscard]] Call columns(int first, int end) const {
    return {columns_of(dst, first, end), columns_of(src, first, end), how,
            mask ? std::optional(columns_of(*mask, first, end)) : std::nullopt};
  }
  [[nodiscard]] Composite composite() const {
    const auto& blend = std::get<Blending>(how);
    return {blend.op, blend.opacity, blend.fade, mask, blend.is_solid};
  }
};

}  // namespace pixoracle
