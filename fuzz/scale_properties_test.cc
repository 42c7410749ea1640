#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "fuzz/generators.h"
#include "optimized/targets.h"
#include "oracle/support/image.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

rc::Gen<Image> image(Format format, int longest) {
  return rc::gen::exec([=] {
    Image made(*generate::between(1, longest), *generate::between(1, 4), format);
    int i = 0;
    for (const Pixel& pixel : *generate::pixels(made.width() * made.height())) {
      made.set(i % made.width(), i / made.width(), pixel);
      ++i;
    }
    return made;
  });
}

RC_GTEST_PROP(ScaleProperty, EveryKernelAndTheDoubleReferenceEqualTheRationals, ()) {
  const FormatPair formats = *generate::formats();
  const Scale how = *generate::scale();
  const Image src = *image(formats.src, 8);
  const Image dst = *image(formats.dst, 6);

  Image expected = dst;
  const reference::ScalePlan plan(src.view(), dst.width(), dst.height(), formats.dst, how);
  reference::ScaledRows rationals(plan, dst.view(), true);
  for (int y = 0; y < dst.height(); ++y) {
    rationals.compute(y);
    for (int x = 0; x < dst.width(); ++x)
      expected.set(x, y, load_pixel(rationals.levels(), x, info_of(Format::rgba)));
  }
  Image in_double = dst;
  reference::scale_exactly(in_double.view(), src.view(), how);
  RC_ASSERT(in_double == expected);
  for (const optimized::Target& target : optimized::supported_targets()) {
    RC_LOG() << target.name << "\n";
    Image actual = dst;
    optimized::scale_on(target, actual.view(), src.view(), how);
    RC_ASSERT(actual == expected);
  }
}

RC_GTEST_PROP(ScaleProperty, ARectangleIsACropOfTheWhole, ()) {
  Scale how = *generate::scale();
  const Image src = *image(Format::rgba, 60);
  const Image dst = *image(Format::rgba, 60);
  Image whole = dst;
  scale(whole.view(), src.view(), how);
  const Rect rect{*generate::between(-2, 40), *generate::between(-2, 3), *generate::between(1, 40),
                  *generate::between(1, 4)};
  how.rect = rect;
  Image part = dst;
  scale(part.view(), src.view(), how);
  for (int y = 0; y < dst.height(); ++y) {
    for (int x = 0; x < dst.width(); ++x) {
      const bool inside =
          x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;
      RC_ASSERT(part.at(x, y) == (inside ? whole : dst).at(x, y));
    }
  }
}

}  // namespace
}  // namespace pixoracle
