// From a pixel's filtered sums to its bytes: alpha, clamping and the blend, as one quotient each.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "model/filters.h"

namespace pixoracle::optimized {

// What is filtered is each byte times a factor: the alpha for a straight colour, else 255. So all
// four sums run up to kFull, and one error bound serves them.
inline constexpr int kFull = 255 * 255;

// With an irrational filter or in linear light, a value this near a half is a tie, and an alpha
// this near 0 is 0.
inline constexpr double kNearEnough = 1e-9;

struct Finish {
  Finish(const Scale& how, Format dst_format, bool has_irrational_filter);

  bool straight;
  bool over;
  bool clears;  // all zeros where both pixels are clear
  bool linear;
  bool irrational;
  // The opacity is shown/whole. Under a straight sample the destination's alpha is
  // (dst_scale == 1 ? backing : its byte)/dst_scale. Small factors keep the bounds below small.
  int shown = 1;
  int whole = 1;
  int dst_scale = 1;
  int backing = 1;

  // Let the sums be off by at most e, and let W be their denominator.
  //  - Straight: a colour's numerator is off by at most 2 * 255 f e and its denominator by 2 f e,
  //    with f = dst_scale * whole; half that without a blend. So for a level below 256,
  //    numerator - level * denominator is off by less than `spread` e. Its exact value at a half
  //    level is a multiple of 255/(2W).
  //  - Independent: a level is off by at most e/255, twice that in a blend, and is a multiple of
  //    1/W, or in a blend of 1/(255 whole W).
  // While `coarseness` e W < 1, the error is under a quarter of those steps: an estimate that may
  // be a tie is one, and an alpha that may be 0 is 0.
  double spread = 0;
  double coarseness = 0;
};

inline Finish::Finish(const Scale& how, Format dst_format, bool has_irrational_filter)
    : straight(how.alpha == AlphaMode::straight),
      over(how.blend != ScaleBlend::src),
      clears(how.blend != ScaleBlend::over),
      linear(how.light == Light::linear),
      irrational(has_irrational_filter || linear) {
  const bool opaque = !layout_of(dst_format).has_alpha() || how.checker;
  if (over && how.opacity != 255) {
    shown = how.opacity;
    whole = 255;
  }
  dst_scale = over && !opaque ? 255 : 1;
  backing = opaque ? 1 : 0;
  spread = (over ? 1024.0 : 512.0) * dst_scale * whole;
  coarseness = straight ? 8 * spread / 255 : over ? 16.0 * whole : 8.0 / 255;
}

template <class Number>
struct Quotients {
  std::array<Number, 4> top;
  Number colour_bottom;  // 0 where both pixels are clear
  Number alpha_bottom;
};

// `full` is kFull in the scale of `sums`. `dst` is all zeros unless the finish is a blend.
template <class Number>
inline Quotients<Number> quotients_of(const std::array<Number, 4>& sums, const Number& full,
                                      const std::uint8_t* dst, const Finish& finish) {
  const Number zero{0};
  Quotients<Number> result;
  if (finish.straight) {
    const Number alpha = std::max(sums[3], zero);
    const Number scale = finish.whole * std::max(alpha, full);
    const Number under =
        (scale - finish.shown * alpha) * (finish.dst_scale == 1 ? finish.backing : dst[3]);
    const int above = finish.shown * finish.dst_scale;
    for (std::size_t i = 0; i < 3; ++i) {
      result.top[i] = 255 * above * std::clamp(sums[i], zero, alpha) + under * dst[i];
    }
    result.colour_bottom = above * alpha + under;
    result.top[3] = 255 * result.colour_bottom;
    result.alpha_bottom = finish.dst_scale * scale;
    return result;
  }
  const Number alpha = std::clamp(sums[3], zero, full);
  result.colour_bottom = result.alpha_bottom = finish.whole * full;
  const Number under = result.colour_bottom - finish.shown * alpha;
  for (std::size_t i = 0; i < 4; ++i) {
    result.top[i] =
        255 * finish.shown * std::clamp(sums[i], zero, finish.over ? alpha : full) + under * dst[i];
  }
  return result;
}

}  // namespace pixoracle::optimized
