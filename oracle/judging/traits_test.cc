// Holds what each row of the op table claims, and what the judges assume of it, to the reference.
#include <compare>

#include <gtest/gtest.h>

#include "oracle/inputs/blend_tuples.h"
#include "oracle/judging/row_judge.h"
#include "reference/blend_formulas.h"

namespace pixoracle {
namespace {

struct NotLinear {};

// constant + per_s * s + per_d * d, for every s and d at once. A formula that can be evaluated in
// this type is linear, since any other step throws.
struct Linear {
  double constant = 0;
  double per_s = 0;
  double per_d = 0;

  Linear(double constant = 0, double per_s = 0, double per_d = 0)
      : constant(constant), per_s(per_s), per_d(per_d) {}

  [[nodiscard]] bool is_plain() const { return per_s == 0 && per_d == 0; }
  [[nodiscard]] double plain() const { return is_plain() ? constant : throw NotLinear{}; }
  [[nodiscard]] Linear times(double factor) const {
    return {constant * factor, per_s * factor, per_d * factor};
  }
  friend Linear operator+(const Linear& a, const Linear& b) {
    return {a.constant + b.constant, a.per_s + b.per_s, a.per_d + b.per_d};
  }
  friend Linear operator-(const Linear& a, const Linear& b) { return a + b.times(-1); }
  friend Linear operator*(const Linear& a, const Linear& b) {
    return a.is_plain() ? b.times(a.constant) : a.times(b.plain());
  }
  friend Linear operator/(const Linear& a, const Linear& b) {
    return {a.constant / b.plain(), a.per_s / b.plain(), a.per_d / b.plain()};
  }
  friend bool operator==(const Linear& a, const Linear& b) { return a.plain() == b.plain(); }
  [[maybe_unused]] friend auto operator<=>(const Linear& a, const Linear& b) {
    return a.plain() <=> b.plain();
  }
};

BlendInputs valid_inputs(const OpInfo& op, Random& random) {
  BlendInputs in{0, random.level(), 0, random.level(), op.takes_opacity() ? random.level() : 255};
  in.s = random.level((op.premultiplied & kS) != 0 ? in.sa : 255);
  in.d = random.level((op.premultiplied & kD) != 0 ? in.da : 255);
  return in;
}

bool is_level(const BlendFraction& value, int level) { return value.residual(level) == 0; }

class Op : public testing::TestWithParam<BlendOp> {
 protected:
  const OpInfo& op = info_of(GetParam());
  Random random{1, 0};
};
INSTANTIATE_TEST_SUITE_P(Every, Op, testing::ValuesIn(values_of<BlendOp>()));

TEST(Linear, RefusesAProductOrAComparisonOfColours) {
  EXPECT_THROW(Linear(0, 1, 0) * Linear(0, 0, 1), NotLinear);
  EXPECT_THROW((void)std::min(Linear(0, 1, 0), Linear(0, 0, 1)), NotLinear);
}

// On all 2^24 choices of the other inputs.
TEST_P(Op, IsAsLinearAsItClaims) {
  EXPECT_TRUE(op.has(kLinear) || !op.has(kWeightsSumToOne));
  if (!op.has(kLinear)) return;
  // A ramp takes d through all its levels.
  ASSERT_EQ(op.colour_inputs & (kS | kD), kS | kD);
  ASSERT_FALSE((op.premultiplied & kD) != 0 && (op.colour_inputs & kDa) != 0);
  ASSERT_EQ((op.across | op.down) & (kD | ((op.colour_inputs & kDa) != 0 ? kS : 0)), 0);
  for (int i = 0; i < 1 << 24; ++i) {
    const int sa = i & 255;
    const int k = i >> 8 & 255;
    const int da = 255 - (i >> 16);
    if (da < 255 && (op.colour_inputs & kDa) == 0) break;
    const Linear value =
        reference::blend_colour<Linear>(op.id, {{0, 1, 0}, 1.0 * sa, {0, 0, 1}, 1.0 * da, 1.0 * k});
    const BlendFraction per_s = colour_fraction(op.id, {1, sa, 0, da, k});
    const BlendFraction per_d = colour_fraction(op.id, {0, sa, 1, da, k});
    const std::int64_t whole = per_s.denominator;
    const int top_s = (op.premultiplied & kS) != 0 ? sa : 255;
    const bool holds = value.constant == 0 && value.per_s >= 0 && value.per_d >= 0 &&
                       per_d.denominator == whole && whole <= std::int64_t{255} * 255 * 255 &&
                       top_s * per_s.numerator + 255 * per_d.numerator <= 255 * whole &&
                       (!op.has(kWeightsSumToOne) || per_s.numerator + per_d.numerator == whole);
    if (!holds) FAIL() << op.name << " at sa=" << sa << " da=" << da << " k=" << k;
  }
}

TEST_P(Op, HasPictureAxesThatItsSweepHoldsStill) {
  const bool is_small = !op.takes_opacity() && domain_size({op.id}) <= 1 << 16;
  EXPECT_TRUE(op.has(kLinear) || is_small || ((op.across | op.down) & (kD | kDa)) == 0);
}

// An input that is left out would not be swept.
TEST_P(Op, DependsOnJustTheInputsThatItLists) {
  for (const std::size_t channel : {std::size_t{0}, kAlpha}) {
    if (channel == kAlpha && op.alpha_inputs == 0) continue;
    unsigned matter = 0;
    for (int i = 0; i < 20'000; ++i) {
      const BlendInputs in = valid_inputs(op, random);
      for (const InputInfo& input : kInputs) {
        BlendInputs other = in;
        other.*input.member = random.level();
        const BlendFraction first = fraction_of(op.id, channel, in);
        const BlendFraction second = fraction_of(op.id, channel, other);
        if (__int128_t{first.numerator} * second.denominator !=
            __int128_t{second.numerator} * first.denominator)
          matter |= input.input;
      }
    }
    // An alpha may also be listed because it bounds a premultiplied colour.
    const unsigned bounds = channel == kAlpha ? 0
                                              : ((op.premultiplied & kS) != 0 ? kSa : 0) |
                                                    ((op.premultiplied & kD) != 0 ? kDa : 0);
    EXPECT_EQ(matter & ~inputs_of(op.id, channel), 0) << op.name;
    EXPECT_EQ(inputs_of(op.id, channel) & ~matter & ~bounds, 0) << op.name;
  }
}

TEST_P(Op, KeepsTheIdentitiesThatItClaimsAndNoOthers) {
  bool copies_opaque = true;
  bool goes_over = true;
  for (int i = 0; i < 20'000; ++i) {
    const auto [s, sa, d, da, k] = valid_inputs(op, random);
    copies_opaque &= is_level(colour_fraction(op.id, {s, 255, d, da, 255}), s);
    const BlendInputs clear{(op.premultiplied & kS) != 0 ? 0 : s, 0, d, da, k};
    goes_over &= is_level(colour_fraction(op.id, clear), d) &&
                 is_level(alpha_fraction(op.id, clear), da) &&
                 is_level(alpha_fraction(op.id, {s, sa, d, 255, k}), 255);
  }
  EXPECT_EQ(copies_opaque, op.has(kCopiesOpaque)) << op.name;
  EXPECT_EQ(goes_over, op.has(kGoesOver)) << op.name;
}

TEST_P(Op, IsFarNearerInDoubleThanTheRowJudgeAssumes) {
  double largest = 0;
  for (int i = 0; i < 500'000; ++i) {
    const BlendInputs in = valid_inputs(op, random);
    const BlendValues<double> values{1.0 * in.s, 1.0 * in.sa, 1.0 * in.d, 1.0 * in.da, 1.0 * in.k};
    const auto off = [](double value, const BlendFraction& exact) {
      return std::abs(std::clamp(value, 0.0, 255.0) + exact.sample(0).error);
    };
    largest =
        std::max({largest, off(reference::blend_colour(op.id, values), colour_fraction(op.id, in)),
                  off(reference::blend_alpha(op.id, values), alpha_fraction(op.id, in))});
  }
  EXPECT_LT(largest, RowJudge::kMargin / 1000) << op.name;
}

}  // namespace
}  // namespace pixoracle
