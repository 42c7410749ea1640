// Holds the operators to a second opinion: pixman's pipeline in floating point.
#include <pixman.h>

#include <random>

#include <gtest/gtest.h>

#include "reference/blend.h"

namespace pixoracle::reference {
namespace {

using FloatPixel = std::array<float, 4>;

// In the order of Operator.
constexpr std::array kPixmanOps{
    PIXMAN_OP_CLEAR,        PIXMAN_OP_SRC,         PIXMAN_OP_DST,          PIXMAN_OP_OVER,
    PIXMAN_OP_OVER_REVERSE, PIXMAN_OP_IN,          PIXMAN_OP_IN_REVERSE,   PIXMAN_OP_OUT,
    PIXMAN_OP_OUT_REVERSE,  PIXMAN_OP_ATOP,        PIXMAN_OP_ATOP_REVERSE, PIXMAN_OP_XOR,
    PIXMAN_OP_ADD,          PIXMAN_OP_MULTIPLY,    PIXMAN_OP_SCREEN,       PIXMAN_OP_DARKEN,
    PIXMAN_OP_LIGHTEN,      PIXMAN_OP_DIFFERENCE,  PIXMAN_OP_EXCLUSION,    PIXMAN_OP_HARD_LIGHT,
    PIXMAN_OP_OVERLAY,      PIXMAN_OP_COLOR_DODGE, PIXMAN_OP_COLOR_BURN,   PIXMAN_OP_SOFT_LIGHT};
static_assert(kPixmanOps.size() == kTable<Operator>.size());

FloatPixel by_pixman(Operator op, Mask mask, FloatPixel src, FloatPixel dst, FloatPixel weights) {
  const auto image_of = [](FloatPixel& pixel) {
    return std::unique_ptr<pixman_image_t, decltype(&pixman_image_unref)>(
        pixman_image_create_bits(PIXMAN_rgba_float, 1, 1, reinterpret_cast<std::uint32_t*>(&pixel),
                                 sizeof pixel),
        pixman_image_unref);
  };
  const auto through = image_of(weights);
  pixman_image_set_component_alpha(through.get(), mask == Mask::per_channel ? 1 : 0);
  pixman_image_composite32(kPixmanOps.at(static_cast<std::size_t>(op)), image_of(src).get(),
                           mask == Mask::none ? nullptr : through.get(), image_of(dst).get(), 0, 0,
                           0, 0, 0, 0, 1, 1);
  return dst;
}

TEST(ExactBlend, AgreesWithPixmansFloatsForEveryOperatorKindAndMask) {
  std::mt19937 random(1);
  const auto level = [&](int top = 255) { return static_cast<int>(random() % (top + 1)); };
  for (const OpInfo& op : kTable<BlendOp>) {
    if (!op.composes) continue;
    const bool is_straight = op.kind == OpKind::straight;
    for (const Mask mask : values_of<Mask>()) {
      const Blending how{op.id, 255, mask};
      for (int round = 0; round < 100 && how.why_undefined({}).empty(); ++round) {
        const int sa = level();
        const int da = op.kind == OpKind::opaque ? 255 : level();
        const int m = mask == Mask::none ? 255 : level();
        std::array<BlendInputs, 4> in;
        FloatPixel src, dst, weights;
        for (std::size_t i = 0; i < in.size(); ++i) {
          in[i] = {i == kAlpha ? sa : level(op.kind == OpKind::premul ? sa : 255),
                   sa,
                   i == kAlpha ? da : level(is_straight ? 255 : da),
                   da,
                   255,
                   mask == Mask::per_channel ? level() : m};
          src[i] = in[i].s / 255.0 * (i == kAlpha || op.kind == OpKind::premul ? 1 : sa / 255.0);
          dst[i] = in[i].d / 255.0 * (i == kAlpha || !is_straight ? 1 : da / 255.0);
          weights[i] = in[i].m / 255.0;
        }
        const FloatPixel theirs = by_pixman(*op.composes, mask, src, dst, weights);
        const double alpha = exact_value(how, kAlpha, in[kAlpha]).value / 255;
        for (std::size_t i = 0; i < (op.kind == OpKind::opaque ? kAlpha : 4); ++i) {
          const double premultiplier = is_straight && i != kAlpha ? alpha : 1;
          ASSERT_NEAR(premultiplier * exact_value(how, i, in[i]).value, 255 * theirs[i], 0.01)
              << op.name << " " << info_of(mask).name << " s=" << in[i].s << " sa=" << sa
              << " d=" << in[i].d << " da=" << da << " m=" << in[i].m;
        }
      }
    }
  }
}

}  // namespace
}  // namespace pixoracle::reference
