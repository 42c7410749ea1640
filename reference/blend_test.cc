#include "reference/blend.h"

#include <gtest/gtest.h>

#include "model/pixel.h"

namespace pixoracle::reference {
namespace {

using enum BlendOp;

Pixel blended(BlendOp op, Pixel src, Pixel dst, std::uint8_t opacity = 255) {
  blend_in_double({dst.data(), 1, 1, 4}, {src.data(), 1, 1, 4}, {op, opacity});
  return dst;
}

TEST(ExactBlend, GivesTheWorkedExampleInLowestTerms) {
  EXPECT_EQ(exact_colour(over_straight, {255, 32, 16, 128}).text, "79297/1147");
  EXPECT_EQ(exact_colour(over_straight, {128, 32, 32, 128}).text, "61184/1147");
  EXPECT_EQ(exact_colour(over_straight, {64, 32, 64, 128}).text, "64");
  EXPECT_EQ(exact_alpha(over_straight, {0, 32, 0, 128}).text, "36704/255");
}

// Worked by hand, with 51 = 255/5 and 85 = 255/3.
TEST(ExactBlend, GivesEachOpItsOwnFormula) {
  const BlendValues<int> in{.s = 30, .sa = 51, .d = 100, .da = 200, .k = 85};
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
