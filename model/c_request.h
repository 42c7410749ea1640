// Between our own types and those of <pixoracle/subject.h>. This is all inline, so that a table of
// our kernels can be built for another CPU without the oracle.
#pragma once

#include <algorithm>

#include "model/call.h"

namespace pixoracle {

inline pixoracle_image to_image(const ConstImageView& view) {
  return {const_cast<std::uint8_t*>(view.data), view.stride, static_cast<std::int32_t>(view.format),
          view.width, view.height};
}

inline ImageView to_view(const pixoracle_image& image) {
  return {image.data, image.width, image.height, image.stride, static_cast<Format>(image.format)};
}

inline pixoracle_masked_request blend_request(const Call& call, const Blending& how) {
  if (how.has_mask() != call.mask.has_value()) throw std::logic_error("a call lacks its mask");
  pixoracle_masked_request whole{{to_image(call.dst), to_image(call.src), {}}, {}, {}};
  auto& [dst, src, options] = whole.request;
  options.op = how.op == kUnlistedOp ? PIXORACLE_OP_IDEAL : static_cast<std::int32_t>(how.op);
  options.opacity = how.opacity;
  options.mask = static_cast<std::int32_t>(how.mask);
  options.fade = static_cast<std::int32_t>(how.fade);
  options.solid = how.is_solid ? 1 : 0;
  if (call.mask) whole.mask = to_image(*call.mask);
  // An empty row has a colour too.
  alignas(64) static constexpr std::array<std::uint8_t, 64> kClear{};
  if (how.is_solid)
    src = to_image({src.width > 0 ? src.data : kClear.data(), 1, 1, 0, call.src.format});
  return whole;
}

// A kernel is given its first member.
inline pixoracle_masked_request to_request(const Call& call) {
  if (const Blending* blend = call.how.blend()) return blend_request(call, *blend);
  pixoracle_request request{to_image(call.dst), to_image(call.src), {}};
  const auto& how = std::get<Scale>(call.how);
  const auto number = [](auto value) { return static_cast<std::int32_t>(value); };
  const auto [zoom_x, zoom_y] = how.zoom.value_or(
      FractionXY{{call.dst.width, call.src.width}, {call.dst.height, call.src.height}});
  const auto& [left, up] = how.translate;
  const Rect rect = how.rect.value_or(Rect{0, 0, call.dst.width, call.dst.height});
  const auto across = [&](std::int64_t x) {
    return number(std::clamp<std::int64_t>(x, 0, call.dst.width));
  };
  const auto down = [&](std::int64_t y) {
    return number(std::clamp<std::int64_t>(y, 0, call.dst.height));
  };
  const Checker checker = how.checker.value_or(Checker{0, {}, 0, 0});
  const Scale growing = when_enlarging(how);
  request.options = {
      .op = PIXORACLE_OP_SCALE,
      .opacity = how.opacity,
      .filter = number(how.filter),
      .cubic_a = {how.cubic_a.numerator, how.cubic_a.denominator},
      .lanczos_lobes = how.lanczos_lobes,
      .antialias = number(how.antialias),
      .align = number(how.align),
      .edge = number(how.edge),
      .padding = {how.padding.left, how.padding.top, how.padding.right, how.padding.bottom},
      .alpha = number(how.alpha),
      .blend = number(how.blend),
      .zoom_x = {zoom_x.numerator, zoom_x.denominator},
      .zoom_y = {zoom_y.numerator, zoom_y.denominator},
      .translate_x = {left.numerator, left.denominator},
      .translate_y = {up.numerator, up.denominator},
      .rect = {across(rect.x), down(rect.y),
               across(std::int64_t{rect.x} + rect.width) - across(rect.x),
               down(std::int64_t{rect.y} + rect.height) - down(rect.y)},
      .checker = {checker.size, number(checker.colours[0]), number(checker.colours[1]), checker.x,
                  checker.y},
      .mask = PIXORACLE_MASK_NONE,
      .fade = PIXORACLE_FADE_SOURCE,
      .solid = 0,
      .bc_b = {how.bc_b.numerator, how.bc_b.denominator},
      .bc_c = {how.bc_c.numerator, how.bc_c.denominator},
      .enlarge_filter = number(growing.filter),
      .enlarge_cubic_a = {growing.cubic_a.numerator, growing.cubic_a.denominator},
      .enlarge_lanczos_lobes = growing.lanczos_lobes,
      .enlarge_bc_b = {growing.bc_b.numerator, growing.bc_b.denominator},
      .enlarge_bc_c = {growing.bc_c.numerator, growing.bc_c.denominator},
      .enlarge_align = number(growing.align),
      .light = number(how.light)};
  return {request, {}, {}};
}

inline Scale to_scale(const pixoracle_options& options) {
  const auto fraction = [](const std::int32_t* terms) { return Fraction{terms[0], terms[1]}; };
  Scale how{
      .filter = static_cast<Filter>(options.filter),
      .cubic_a = fraction(options.cubic_a),
      .lanczos_lobes = options.lanczos_lobes,
      .antialias = options.antialias != 0,
      .align = static_cast<Align>(options.align),
      .translate = {fraction(options.translate_x), fraction(options.translate_y)},
      .edge = static_cast<Edge>(options.edge),
      .padding = {options.padding[0], options.padding[1], options.padding[2], options.padding[3]},
      .alpha = static_cast<AlphaMode>(options.alpha),
      .blend = static_cast<ScaleBlend>(options.blend),
      .opacity = static_cast<std::uint8_t>(options.opacity),
      .bc_b = fraction(options.bc_b),
      .bc_c = fraction(options.bc_c),
      .enlarge_align = static_cast<Align>(options.enlarge_align),
      .light = static_cast<Light>(options.light)};
  if (options.enlarge_filter != PIXORACLE_FILTER_TRILINEAR) {
    how.enlarge_filter = {static_cast<Filter>(options.enlarge_filter),
                          fraction(options.enlarge_cubic_a), options.enlarge_lanczos_lobes,
                          fraction(options.enlarge_bc_b), fraction(options.enlarge_bc_c)};
  }
  if (!joins_ends(how)) how.zoom = {fraction(options.zoom_x), fraction(options.zoom_y)};
  const auto& [x, y, width, height] = options.rect;
  how.rect = width > 0 && height > 0 ? Rect{x, y, width, height} : Rect{-1, -1, 1, 1};
  if (const auto& [size, first, second, left, up] = options.checker; size > 0) {
    how.checker = {
        size, {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(second)}, left, up};
  }
  return how;
}

// A request does not hold an ideal.
inline Call to_call(const pixoracle_request& request) {
  const auto& [dst, src, options] = request;
  if (options.op == PIXORACLE_OP_SCALE) return {to_view(dst), to_view(src), to_scale(options)};
  const pixoracle_image* mask = pixoracle_mask_of(&request);
  return {to_view(dst), to_view(src),
          Blending{static_cast<BlendOp>(options.op), static_cast<std::uint8_t>(options.opacity),
                   static_cast<Mask>(options.mask), static_cast<Fade>(options.fade),
                   options.solid != 0},
          mask != nullptr ? std::optional<ConstImageView>(to_view(*mask)) : std::nullopt};
}

}  // namespace pixoracle
