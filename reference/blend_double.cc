#include <algorithm>

#include "model/pixel.h"
#include "reference/blend.h"

namespace pixoracle::reference {
namespace {

// Every exact value has a denominator below 2^24, so it is a tie or more than 2^-25 from one.
// Double's error is largest in over-straight, where 1 - a is as small as 1/255 and carries up to
// 2^-51 from a: a relative 2^-43 in b, and under 2^-35 in a level. A margin between the two
// figures therefore lifts every tie, and nothing else, to the level above.
constexpr double kTieMargin = 0x1p-30;

std::uint8_t round_half_up(double level) {
  return static_cast<std::uint8_t>(std::min(level, 255.0) + (0.5 + kTieMargin));
}

Pixel blend_pixel(const Pixel& src, const Pixel& dst, const Blend& how) {
  BlendValues<double> inputs{.sa = static_cast<double>(src[kAlpha]),
                             .da = static_cast<double>(dst[kAlpha]),
                             .k = static_cast<double>(how.opacity)};
  Pixel result{};
  result[kAlpha] = round_half_up(blend_alpha(how.op, inputs));
  for (std::size_t channel = 0; channel < kAlpha; ++channel) {
    inputs.s = src[channel];
    inputs.d = dst[channel];
    result[channel] = round_half_up(blend_colour(how.op, inputs));
  }
  return result;
}

}  // namespace

void blend_in_double(const ImageView& dst, const ConstImageView& src, const Blend& how) {
  for (int y = 0; y < dst.height; ++y) {
    for (int x = 0; x < dst.width; ++x) {
      set_pixel(dst, x, y, blend_pixel(pixel_at(src, x, y), pixel_at(dst, x, y), how));
    }
  }
}

}  // namespace pixoracle::reference
