#include "reference/blend.h"

#include <gtest/gtest.h>

#include "model/pixel.h"

namespace pixoracle::reference {
namespace {

using enum BlendOp;

Pixel blended(BlendOp op, Pixel src, Pixel dst, std::uint8_t opacity = 255) {
  blend_in_double({{dst.data(), 1, 1, 4}, {src.data(), 1, 1, 4}, Blending{op, opacity}});
  return dst;
}

ExactValue exact_colour(BlendOp op, const BlendInputs& in) { return exact_value({op}, 0, in); }
ExactValue exact_alpha(BlendOp op, const BlendInputs& in) { return exact_value({op}, kAlpha, in); }

TEST(ExactBlend, GivesTheWorkedExampleInLowestTerms) {
  EXPECT_EQ(exact_colour(over_straight, {255, 32, 16, 128}).text, "79297/1147");
  EXPECT_EQ(exact_colour(over_straight, {128, 32, 32, 128}).text, "61184/1147");
  EXPECT_EQ(exact_colour(over_straight, {64, 32, 64, 128}).text, "64");
  EXPECT_EQ(exact_alpha(over_straight, {0, 32, 0, 128}).text, "36704/255");
}

// Worked by hand, with 51 = 255/5 and 85 = 255/3.
TEST(ExactBlend, GivesEachOpItsOwnFormula) {
  const BlendInputs in{.s = 30, .sa = 51, .d = 100, .da = 200, .k = 85};
  EXPECT_EQ(exact_colour(modulate, in).text, "200/17");
  EXPECT_EQ(exact_alpha(modulate, in).text, "40");
  EXPECT_EQ(exact_colour(premultiply, in).text, "6");
  EXPECT_EQ(exact_colour(unpremultiply, in).text, "150");
  EXPECT_EQ(exact_alpha(unpremultiply, in).text, "51");
  EXPECT_EQ(exact_colour(lerp, in).text, "230/3");
  EXPECT_EQ(exact_alpha(lerp, in).text, "451/3");
  EXPECT_EQ(exact_colour(over_opaque, in).text, "286/3");
  EXPECT_EQ(exact_colour(over_mixed, in).text, "286/3");
  EXPECT_EQ(exact_alpha(over_mixed, in).text, "611/3");
  EXPECT_EQ(exact_colour(over_premul, in).text, "310/3");
  EXPECT_EQ(exact_colour(over_straight, in).text, "57530/611");
}

TEST(ExactBlend, MarksATieAndRoundsItUp) {
  const ExactValue value = exact_colour(unpremultiply, {11, 66});
  EXPECT_EQ(value.text, "85/2");
  EXPECT_TRUE(value.tie);
  EXPECT_EQ(value.level, 43);
}

TEST(ExactBlend, DefinesWhatWouldDivideByZeroOrOverflow) {
  EXPECT_EQ(exact_colour(unpremultiply, {0, 0}).text, "0");
  EXPECT_EQ(exact_colour(over_straight, {10, 0, 77, 0}).text, "77");
  EXPECT_EQ(exact_colour(over_premul, {200, 10, 200, 255}).text, "255");
}

struct KnownAnswer {
  BlendOp premul_op;
  BlendOp straight_op;
  Pixel premul;
  Pixel straight;
  Pixel source_faded;
  std::optional<Pixel> result_faded{};  // where it differs
};

// From an independent program in exact fractions, for a mask of 100.
TEST(ExactBlend, GivesTheKnownAnswersOfTheOperators) {
  // clang-format off
  const std::vector<KnownAnswer> answers{
      {src_premul, src_straight, {200, 90, 30, 220}, {200, 90, 30, 220}, {78, 35, 12, 86}, {{103, 108, 103, 184}}},
      {over_premul, over_straight, {205, 106, 51, 242}, {185, 93, 41, 242}, {105, 115, 111, 192}},
      {in_premul, in_straight, {125, 56, 19, 138}, {200, 90, 30, 138}, {49, 22, 7, 54}, {{74, 95, 99, 151}}},
      {dst_out_premul, dst_out_straight, {5, 16, 21, 22}, {40, 120, 150, 22}, {26, 79, 99, 106}},
      {dst_atop_premul, dst_atop_straight, {109, 137, 141, 220}, {100, 109, 105, 220}, {43, 54, 55, 86}, {{67, 127, 146, 184}}},
      {xor_premul, xor_straight, {80, 50, 32, 104}, {166, 96, 55, 104}, {56, 93, 104, 138}},
      {plus_premul, plus_straight, {240, 210, 180, 255}, {198, 153, 120, 255}, {118, 155, 162, 246}, {{118, 155, 162, 197}}},
      {multiply_premul, multiply_straight, {111, 92, 49, 242}, {89, 66, 34, 242}, {68, 109, 111, 192}},
      {overlay_premul, overlay_straight, {143, 147, 155, 242}, {107, 90, 64, 242}, {80, 131, 152, 192}},
      {color_dodge_premul, color_dodge_straight, {218, 188, 170, 242}, {177, 147, 121, 242}, {110, 147, 158, 192}},
      {soft_light_premul, soft_light_straight, {143, 149, 155, 242}, {114, 99, 82, 242}, {80, 131, 152, 192}},
      {difference_premul, difference_straight, {171, 97, 142, 242}, {163, 58, 92, 242}, {91, 111, 147, 192}},
  };
  // clang-format on
  const auto expect = [](const Blending& how, const Pixel& expected) {
    const Pixel above{200, 90, 30, 220};
    Pixel below{40, 120, 150, 160};
    const std::uint8_t m = how.has_mask() ? 100 : 255;
    for (std::size_t i = 0; i < below.size(); ++i) {
      EXPECT_EQ(exact_value(how, i, {above[i], 220, below[i], 160, 255, m}).level, expected[i])
          << how.info().name;
    }
    Call call{{below.data(), 1, 1, 4}, {above.data(), 1, 1, 4}, how};
    if (how.has_mask()) call.mask = {&m, 1, 1, 1, Format::a8};
    blend_in_double(call);
    EXPECT_EQ(below, expected) << how.info().name;
  };
  for (const KnownAnswer& known : answers) {
    expect({known.premul_op}, known.premul);
    expect({known.straight_op}, known.straight);
    expect({known.premul_op, 255, Mask::a8}, known.source_faded);
    expect({known.premul_op, 255, Mask::a8, Fade::result},
           known.result_faded.value_or(known.source_faded));
  }
}

TEST(ExactBlend, IsInTheLevelsOfTheDestination) {
  const ExactValue widened = exact_colour(convert, {.s = 3, .tops = {.s = 31}});
  EXPECT_EQ(widened.text, "765/31");
  EXPECT_EQ(widened.level, 25);
  const ExactValue faded = exact_colour(over_opaque, {255, 255, 0, 255, 50, 255, {.d = 63}});
  EXPECT_EQ(faded.text, "210/17");
  EXPECT_EQ(faded.level, 12);
}

TEST(DoubleBlend, GivesTheRightValuesOfReportedBugs) {
  EXPECT_EQ(blended(over_straight, {255, 128, 64, 32}, {16, 32, 64, 128}),
            (Pixel{69, 53, 64, 144}));
  EXPECT_EQ(blended(over_mixed, {255, 255, 0, 128}, {255, 255, 255, 0}),
            (Pixel{255, 255, 127, 128}));
  EXPECT_EQ(blended(over_mixed, {128, 97, 213, 60}, {0, 0, 0, 255}), (Pixel{30, 23, 50, 255}));
  EXPECT_EQ(blended(premultiply, {120, 50, 70, 200}, {}), (Pixel{94, 39, 55, 200}));
  EXPECT_EQ(blended(unpremultiply, {11, 11, 11, 66}, {}), (Pixel{43, 43, 43, 66}));
}

}  // namespace
}  // namespace pixoracle::reference
