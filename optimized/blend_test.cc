// What `pixoracle check` leaves unjudged: the public function's promises about its arguments.
#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include <gtest/gtest.h>
#include <pixoracle/blend.h>

#include "model/ops.h"
#include "model/pixel.h"
#include "optimized/targets.h"

namespace pixoracle {
namespace {

using Bytes = std::vector<std::uint8_t>;
using enum BlendOp;

constexpr int kWidth = 77;  // whole vectors and a tail

Bytes repeated(const Pixel& pixel) {
  Bytes bytes;
  for (int x = 0; x < kWidth; ++x) bytes.insert(bytes.end(), pixel.begin(), pixel.end());
  return bytes;
}

ImageView row_of(Bytes& bytes, Format format = Format::rgba) {
  return {bytes.data(), kWidth, 1, std::ssize(bytes), format};
}

void expect_on_every_target(const Composite& how, const Pixel& src, Format src_format,
                            const Pixel& dst, Format dst_format, const Pixel& expected) {
  for (const optimized::Target& target : optimized::supported_targets()) {
    Bytes above = repeated(src);
    Bytes below = repeated(dst);
    optimized::composite_on(target, row_of(below, dst_format), row_of(above, src_format), how);
    EXPECT_EQ(below, repeated(expected)) << target.name;
  }
}

TEST(Blend, FollowsTheByteOrderOfEachFormat) {
  expect_on_every_target({over_straight}, {255, 128, 64, 32}, Format::rgba, {16, 32, 64, 128},
                         Format::rgba, {69, 53, 64, 144});
  expect_on_every_target({over_straight}, {64, 128, 255, 32}, Format::bgra, {128, 16, 32, 64},
                         Format::argb, {144, 69, 53, 64});
  expect_on_every_target({over_straight}, {32, 64, 128, 255}, Format::abgr, {64, 32, 16, 128},
                         Format::bgra, {64, 53, 69, 144});
}

TEST(Blend, LeavesAFourthByteAsItWas) {
  for (const std::uint8_t opacity : {255, 254}) {
    for (const Format format : {Format::rgba, Format::rgbx}) {
      expect_on_every_target({over_opaque, opacity}, {9, 9, 9, 255}, Format::rgba, {9, 9, 9, 42},
                             format, {9, 9, 9, 42});
    }
  }
  expect_on_every_target({over_straight}, {1, 2, 3, 255}, Format::rgba, {0, 0, 0, 42}, Format::bgrx,
                         {3, 2, 1, 42});
}

TEST(Blend, SaturatesColoursAboveTheirAlpha) {
  expect_on_every_target({over_premul}, {200, 255, 0, 10}, Format::rgba, {200, 255, 0, 255},
                         Format::rgba, {255, 255, 0, 255});
  expect_on_every_target({over_premul, 250}, {200, 255, 0, 10}, Format::rgba, {200, 255, 0, 255},
                         Format::rgba, {255, 255, 0, 255});
  expect_on_every_target({unpremultiply}, {255, 2, 0, 1}, Format::rgba, {}, Format::rgba,
                         {255, 255, 0, 1});
  expect_on_every_target({unpremultiply}, {255, 2, 0, 0}, Format::rgba, {}, Format::rgba,
                         {0, 0, 0, 0});
}

// The scalar kernels divide whole numbers, so they share no bound with the others.
void expect_as_scalar(const Blend& how, Bytes above, const Bytes& below) {
  const auto blended = [&](const optimized::Target& target) {
    Bytes output = below;
    const int width = static_cast<int>(below.size() / 4);
    optimized::composite_on(target, {output.data(), width, 1, std::ssize(below)},
                            {above.data(), width, 1, std::ssize(above)}, {how.op, how.opacity});
    return output;
  };
  const auto& targets = optimized::supported_targets();
  const Bytes expected = blended(targets.back());
  for (const optimized::Target& target : std::span(targets).first(targets.size() - 1)) {
    ASSERT_TRUE(blended(target) == expected)
        << info_of(how.op).name << " at " << int{how.opacity} << " on " << target.name;
  }
}

// A step of `over-mixed` or `lerp` depends on no more than the opacity, sa and s - d. Here are all.
TEST(Blend, IsExactAtEveryOpacity) {
  Bytes above;
  Bytes below;
  for (int sa = 0; sa < 256; ++sa) {
    for (int n = 0; n < 256; ++n) {
      above.insert(above.end(), {to_byte(n), to_byte(n), to_byte(255 - n), to_byte(sa)});
      below.insert(below.end(), {0, 255, to_byte(n), to_byte(n)});
    }
  }
  for (int opacity = 0; opacity < 255; ++opacity) {
    expect_as_scalar({over_mixed, to_byte(opacity)}, above, below);
    expect_as_scalar({lerp, to_byte(opacity)}, {above.begin(), above.begin() + 1024},
                     {below.begin(), below.begin() + 1024});
    if (opacity % 23 != 1) continue;
    for (const BlendOp op : {over_opaque, over_premul})
      expect_as_scalar({op, to_byte(opacity)}, above, below);
  }
}

// The share's error tells most where the colours are far apart.
TEST(Blend, SettlesStraightColoursNearAHalfAtAnOpacity) {
  Bytes above;
  Bytes below;
  for (int low = 0; low < 8; ++low) {
    for (int alphas = 0; alphas < 1 << 16; ++alphas) {
      above.insert(above.end(), {255, to_byte(low), 247, to_byte(alphas >> 8)});
      below.insert(below.end(), {to_byte(low), 255, to_byte(low), to_byte(alphas)});
    }
  }
  for (const std::uint8_t opacity : {1, 77, 128, 173, 254})
    expect_as_scalar({over_straight, opacity}, above, below);
}

TEST(Blend, SkipsOnlyClearRunsAtAnOpacity) {
  constexpr std::size_t kBytes = std::size_t{4} * 333;
  const Bytes below(kBytes, 60);
  for (const BlendOp op : {over_opaque, over_mixed, over_premul, over_straight}) {
    for (std::size_t at = 0; at < kBytes; ++at) {
      Bytes above(kBytes, 0);
      above[at] = 255;
      expect_as_scalar({op, 200}, above, below);
    }
  }
}

TEST(Blend, TakesEachPixelOfALongLineOnceAtAnyAddress) {
  constexpr int kLong = 1100;
  alignas(64) std::array<std::uint8_t, 4 * kLong + 64> bytes{};
  for (int offset = 0; offset < 64; ++offset) {
    bytes.fill(128);
    const ImageView line{bytes.data() + offset, kLong, 1, std::ptrdiff_t{4} * kLong};
    blend(line, line, {modulate});
    EXPECT_EQ(std::count(line.data, line.data + line.stride, 64), line.stride) << offset;
    EXPECT_EQ(std::ranges::count(bytes, 128), 64) << offset;
  }
}

TEST(Blend, DoesNotDriftWhenRepeated) {
  Bytes white = repeated({255, 255, 255, 255});
  Bytes haze = repeated({255, 255, 255, 8});
  for (int round = 0; round < 100; ++round) {
    blend(row_of(white), row_of(haze), {over_mixed});
    blend(row_of(white), row_of(white), {modulate});
  }
  EXPECT_EQ(white, repeated({255, 255, 255, 255}));
}

TEST(Blend, WorksInPlaceWithAnOddOrNegativeStride) {
  for (const std::ptrdiff_t stride : {10, -10}) {
    Bytes bytes;
    Bytes expected;
    for (int y = 0; y < 5; ++y) {
      bytes.insert(bytes.end(), {120, 50, 70, 200, 120, 50, 70, 200, 1, 2});
      expected.insert(expected.end(), {94, 39, 55, 200, 94, 39, 55, 200, 1, 2});
    }
    const ImageView image{bytes.data() + (stride < 0 ? 40 : 0), 2, 5, stride};
    blend(image, image, {premultiply});
    EXPECT_EQ(bytes, expected);
  }
}

// Each name stands beside its enumerator, so that a row out of its place shows.
TEST(Blend, HasEachOperatorInThePlaceOfItsEnumerator) {
  const std::vector<std::pair<BlendOp, std::string>> firsts{{clear_premul, "clear"},
                                                            {src_premul, "src"},
                                                            {dst_premul, "dst"},
                                                            {dst_over_premul, "dst-over"},
                                                            {in_premul, "in"},
                                                            {dst_in_premul, "dst-in"},
                                                            {out_premul, "out"},
                                                            {dst_out_premul, "dst-out"},
                                                            {atop_premul, "atop"},
                                                            {dst_atop_premul, "dst-atop"},
                                                            {xor_premul, "xor"},
                                                            {plus_premul, "plus"},
                                                            {multiply_premul, "multiply"},
                                                            {screen_premul, "screen"},
                                                            {darken_premul, "darken"},
                                                            {lighten_premul, "lighten"},
                                                            {difference_premul, "difference"},
                                                            {exclusion_premul, "exclusion"},
                                                            {hard_light_premul, "hard-light"},
                                                            {overlay_premul, "overlay"},
                                                            {color_dodge_premul, "color-dodge"},
                                                            {color_burn_premul, "color-burn"},
                                                            {soft_light_premul, "soft-light"}};
  for (const auto& [op, name] : firsts) EXPECT_EQ(info_of(op).name, name + "-premul");
  EXPECT_EQ(info_of(in_mixed).name, "in-mixed");
  EXPECT_EQ(info_of(xor_straight).name, "xor-straight");
  EXPECT_EQ(info_of(soft_light_opaque).name, "soft-light-opaque");
}

TEST(Blend, PaintsOneColourThroughAMaskOnto16Bits) {
  const Bytes white{255, 255, 255, 255};
  const Bytes mask{0, 50, 255};
  // 31 * 50/255 is 6.08, and 63 * 50/255 is 12.35.
  for (const auto& [format, expected] :
       {std::pair(Format::rgb565, Bytes{0, 0, 0x86, 0x31, 255, 255}),
        {Format::rgb565be, Bytes{0, 0, 0x31, 0x86, 255, 255}}}) {
    Bytes screen(6);
    composite({screen.data(), 3, 1, 6, format}, {white.data(), 1, 1, 4},
              {.op = over_premul, .mask = {{mask.data(), 3, 1, 3, Format::a8}}, .solid = true});
    EXPECT_EQ(screen, expected);
  }
}

TEST(Blend, RefusesAMaskThatDoesNotFitOrHasNoMeaning) {
  Bytes below = repeated({1, 2, 3, 4});
  Bytes above = repeated({255, 255, 255, 255});
  const auto refuses = [&](const Composite& how) {
    EXPECT_THROW(composite(row_of(below), row_of(above), how), std::invalid_argument);
  };
  refuses({.op = over_premul, .mask = {{above.data(), kWidth - 1, 1, 400, Format::a8}}});
  refuses({.op = over_premul, .mask = {{nullptr, kWidth, 1, 400, Format::a8}}});
  refuses({.op = over_premul, .mask = row_of(above, Format::rgb)});
  refuses({.op = over_straight, .mask = row_of(above)});
  refuses({.op = premultiply, .mask = row_of(above, Format::a8)});
  refuses({.op = lerp, .fade = Fade::result});
  EXPECT_EQ(below, repeated({1, 2, 3, 4}));
}

TEST(Blend, RefusesViewsThatDoNotFitAndWritesNothing) {
  Bytes below = repeated({1, 2, 3, 4});
  Bytes above = repeated({255, 255, 255, 255});
  const ImageView dst = row_of(below);
  EXPECT_THROW(blend(dst, {above.data(), kWidth - 1, 1, 400}, {}), std::invalid_argument);
  EXPECT_THROW(blend(dst, {nullptr, kWidth, 1, 400}, {}), std::invalid_argument);
  EXPECT_THROW(blend(dst, row_of(above, Format::gray), {}), std::invalid_argument);
  EXPECT_THROW(blend({below.data(), 4, 2, 4}, {above.data(), 4, 2, 16}, {}), std::invalid_argument);
  EXPECT_THROW(blend({below.data(), -1, 1, 4}, {above.data(), -1, 1, 4}, {}),
               std::invalid_argument);
  EXPECT_EQ(below, repeated({1, 2, 3, 4}));
}

}  // namespace
}  // namespace pixoracle
