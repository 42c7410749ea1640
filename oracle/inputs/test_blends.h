// For tests: any blend that has a formula, and a call of it.
#pragma once

#include "oracle/inputs/blend_tuples.h"

namespace pixoracle {

// At one opacity. Half of them are in the formats that have fast paths.
inline BlendDomain any_blend_of(BlendOp op, Random& random) {
  using enum Format;
  static const std::vector<FormatPair> kAny = all_format_pairs();
  static const std::vector<FormatPair> kFast{{rgba, rgba},   {bgra, bgra}, {rgba, rgb565},
                                             {bgra, bgr565}, {a8, a8},     {gray, gray}};
  for (;;) {
    const auto& pairs = random.below(2) == 0 ? kFast : kAny;
    const int opacity = info_of(op).takes_opacity() && random.below(3) == 0 ? random.level() : 255;
    const BlendDomain blend{
        {op, to_byte(opacity), static_cast<Mask>(random.below(5) % 3),
         random.below(3) == 0 ? Fade::result : Fade::source, random.below(4) == 0},
        pairs[random.next() % pairs.size()],
        {opacity, opacity}};
    if (blend.how.why_undefined(blend.formats).empty()) return blend;
  }
}

// Valid pixels, with many levels of 0 and 255.
inline OwnedCall any_call_of(const BlendDomain& blend, int width, int height, Random& random) {
  const auto level = [&] {
    return random.below(4) == 0 ? to_byte(-random.below(2)) : random.level();
  };
  const auto noise = [&](Format format) {
    return drawn(width, height, format, [&](int /*x*/, int /*y*/) {
      return Pixel{level(), level(), level(), level()};
    });
  };
  OwnedCall call{blend.how, noise(blend.formats.src), noise(blend.formats.dst)};
  if (blend.how.has_mask()) call.mask = noise(blend.how.mask_format(blend.formats.src));
  call.make_valid();
  return call;
}

}  // namespace pixoracle
