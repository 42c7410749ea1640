#include "optimized/scale/mipmaps.h"

#include <numeric>

namespace pixoracle::optimized {

Mipmaps::Mipmaps(const Target& target, const Layer& source, const Scale& how) : layers{source} {
  const auto next_level = [&](const Layer& above) {
    const int width = std::max(above.image.width / 2, 1);
    const int height = std::max(above.image.height / 2, 1);
    const Format format = above.image.format;
    const std::ptrdiff_t stride = std::ptrdiff_t{width} * layout_of(format).bytes;
    // The level before `above` is no longer needed.
    std::swap(pixels[0], pixels[1]);
    pixels[1].assign(static_cast<std::size_t>(stride * height), 0);
    const ImageView level{pixels[1].data(), width, height, stride, format};
    scale_on(target, level, above.image, {.filter = Filter::area, .alpha = how.alpha});
    return Layer{level, Axis(how, false, source.image.width, source.across.dst_length, width),
                 Axis(how, true, source.image.height, source.down.dst_length, height)};
  };
  // The reduction in area that is left at the current level is left/right.
  const Wide left = Wide{source.across.zoom.denominator} * source.down.zoom.denominator;
  Wide right = Wide{source.across.zoom.numerator} * source.down.zoom.numerator;
  for (; left > right && std::max(layers[0].image.width, layers[0].image.height) > 1; right *= 4) {
    const Layer next = next_level(layers[0]);
    if (left >= 4 * right) {
      layers[0] = next;
      continue;
    }
    const auto common = std::gcd(static_cast<std::int64_t>(left), static_cast<std::int64_t>(right));
    layers.push_back(next);
    layers[0].share = (4 * right - left) / common;
    layers[1].share = (left - right) / common;
  }
}

}  // namespace pixoracle::optimized
