#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "fuzz/generators.h"
#include "optimized/targets.h"
#include "oracle/hosting/placed_call.h"
#include "oracle/inputs/test_blends.h"
#include "reference/blend.h"

namespace pixoracle {
namespace {

Image row_of(const std::vector<Pixel>& pixels, Format format) {
  Image image(static_cast<int>(pixels.size()), 1, format);
  for (int x = 0; x < image.width(); ++x) image.set(x, 0, pixels[x]);
  return image;
}

void require_the_rationals(const OwnedCall& call, int offset) {
  const Blending& how = *call.how.blend();
  Image expected = call.dst;
  for (int x = 0; x < expected.width(); ++x) {
    Pixel result{};
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = reference::exact_value(how, i, pixels_at(call, x, 0).inputs(i)).level;
    expected.set(x, 0, result);
  }
  Image in_double = call.dst;
  reference::blend_in_double(call.onto(in_double));
  RC_ASSERT(in_double == expected);
  for (const optimized::Target& target : optimized::supported_targets()) {
    RC_LOG() << target.name << "\n";
    const Subject subject{"", "", "", call.formats(), how, [&](const Call& placed) {
                            optimized::composite_on(target, placed.dst, placed.src,
                                                    placed.composite());
                          }};
    Image actual = call.dst;
    RC_ASSERT(!run_placed(subject, call.onto(actual), {.dst_slack = offset}));
    RC_ASSERT(actual == expected);
  }
}

// With any bytes: on invalid premultiplied pixels, these kernels saturate as the reference does.
RC_GTEST_PROP(BlendProperty, TheKernelsOfVersion1EqualTheRationalReference, ()) {
  const Blending how{*rc::gen::elementOf(values_of<BlendOp>(1)),
                     *rc::gen::oneOf(rc::gen::just<std::uint8_t>(255), generate::level())};
  const FormatPair formats = *generate::formats();
  const int width = *generate::between(0, 150);
  require_the_rationals({how, row_of(*generate::pixels(width), formats.src),
                         row_of(*generate::pixels(width), formats.dst)},
                        *generate::between(0, 63));
}

RC_GTEST_PROP(BlendProperty, EveryOpEqualsTheRationalReferenceInAnyCombination, ()) {
  Random random(*generate::between(0, 1 << 30), 0);
  for (int round = 0; round < 12; ++round) {
    const BlendDomain blend = any_blend_of(*generate::any<BlendOp>(), random);
    RC_LOG() << blend.op().name << to_flags(blend.params()) << "\n";
    const int width = random.between(1, 40);
    require_the_rationals(any_call_of(blend, width, 1, random), 0);
  }
}

// Whatever has a fast path is among these.
TEST(BlendProperty, EveryTargetEqualsTheReferenceInTheLayoutsOfTheFastPaths) {
  using enum Format;
  Random random(1, 0);
  for (const OpInfo& op : kTable<BlendOp>) {
    for (const FormatPair formats : {FormatPair{},
                                     {argb, bgr},
                                     {bgra, rgb565},
                                     {rgb, bgr565},
                                     {rgb565, rgb565},
                                     {a8, a8},
                                     {rgba, a8},
                                     {gray, gray}}) {
      for (const Blending how : {Blending{op.id},
                                 {op.id, 99},
                                 {op.id, 255, Mask::a8},
                                 {op.id, 255, Mask::none, Fade::source, true},
                                 {op.id, 255, Mask::a8, Fade::result, true},
                                 {op.id, 255, Mask::a8, Fade::source, true}}) {
        if (!how.why_undefined(formats).empty()) continue;
        const OwnedCall call = any_call_of({how, formats}, op.since == 1 ? 1100 : 131, 1, random);
        Image expected = call.dst;
        reference::blend_in_double(call.onto(expected));
        for (const optimized::Target& target : optimized::supported_targets()) {
          Image actual = call.dst;
          const Call made = call.onto(actual);
          optimized::composite_on(target, made.dst, made.src, made.composite());
          ASSERT_TRUE(actual == expected)
              << op.name << to_flags(BlendDomain{how, formats}.params()) << " " << target.name;
        }
      }
    }
  }
}

}  // namespace
}  // namespace pixoracle
