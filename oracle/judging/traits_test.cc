// Holds what each row of the op table claims, and what the judges assume of it, to the reference.
#include <compare>

#include <gtest/gtest.h>

#include "oracle/inputs/test_blends.h"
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
  [[maybe_unused]] friend Linear sqrt(const Linear& a) { return std::sqrt(a.plain()); }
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
  const auto [across, down] = BlendDomain{{op.id}}.axes();
  ASSERT_EQ((across | down) & (kD | ((op.colour_inputs & kDa) != 0 ? kS : 0)), 0);
  for (int i = 0; i < 1 << 24; ++i) {
    const int sa = i & 255;
    const int k = i >> 8 & 255;
    const int da = 255 - (i >> 16);
    if (da < 255 && (op.colour_inputs & kDa) == 0) break;
    const auto value = reference::blend_colour<Linear>(
        op.id, Fade::source, {{0, 1, 0}, sa / 255.0, {0, 0, 1}, da / 255.0, k / 255.0});
    const BlendFraction per_s = colour_fraction({op.id}, {1, sa, 0, da, k});
    const BlendFraction per_d = colour_fraction({op.id}, {0, sa, 1, da, k});
    const std::int64_t whole = per_s.denominator;
    const int top_s = (op.premultiplied & kS) != 0 ? sa : 255;
    const bool holds = value.constant == 0 && value.per_s >= 0 && value.per_d >= 0 &&
                       per_d.denominator == whole && whole <= std::int64_t{255} * 255 * 255 &&
                       top_s * per_s.numerator + 255 * per_d.numerator <= 255 * whole &&
                       (!op.has(kWeightsSumToOne) || per_s.numerator + per_d.numerator == whole);
    if (!holds) FAIL() << op.name << " at sa=" << sa << " da=" << da << " k=" << k;
  }
}

// An input that is left out would not be swept. An op of version 1 also lists none in vain.
TEST_P(Op, DependsOnlyOnTheInputsThatItLists) {
  for (const Blending how :
       {Blending{op.id}, {op.id, 99, Mask::a8}, {op.id, 99, Mask::a8, Fade::result}}) {
    for (const std::size_t channel : {std::size_t{0}, kAlpha}) {
      if ((channel == kAlpha && op.alpha_inputs == 0) || !how.why_undefined({}).empty()) continue;
      unsigned matter = 0;
      for (int i = 0; i < 300; ++i) {
        BlendInputs in = valid_inputs(op, random);
        if (how.has_mask()) in.m = random.level();
        const BlendInputs others = valid_inputs(op, random);
        for (const InputInfo& input : kInputs) {
          BlendInputs other = in;
          other.*input.member = others.*input.member;
          const auto is_judged = [&](const BlendInputs& one) {
            return ((op.premultiplied & kS) == 0 || one.s <= one.sa) &&
                   ((op.premultiplied & kD) == 0 || one.d <= one.da) &&
                   (channel == kAlpha || judges_colour({Contract::Kind::exact}, how, one));
          };
          if (!is_judged(in) || !is_judged(other)) continue;
          const BlendFraction first = fraction_of(how, channel, in);
          const BlendFraction second = fraction_of(how, channel, other);
          if (__int128_t{first.numerator} * second.denominator !=
              __int128_t{second.numerator} * first.denominator)
            matter |= input.input;
        }
      }
      EXPECT_EQ(matter & ~how.inputs(channel), 0) << op.name << to_flags(blending_params(how));
      if (how.since({}) == 1) {
        EXPECT_EQ(how.inputs(channel) & ~matter, 0) << op.name;
      }
    }
  }
}

TEST_P(Op, KeepsTheIdentitiesThatItClaimsAndNoOthers) {
  bool copies_opaque = true;
  bool keeps_under_clear = true;
  for (int i = 0; i < 2'000; ++i) {
    const auto [s, sa, d, da, k, m, tops] = valid_inputs(op, random);
    copies_opaque &=
        is_level(colour_fraction({op.id}, {s, 255, d, da, 255}), s) &&
        (op.alpha_inputs == 0 || is_level(alpha_fraction({op.id}, {s, 255, d, da, 255}), 255));
    const BlendInputs clear{(op.premultiplied & kS) != 0 ? 0 : s, 0, d, da, k};
    const auto stays = [&](const BlendInputs& in) {
      return (!judges_colour({}, {op.id}, in) || is_level(colour_fraction({op.id}, in), in.d)) &&
             is_level(alpha_fraction({op.id}, in), in.da);
    };
    keeps_under_clear &= stays(clear);
  }
  EXPECT_EQ(copies_opaque, op.has(kCopiesOpaque)) << op.name;
  EXPECT_EQ(keeps_under_clear, op.has(kKeepsUnderClear)) << op.name;
}

TEST_P(Op, IsFarNearerInDoubleThanTheRowJudgeAssumes) {
  double largest = 0;
  reference::BlendPiece piece;
  alignas(64) reference::BlendPiece::Row<double> values;
  for (int round = 0; round < 10; ++round) {
    const BlendDomain blend = any_blend_of(op.id, random);
    const OwnedCall call = any_call_of(blend, 300, 1, random);
    Image output = call.dst;
    piece.for_each(call.onto(output), call.dst.view(), [&](int /*first*/, int /*y*/) {
      for (const std::size_t channel : {std::size_t{1}, kAlpha}) {
        piece.estimate(channel, values);
        for (std::size_t x = 0; x < piece.size; ++x) {
          const BlendFraction exact = fraction_of(blend.how, channel, piece.inputs(x, channel));
          largest = std::max(largest, std::abs(values[x] + exact.sample(0).error));
        }
      }
    });
  }
  EXPECT_LT(largest, reference::BlendPiece::kMargin / 100) << op.name;
}

}  // namespace
}  // namespace pixoracle
