// Correctly rounded alpha blending, on the best instruction set of this CPU.
//
//   pixoracle::ImageView canvas{pixels, 640, 480, 640 * 4, pixoracle::Format::rgba};
//   pixoracle::ConstImageView layer{overlay, 640, 480, 640 * 4, pixoracle::Format::bgra};
//   pixoracle::blend(canvas, layer, {.op = pixoracle::BlendOp::over_straight, .opacity = 200});
//
//   // Text: one colour, through a mask, onto a 16-bit screen.
//   const std::uint8_t red[] = {255, 0, 0, 255};
//   pixoracle::composite(screen, {red, 1, 1, 4}, {.op = pixoracle::BlendOp::over_premul,
//                                                 .mask = glyphs, .solid = true});
//
// Every level is the exact value of docs/formulas.md, rounded once and half up, so all CPUs agree.
#ifndef PIXORACLE_BLEND_H_
#define PIXORACLE_BLEND_H_

#include <cstdint>
#include <optional>

#include <pixoracle/image.h>

namespace pixoracle {

enum class BlendOp : std::uint8_t {
  modulate,       // source times destination
  premultiply,    // the source, premultiplied
  unpremultiply,  // the source, with straight alpha again
  lerp,           // from the destination to the source, by `opacity`
  over_opaque,    // straight alpha onto an opaque destination, whose 4th byte stays
  over_mixed,     // straight onto premultiplied
  over_premul,    // premultiplied onto premultiplied
  over_straight,  // straight onto straight
  convert,        // the source, in the destination's format
  // The other Porter-Duff operators and the W3C blend modes, each in the same four kinds as `over`.
  // clang-format off
  clear_premul, clear_mixed, clear_straight, clear_opaque,
  src_premul, src_mixed, src_straight, src_opaque,
  dst_premul, dst_mixed, dst_straight, dst_opaque,
  dst_over_premul, dst_over_mixed, dst_over_straight, dst_over_opaque,
  in_premul, in_mixed, in_straight, in_opaque,
  dst_in_premul, dst_in_mixed, dst_in_straight, dst_in_opaque,
  out_premul, out_mixed, out_straight, out_opaque,
  dst_out_premul, dst_out_mixed, dst_out_straight, dst_out_opaque,
  atop_premul, atop_mixed, atop_straight, atop_opaque,
  dst_atop_premul, dst_atop_mixed, dst_atop_straight, dst_atop_opaque,
  xor_premul, xor_mixed, xor_straight, xor_opaque,
  plus_premul, plus_mixed, plus_straight, plus_opaque,
  multiply_premul, multiply_mixed, multiply_straight, multiply_opaque,
  screen_premul, screen_mixed, screen_straight, screen_opaque,
  darken_premul, darken_mixed, darken_straight, darken_opaque,
  lighten_premul, lighten_mixed, lighten_straight, lighten_opaque,
  difference_premul, difference_mixed, difference_straight, difference_opaque,
  exclusion_premul, exclusion_mixed, exclusion_straight, exclusion_opaque,
  hard_light_premul, hard_light_mixed, hard_light_straight, hard_light_opaque,
  overlay_premul, overlay_mixed, overlay_straight, overlay_opaque,
  color_dodge_premul, color_dodge_mixed, color_dodge_straight, color_dodge_opaque,
  color_burn_premul, color_burn_mixed, color_burn_straight, color_burn_opaque,
  soft_light_premul, soft_light_mixed, soft_light_straight, soft_light_opaque,
  // clang-format on
};

struct Blend {
  BlendOp op = BlendOp::over_straight;
  std::uint8_t opacity = 255;  // of the source, for `lerp` and the ops named OPERATOR_KIND
};

// Blends `src` into `dst`, which has the same size. The two are the same pixels or do not overlap.
// A premultiplied colour above its alpha saturates under `over` and `unpremultiply`, and gives an
// unspecified level otherwise. Throws std::invalid_argument, before anything is written, if the
// views do not fit each other or their strides.
void blend(const ImageView& dst, const ConstImageView& src, const Blend& how);

// What the opacity and the mask weaken.
enum class Fade : std::uint8_t {
  source,  // before the operator, as in pixman
  result,  // which then lies that far from the destination, as in Skia and Qt
};

struct Composite {
  BlendOp op = BlendOp::over_straight;
  std::uint8_t opacity = 255;
  Fade fade = Fade::source;
  // Of the destination's size. In `a8`, one level weakens a whole pixel. In a format of four bytes
  // with alpha, each channel has its own, as LCD text needs.
  std::optional<ConstImageView> mask{};
  bool solid = false;  // the source's first pixel stands for all, so one pixel is enough
};

// blend(), with more choices. It also throws for a combination that has no formula.
void composite(const ImageView& dst, const ConstImageView& src, const Composite& how);

}  // namespace pixoracle

#endif  // PIXORACLE_BLEND_H_
