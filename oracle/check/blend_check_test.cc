// Kernels broken on purpose must fail, and for the right reason.
#include <gmock/gmock.h>

#include "oracle/check/sweep.h"
#include "oracle/check/test_kernels.h"

namespace pixoracle {
namespace {

using enum BlendOp;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

const Selection kRgbaOnly{.format = Format::rgba, .dst_format = Format::rgba, .opacity = Levels{}};

TEST(Check, FindsOneWrongInputOf2To24InOneChannel) {
  const Entry entry =
      check_subject(as_formula(with_fault(over_opaque, [](const BlendPixels& in, Pixel& out) {
        if (in.src[1] == 17 && in.src[3] == 201 && in.dst[1] == 93 && in.opacity == 255) ++out[1];
      })));
  EXPECT_TRUE(entry.exhaustive);
  EXPECT_EQ(entry.channels.at(0).second.misrounded(), 0);
  EXPECT_EQ(entry.channels.at(1).second.misrounded(), 1);
  const Counterexample& example = entry.counterexamples.at(0);
  EXPECT_THAT(example.inputs, ElementsAre(Pair("s", 17), Pair("sa", 201), Pair("d", 93)));
  EXPECT_EQ(example.exact, "2813/85");  // (17 * 201 + 93 * 54) / 255
  EXPECT_EQ(example.sample.got, 34);
  EXPECT_THAT(example.replay, HasSubstr("explain"));
}

TEST(Check, SeesSwappedChannelsInEveryKindOfSweep) {
  for (const BlendOp op :
       {modulate, premultiply, unpremultiply, lerp, over_premul, over_straight, in_premul}) {
    const auto swap = [](const BlendPixels&, Pixel& out) { std::swap(out[0], out[2]); };
    Selection selection = kRgbaOnly;
    selection.opacity = op == lerp ? Levels{100, 100} : Levels{};
    const Entry entry = check_subject(as_formula(with_fault(op, swap)), selection);
    const Tally& red = entry.channels.at(0).second;
    EXPECT_GT(red.misrounded(), red.samples() * 9 / 10) << entry.op;
    EXPECT_EQ(entry.channels.at(1).second.misrounded(), 0) << entry.op;
  }
}

TEST(Check, SeesAnAlphaThatDependsOnOneColourTuple) {
  const Entry entry = check_subject(
      as_formula(with_fault(over_mixed,
                            [](const BlendPixels& in, Pixel& out) {
                              if (in.src[0] == 5 && in.src[3] == 99 && in.dst[0] == 250) --out[3];
                            })),
      kRgbaOnly);
  EXPECT_EQ(entry.counterexamples.at(0).channel, "a");
  // One pixel with the alphas alone would pass, so the replay is the whole check.
  EXPECT_EQ(entry.counterexamples.at(0).replay, entry.replay);
}

TEST(Check, SeesAFaultThatTheSweepsRowsDoNotMeet) {
  const auto past_16_bits = [](const BlendPixels& in, Pixel& out) {
    out[0] ^= in.x >= 65536 ? 4 : 0;
  };
  const Entry entry = check_subject(with_fault(premultiply, past_16_bits), kRgbaOnly);
  EXPECT_EQ(entry.all_channels().misrounded(), 0);
  EXPECT_FALSE(entry.passed());
}

TEST(Check, SeesAFaultInOneFormatOrAtOneOpacity) {
  const Entry format = check_subject(with_fault(modulate, [](const BlendPixels& in, Pixel& out) {
    if (in.formats == FormatPair{Format::abgr, Format::bgr}) out[2] ^= 2;
  }));
  EXPECT_EQ(to_flags(format.counterexamples.at(0).params), " --format abgr --dst-format bgr");
  const Entry opacity =
      check_subject(as_formula(with_fault(over_premul, [](const BlendPixels& in, Pixel& out) {
        if (in.opacity == 131) out[2] ^= 2;
      })));
  EXPECT_THAT(opacity.counterexamples.at(0).inputs, testing::Contains(Pair("k", 131)));
}

TEST(Check, JudgesTiesAndHiddenColoursUnderExactAlone) {
  const Subject tie_down = with_fault(unpremultiply, [](const BlendPixels& in, Pixel& out) {
    if (in.src[0] == 11 && in.src[3] == 66) out[0] = 42;
  });
  EXPECT_TRUE(check_subject(tie_down).passed());
  EXPECT_EQ(check_subject(tie_down).all_channels().ties_down(), 1);
  EXPECT_EQ(check_subject(tie_down, {}, "exact").counterexamples.at(0).exact, "85/2");

  const Subject hidden = as_formula(with_fault(over_straight, [](const BlendPixels&, Pixel& out) {
    if (out[3] == 0) out = {};
  }));
  EXPECT_TRUE(check_subject(hidden).passed());
  EXPECT_FALSE(check_subject(hidden, {}, "exact").passed());
}

TEST(Check, ReportsWritesOutsideTheDestination) {
  const auto check_with =
      [](const std::function<void(const ImageView&, const ConstImageView&)>& stray) {
        const auto run = [&](const ImageView& dst, const ConstImageView& src, const Blending& how) {
          blend(dst, src, {how.op});
          if (dst.width == 17 && dst.height > 1) stray(dst, src);
        };
        const Entry entry = check_subject(
            {"stray", "scalar", "", FormatPair{}, Blending{modulate}, calling<Blending>(run)});
        EXPECT_FALSE(entry.passed());
        return entry.findings.at(0).message;
      };
  EXPECT_THAT(check_with([](auto& dst, auto&) { ++dst.row(2)[17 * 4 + 11]; }),
              testing::AllOf(HasSubstr("byte 12 past the end of row 2 of the destination"),
                             HasSubstr("rgba onto rgba at width 17")));
  EXPECT_THAT(check_with([](auto& dst, auto&) { ++dst.data[-3]; }),
              HasSubstr("byte 3 before the start"));
  EXPECT_THAT(check_with([](auto&, auto& src) { ++const_cast<std::uint8_t*>(src.data)[5]; }),
              HasSubstr("wrote into row 0 of the source"));
}

// Four bits to a channel keep the domains of all the ops small. scripts/prove has the 8-bit ones.
TEST(Check, FailsOneWrongInputOfEveryOperatorAndPassesTheRightKernel) {
  for (const OpInfo& op : kTable<BlendOp>) {
    if (!op.composes) continue;
    const auto checked = [&](int error) {
      Subject subject = as_formula(with_fault(op.id, [&](const BlendPixels& in, Pixel& out) {
        const auto is = [&](Input input, int level) {
          return (op.colour_inputs & input) == 0 || in.inputs(2).*info_of(input).member == level;
        };
        if (is(kS, 3) && is(kSa, 11) && is(kD, 6) && is(kDa, 13)) out[2] ^= error;
      }));
      subject.formats = {Format::argb4444, Format::rgba4444};
      subject.takes = {};
      BlendJudge judge({{op.id}, *subject.formats}, parse_contract("exact"));
      sweep_blend({&subject, Blending{op.id}, *subject.formats}, {judge.contract()}, judge,
                  [](double /*share*/) {});
      return judge;
    };
    EXPECT_FALSE(checked(0).failures.worst) << op.name;
    if (op.id == clear_straight) continue;  // none of its colours has a value
    const BlendJudge wrong = checked(1);
    EXPECT_TRUE(wrong.failures.worst) << op.name;
    EXPECT_EQ(wrong.tallies[2].misrounded(), 1) << op.name;
  }
}

TEST(Check, BlamesOnlyTheTargetThatIsWrongWhenAllRunTogether) {
  for (const std::size_t wrong : {0, 1, 2, 3}) {
    std::vector<Subject> subjects;
    for (std::size_t i = 0; i < 3; ++i) {
      subjects.push_back(as_formula(with_fault(modulate, [=](const BlendPixels& in, Pixel& out) {
        if (i == wrong && in.src[1] == 17 && in.dst[1] == 93) ++out[1];
      })));
      subjects.back().target = std::to_string(i);
    }
    Selection selection = kRgbaOnly;
    selection.subjects = {"faulty"};
    const std::vector<Entry> entries = check(select_jobs(subjects, selection), {}, {}).entries;
    for (std::size_t i = 0; i < 3; ++i) {
      EXPECT_EQ(entries.at(i).passed(), i != wrong);
      EXPECT_EQ(entries.at(i).target, std::to_string(i));
      EXPECT_THAT(entries.at(i).replay, HasSubstr("--target " + std::to_string(i)));
    }
  }
}

TEST(Check, NeverCallsASampleExhaustive) {
  const Entry entry = check_subject(with_fault(over_straight, [](const BlendPixels&, Pixel&) {}));
  EXPECT_TRUE(entry.passed());
  EXPECT_FALSE(entry.exhaustive);
  for (const Part& part : entry.parts) EXPECT_FALSE(part.exhaustive) << part.name;
}

}  // namespace
}  // namespace pixoracle
