// Holds the fast judge's integer fractions to the rational reference.
#include "oracle/judging/fractions.h"

#include <numeric>

#include <gtest/gtest.h>

#include "oracle/support/random.h"
#include "reference/blend.h"

namespace pixoracle {
namespace {

using enum BlendOp;

testing::AssertionResult agree(const BlendFraction& fraction, const reference::ExactValue& exact) {
  const std::int64_t common = std::gcd(fraction.numerator, fraction.denominator);
  std::string text = std::to_string(fraction.numerator / common);
  if (fraction.denominator != common)
    text.append("/").append(std::to_string(fraction.denominator / common));
  if (text == exact.text && fraction.level() == exact.level &&
      fraction.sample(exact.level - 1).tie_down == exact.tie) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << text << " is not " << exact.text;
}

TEST(Fractions, EqualTheRationalsOnEveryDomainUpTo2To16) {
  for (int a = 0; a < 256; ++a) {
    for (int b = 0; b < 256; ++b) {
      const BlendInputs in{.s = a, .sa = b, .d = b, .da = a};
      for (const BlendOp op : values_of<BlendOp>()) {
        if (info_of(op).takes_opacity()) continue;
        ASSERT_TRUE(agree(colour_fraction(op, in), reference::exact_colour(op, in)));
      }
      for (const BlendOp op : values_of<BlendOp>()) {
        ASSERT_TRUE(agree(alpha_fraction(op, in), reference::exact_alpha(op, in)));
      }
    }
  }
}

TEST(Fractions, EqualTheRationalsOnASeededSampleOfTheLargerOnes) {
  Random random(1, 0);
  for (const BlendOp op : values_of<BlendOp>()) {
    for (int i = 0; i < 60'000; ++i) {
      BlendInputs in{0, random.level(), random.level(), random.level(),
                     i % 2 == 0 ? 255 : random.level()};
      in.s = random.level((info_of(op).premultiplied & kS) != 0 ? in.sa : 255);
      ASSERT_TRUE(agree(colour_fraction(op, in), reference::exact_colour(op, in)));
      const reference::ExactValue alpha = reference::exact_alpha(op, in);
      ASSERT_TRUE(agree(alpha_fraction(op, in), alpha));
      ASSERT_EQ(colour_is_hidden(op, in), info_of(op).has(kStraightResult) && alpha.level == 0);
    }
  }
}

// Only over-straight has even denominators. Adding one to both colours adds one to the value, so
// every tie is one of these, moved.
TEST(Fractions, FindTheTiesOfTheRationalsAndAsManyAsAreKnown) {
  std::int64_t ties = 0;
  for (int sa = 1; sa < 256; ++sa) {
    for (int da = 0; da < 256; ++da) {
      for (int apart = -255; apart <= 255; ++apart) {
        const BlendInputs in{std::max(apart, 0), sa, std::max(-apart, 0), da};
        const BlendFraction fraction = colour_fraction(over_straight, in);
        if (!fraction.sample(fraction.level() - 1).tie_down) continue;
        ASSERT_TRUE(agree(fraction, reference::exact_colour(over_straight, in)));
        ties += 256 - std::abs(apart);
      }
    }
  }
  EXPECT_EQ(ties, 832'276);
}

}  // namespace
}  // namespace pixoracle
