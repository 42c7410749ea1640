// Scalers broken on purpose must fail, and correct ones in another convention must not.
#include <gmock/gmock.h>

#include "oracle/check/check.h"
#include "oracle/check/select_jobs.h"
#include "oracle/inputs/scale_cases.h"

namespace pixoracle {
namespace {

using testing::HasSubstr;
using Scaler = std::function<void(const ImageView&, const ConstImageView&, const Scale&)>;

Entry check_scaler(const Scaler& run, const std::optional<Scale>& convention,
                   const char* contract = "nearest", ScaleFlags flags = {}) {
  const auto formats = convention ? std::optional(FormatPair{}) : std::nullopt;
  const std::vector<Subject> subjects{{"faulty", "scalar", "", formats,
                                       convention.value_or(Scale{}), calling<Scale>(run),
                                       convention ? std::set<std::string>{} : all_scale_options()}};
  const Selection selection{
      .subjects = {"faulty"}, .scale = std::move(flags), .every_filter = false};
  return check(select_jobs(subjects, selection), {parse_contract(contract), Effort::quick, 1, 2},
               {})
      .entries.at(0);
}

std::vector<std::string> failed_parts(const Entry& entry) {
  std::vector<std::string> names;
  for (const Part& part : entry.parts) {
    if (part.cases.value_or(CaseCounts{}).failed > 0) names.push_back(part.name);
  }
  return names;
}

Scaler changing(const std::function<void(Scale&)>& change) {
  return [change](const ImageView& dst, const ConstImageView& src, Scale how) {
    change(how);
    scale(dst, src, how);
  };
}

TEST(ScaleCheck, CatchesAnotherAlignmentAndLeakingHiddenColours) {
  EXPECT_FALSE(check_scaler(changing([](Scale& how) { how.align = Align::corner; }),
                            Scale{.filter = Filter::nearest})
                   .passed());
  EXPECT_FALSE(
      check_scaler(changing([](Scale& how) { how.alpha = AlphaMode::independent; }), Scale{})
          .passed());
}

TEST(ScaleCheck, TakesEitherSourcePixelAtATieExceptUnderExact) {
  const Scaler lower = changing([](Scale& how) { how.translate = {{1, 1 << 30}, {1, 1 << 30}}; });
  const Entry entry = check_scaler(lower, Scale{.filter = Filter::nearest});
  EXPECT_TRUE(entry.passed());
  EXPECT_EQ(entry.all_channels().misrounded(), 0);
  EXPECT_GT(entry.all_channels().ties_down(), 0);
  EXPECT_FALSE(check_scaler(lower, Scale{.filter = Filter::nearest}, "exact").passed());
  EXPECT_FALSE(
      check_scaler(lower, Scale{.filter = Filter::nearest, .align = Align::corner}).passed());
}

TEST(ScaleCheck, HoldsAWholePixelToOneSideOfATie) {
  const Scaler mixed = [](const ImageView& dst, const ConstImageView& src, Scale how) {
    scale(dst, src, how);
    Image lower = converted(dst, dst.format);
    how.translate.x = {1, 1 << 30};
    scale(lower.view(), src, how);
    for (int i = 0; i < dst.width * dst.height; ++i)
      dst.row(i / dst.width)[i % dst.width * 4L] = lower.at(i % dst.width, i / dst.width)[0];
  };
  EXPECT_FALSE(check_scaler(mixed, Scale{.filter = Filter::nearest}).passed());
}

TEST(ScaleCheck, FindsOnePairOfLengthsAndOnePairOfLevels) {
  const Entry lengths = check_scaler(
      [](const ImageView& dst, const ConstImageView& src, const Scale& how) {
        scale(dst, src, how);
        if (src.height == 29 && dst.height == 31 && dst.width == 1) dst.row(30)[kAlpha] ^= 2;
      },
      Scale{});
  EXPECT_THAT(failed_parts(lengths), testing::ElementsAre("lengths"));
  EXPECT_EQ(to_flags(lengths.counterexamples.at(0).params), " --from 1x29 --size 1x31");

  const Entry levels = check_scaler(
      [](const ImageView& dst, const ConstImageView& src, const Scale& how) {
        scale(dst, src, how);
        for (int i = 0; dst.width == 2 * src.width && dst.height == src.height &&
                        i < (src.width - 1) * src.height;
             ++i) {
          const int x = i % (src.width - 1);
          const int y = i / (src.width - 1);
          if (pixel_at(src, x, y)[2] == 255 && pixel_at(src, x + 1, y)[2] == 3)
            dst.row(y)[(2 * x + 2) * 4 + 2] ^= 2;
        }
      },
      Scale{});
  EXPECT_THAT(failed_parts(levels), testing::Contains("pairs"));
}

TEST(ScaleCheck, CatchesASixteenBitCoordinateAndAStorePastTheRow) {
  const Entry wraps = check_scaler(
      [](const ImageView& dst, const ConstImageView& src, const Scale& how) {
        scale(dst, src, how);
        if (dst.width > 65536) set_pixel(dst, 65536, 0, pixel_at(dst, 0, 0));
      },
      Scale{});
  EXPECT_THAT(failed_parts(wraps), testing::ElementsAre("wide", "large"));

  const Entry stores = check_scaler(
      [](const ImageView& dst, const ConstImageView& src, const Scale& how) {
        scale(dst, src, how);
        if (dst.width % 4 == 1) ++dst.row(dst.height - 1)[4L * dst.width];
      },
      Scale{});
  EXPECT_EQ(stores.findings.at(0).kind, FindingKind::writes_outside);
}

TEST(ScaleCheck, AllowsNoErrorInAPixelThatIsNotToBeWritten) {
  const Scaler nudges = [](const ImageView& dst, const ConstImageView& src, const Scale& how) {
    scale(dst, src, how);
    if (dst.width > 2 * src.width) dst.data[0] ^= 1;
  };
  EXPECT_FALSE(check_scaler(nudges, Scale{.edge = Edge::no_write}, "within:5").passed());
}

TEST(ScaleCheck, RefusesACheckWithNoPixelToWrite) {
  EXPECT_THROW(check_scaler(scale, std::nullopt, "nearest", {{"rect", "-9,-9,2,2"}}),
               std::invalid_argument);
}

TEST(ScaleCheck, CatchesAFaultThatNeedsTwoOptions) {
  const Entry entry = check_scaler(changing([](Scale& how) {
                                     if (how.edge == Edge::op_nearest && how.checker)
                                       how.edge = Edge::fill_zero;
                                   }),
                                   std::nullopt);
  EXPECT_THAT(failed_parts(entry), testing::ElementsAre("options", "more-options"));
  EXPECT_THAT(to_flags(entry.counterexamples.at(0).params), HasSubstr("--edge op-nearest"));
}

// In flat areas, of which there are many, one level less is right on these limits.
TEST(ScaleCheck, DecidesAnErrorThatIsRightOnALimit) {
  const Scaler flat_is_low = [](const ImageView& dst, const ConstImageView& src, const Scale& how) {
    scale(dst, src, how);
    if (src.width == 10 && src.height == 10 && dst.width == 3 && dst.data[0] > 0) --dst.data[0];
  };
  for (const Filter filter : {Filter::cubic, Filter::lanczos}) {
    EXPECT_FALSE(check_scaler(flat_is_low, Scale{.filter = filter}, "faithful").passed());
    EXPECT_TRUE(check_scaler(flat_is_low, Scale{.filter = filter}, "within:1").passed());
    EXPECT_FALSE(check_scaler(flat_is_low, Scale{.filter = filter}, "within:0.99999999").passed());
  }
}

TEST(ScaleCheck, ClaimsNothingExhaustiveOfAZoomThatWasNamed) {
  const Entry entry = check_scaler(scale, std::nullopt, "exact", {{"zoom", "1.5"}});
  EXPECT_TRUE(entry.passed());
  EXPECT_FALSE(entry.exhaustive);
  for (const Part& part : entry.parts) EXPECT_FALSE(part.exhaustive) << part.name;
}

TEST(ScaleCases, PairsMeetEveryPairOfLevelsAtEveryPlaceInThePeriod) {
  const Subject subject{"any", "scalar", "", std::nullopt, Scale{}};
  const Job job{&subject, Scale{}};
  const CaseSet pairs = case_sets(job, {}).at(0);
  std::vector<std::uint8_t> seen(3 << 16);
  for (std::size_t index = 0; index < pairs.count; ++index) {
    Random random(1, index);
    const OwnedCall made = pairs.make(index, random);
    if (made.src.width() * 2 != made.dst.width() * 3) continue;
    for (int y = 0; y < made.src.height(); ++y) {
      for (int x = 0; x + 1 < made.src.width(); ++x) {
        for (int i = 0; i < 4; ++i)
          seen[x % 3 << 16 | made.src.at(x, y)[i] << 8 | made.src.at(x + 1, y)[i]] |= 1 << i;
      }
    }
  }
  EXPECT_EQ(std::count(seen.begin(), seen.end(), 15), seen.size());
}

}  // namespace
}  // namespace pixoracle
