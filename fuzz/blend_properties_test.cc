#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "fuzz/generators.h"
#include "optimized/targets.h"
#include "oracle/hosting/placed_call.h"
#include "oracle/support/image.h"
#include "reference/blend.h"

namespace pixoracle {
namespace {

Image row_of(const std::vector<Pixel>& pixels, Format format) {
  Image image(static_cast<int>(pixels.size()), 1, format);
  for (int x = 0; x < image.width(); ++x) image.set(x, 0, pixels[x]);
  return image;
}

// With any bytes: on invalid premultiplied pixels, our kernels saturate as the reference does.
RC_GTEST_PROP(BlendProperty, EveryKernelEqualsTheRationalReference, ()) {
  const Blend how{*generate::any<BlendOp>(),
                  *rc::gen::oneOf(rc::gen::just<std::uint8_t>(255), generate::level())};
  const FormatPair formats = *generate::formats();
  const int width = *generate::between(0, 150);
  const Image src = row_of(*generate::pixels(width), formats.src);
  const Image dst = row_of(*generate::pixels(width), formats.dst);
  const int offset = *generate::between(0, 63);

  Image expected = dst;
  for (int x = 0; x < width; ++x) {
    const Pixel above = src.at(x, 0);
    const Pixel below = dst.at(x, 0);
    Pixel result{};
    for (std::size_t i = 0; i < result.size(); ++i) {
      const BlendValues<int> in{above[i], above[3], below[i], below[3], how.opacity};
      result[i] =
          (i == kAlpha ? reference::exact_alpha : reference::exact_colour)(how.op, in).level;
    }
    expected.set(x, 0, result);
  }
  for (const optimized::Target& target : optimized::supported_targets()) {
    RC_LOG() << target.name << "\n";
    const Subject subject{
        "", "", "", formats, how, calling<Blend>(std::bind_front(optimized::blend_on, target))};
    Image actual = dst;
    RC_ASSERT(!run_placed(subject, {actual.view(), src.view(), how}, {.dst_slack = offset}));
    RC_ASSERT(actual == expected);
  }
}

}  // namespace
}  // namespace pixoracle
