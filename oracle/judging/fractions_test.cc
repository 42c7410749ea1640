// Holds the fast judge's integer fractions to the rational reference.
#include "oracle/judging/fractions.h"

#include <numeric>

#include <gtest/gtest.h>

#include "oracle/inputs/test_blends.h"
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

TEST(Fractions, EqualTheRationalsOnTheWholeDomainsOfTwoInputs) {
  for (int a = 0; a < 256; ++a) {
    for (int b = 0; b < 256; ++b) {
      const BlendInputs in{.s = a, .sa = b, .d = b, .da = a};
      for (const BlendOp op : {modulate, premultiply, unpremultiply})
        ASSERT_TRUE(agree(colour_fraction({op}, in), reference::exact_value({op}, 0, in)));
      ASSERT_TRUE(agree(alpha_fraction({over_premul}, in),
                        reference::exact_value({over_premul}, kAlpha, in)));
    }
  }
}

TEST(Fractions, EqualTheRationalsOnASeededSampleOfEveryOp) {
  Random random(1, 0);
  for (const OpInfo& op : kTable<BlendOp>) {
    for (int round = 0; round < (op.since == 1 ? 400 : 40); ++round) {
      const BlendDomain blend = any_blend_of(op.id, random);
      const OwnedCall call = any_call_of(blend, 15, 1, random);
      for (int x = 0; x < call.dst.width(); ++x) {
        const BlendInputs in = pixels_at(call, x, 0).inputs(1);
        const BlendFraction colour = colour_fraction(blend.how, in);
        const reference::ExactValue exact = reference::exact_value(blend.how, 1, in);
        if (op.has_root()) {
          ASSERT_EQ(colour.level(), exact.level);
          ASSERT_NEAR(-colour.sample(0).error, exact.value, 1e-9);
        } else {
          ASSERT_TRUE(agree(colour, exact)) << op.name;
        }
        const reference::ExactValue alpha = reference::exact_value(blend.how, kAlpha, in);
        ASSERT_TRUE(agree(alpha_fraction(blend.how, in), alpha)) << op.name;
        ASSERT_EQ(judges_colour({}, blend.how, in), !op.has(kStraightResult) || alpha.level > 0);
      }
    }
  }
}

// Adding one to both colours of over-straight adds one to its value, so every tie is one of these,
// moved.
TEST(Fractions, FindTheTiesOfTheRationalsAndAsManyAsAreKnown) {
  std::int64_t ties = 0;
  for (int sa = 1; sa < 256; ++sa) {
    for (int da = 0; da < 256; ++da) {
      for (int apart = -255; apart <= 255; ++apart) {
        const BlendInputs in{std::max(apart, 0), sa, std::max(-apart, 0), da};
        const BlendFraction fraction = colour_fraction({over_straight}, in);
        if (!fraction.sample(fraction.level() - 1).tie_down) continue;
        ASSERT_TRUE(agree(fraction, reference::exact_value({over_straight}, 0, in)));
        ties += 256 - std::abs(apart);
      }
    }
  }
  EXPECT_EQ(ties, 832'276);
}

}  // namespace
}  // namespace pixoracle
