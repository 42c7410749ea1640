// The edge rules of a scale, and its other named choices.
#pragma once

#include <pixoracle/scale.h>
#include <pixoracle/subject.h>

#include "model/table.h"

namespace pixoracle {

enum EdgeTrait : std::uint8_t {
  kWritesEveryPixel = 1,  // also where the sample point is outside the source
  kFiltersTheRim = 2,     // the pixels whose filter reaches outside the source
  kKeepsFlatImages = 4,
  kRepeats = 8,  // the source goes on for ever, as copies of itself
};

struct EdgeInfo {
  Edge id;
  pixoracle_edge c_value;
  int since;
  std::string_view name;
  unsigned traits = 0;

  [[nodiscard]] constexpr bool has(EdgeTrait trait) const { return (traits & trait) != 0; }
};

inline constexpr unsigned kFiltersAll = kWritesEveryPixel | kFiltersTheRim;
template <>
inline constexpr auto kTable<Edge> = std::to_array<EdgeInfo>({
    {Edge::clamp, PIXORACLE_EDGE_CLAMP, 1, "clamp", kFiltersAll | kKeepsFlatImages},
    {Edge::renormalize, PIXORACLE_EDGE_RENORMALIZE, 1, "renormalize",
     kFiltersAll | kKeepsFlatImages},
    {Edge::zero, PIXORACLE_EDGE_ZERO, 1, "zero", kFiltersAll},
    {Edge::no_write, PIXORACLE_EDGE_NO_WRITE, 1, "no-write"},
    {Edge::fill_zero, PIXORACLE_EDGE_FILL_ZERO, 1, "fill-zero"},
    {Edge::op_nearest, PIXORACLE_EDGE_OP_NEAREST, 1, "op-nearest"},
    {Edge::extend, PIXORACLE_EDGE_EXTEND, 1, "extend", kFiltersTheRim},
    {Edge::padded, PIXORACLE_EDGE_PADDED, 1, "padded"},
    {Edge::wrap, PIXORACLE_EDGE_WRAP, 2, "wrap", kFiltersAll | kKeepsFlatImages | kRepeats},
    {Edge::reflect, PIXORACLE_EDGE_REFLECT, 2, "reflect",
     kFiltersAll | kKeepsFlatImages | kRepeats},
    {Edge::mirror, PIXORACLE_EDGE_MIRROR, 2, "mirror", kFiltersAll | kKeepsFlatImages | kRepeats},
});

template <class Enum>
struct Choice {
  Enum id;
  int c_value;
  int since;
  std::string_view name;
};

template <>
inline constexpr auto kTable<Align> = std::to_array<Choice<Align>>({
    {Align::center, PIXORACLE_ALIGN_CENTER, 1, "center"},
    {Align::corner, PIXORACLE_ALIGN_CORNER, 1, "corner"},
    {Align::ends, PIXORACLE_ALIGN_ENDS, 1, "ends"},
});

template <>
inline constexpr auto kTable<AlphaMode> = std::to_array<Choice<AlphaMode>>({
    {AlphaMode::straight, PIXORACLE_ALPHA_STRAIGHT, 1, "straight"},
    {AlphaMode::independent, PIXORACLE_ALPHA_INDEPENDENT, 1, "independent"},
});

template <>
inline constexpr auto kTable<ScaleBlend> = std::to_array<Choice<ScaleBlend>>({
    {ScaleBlend::src, PIXORACLE_BLEND_SRC, 1, "src"},
    {ScaleBlend::over, PIXORACLE_BLEND_OVER, 1, "over"},
    {ScaleBlend::over_clear, PIXORACLE_BLEND_OVER_CLEAR, 1, "over-clear"},
});

template <>
inline constexpr auto kTable<Light> = std::to_array<Choice<Light>>({
    {Light::stored, PIXORACLE_LIGHT_STORED, 1, "stored"},
    {Light::linear, PIXORACLE_LIGHT_LINEAR, 2, "linear"},
});

static_assert(is_whole_table<Light>(1) && is_whole_table<Edge>(8) && is_whole_table<Align>(3) &&
              is_whole_table<AlphaMode>(2) && is_whole_table<ScaleBlend>(3));

constexpr bool is_translated(const Scale& how) {
  return how.translate.x.numerator != 0 || how.translate.y.numerator != 0;
}

}  // namespace pixoracle
