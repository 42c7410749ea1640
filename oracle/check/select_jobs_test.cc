#include "oracle/check/select_jobs.h"

#include <gmock/gmock.h>

#include "optimized/targets.h"
#include "oracle/subjects/built_in.h"

namespace pixoracle {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

std::vector<Job> jobs_of(const Selection& selection) {
  return select_jobs(built_in_subjects(), selection);
}

auto refusal(const char* text) { return ThrowsMessage<std::invalid_argument>(HasSubstr(text)); }

TEST(Selection, TakesEverythingBeneathANameOnce) {
  EXPECT_EQ(jobs_of({.subjects = {"historic", "Historic/pixops-to8"}, .op = "over-opaque"}).size(),
            4);
  EXPECT_EQ(jobs_of({.subjects = {"historic/pixops-22-4a4"}}).size(), 1);
}

TEST(Selection, MakesEachTargetASubjectOfItsOwn) {
  const auto& targets = optimized::supported_targets();
  EXPECT_EQ(jobs_of({.subjects = {"optimized"}, .op = "lerp"}).size(), targets.size());
  std::set<std::pair<Filter, bool>> filters;
  const auto scalers = jobs_of({.subjects = {"optimized"}, .op = "scale"});
  for (const Job& job : scalers)
    filters.emplace(job.how.scale()->filter, job.how.scale()->antialias);
  EXPECT_EQ(scalers.size(), filters.size() * targets.size());
  for (const FilterInfo& filter : kTable<Filter>) {
    EXPECT_TRUE(filters.contains({filter.id, false})) << filter.name;
    EXPECT_EQ(filters.contains({filter.id, true}), filter.can_antialias()) << filter.name;
  }
  const auto best = jobs_of({.subjects = {"optimized"}, .target = "best", .op = "lerp"});
  ASSERT_EQ(best.size(), 1);
  EXPECT_EQ((best[0]).subject->target, targets.front().name);
}

TEST(Selection, CoversOnlyTheOptionsLeftOpen) {
  Selection selection{.subjects = {"reference"}, .op = "over-opaque"};
  const auto open = (jobs_of(selection)[0]);
  EXPECT_EQ(open.formats, (FormatPair{Format::rgba, Format::rgbx}));
  for (const FormatPair& pair : all_format_pairs()) {
    const bool is_tried = pair.since() == 1 || pair.src == Format::rgba ||
                          pair.dst == Format::rgbx || pair.src == pair.dst;
    EXPECT_EQ(std::ranges::count(open.other_formats, pair),
              is_tried && pair != open.formats ? 1 : 0);
  }
  EXPECT_TRUE(open.open_options.contains("opacity"));
  selection.format = Format::bgra;
  selection.dst_format = Format::rgb;
  selection.opacity = Levels{7, 7};
  const auto narrow = (jobs_of(selection)[0]);
  EXPECT_TRUE(narrow.other_formats.empty());
  EXPECT_FALSE(narrow.open_options.contains("opacity"));
}

TEST(Selection, OffersAPlugInNoValueThatIsNewerThanIt) {
  std::vector<Subject> subjects{
      {"old", "native", "", std::nullopt, Scale{}, {}, all_scale_options(), 0}};
  EXPECT_TRUE(select_jobs(subjects, {.subjects = {"old"}}).empty());
  EXPECT_THAT(
      [&] {
        select_jobs(subjects, {.subjects = {"old"}, .scale = {{"filter", "area"}}});
      },
      refusal("no kernel here for --filter area"));
  EXPECT_THAT(
      [&] {
        select_jobs(subjects, {.subjects = {"old"}, .scale = {{"edge", "zero"}}});
      },
      refusal("no kernel here for --edge zero"));
  EXPECT_THAT([&] { select_jobs(subjects, {.subjects = {"old"}, .format = Format::bgr}); },
              refusal("no kernel here for --format bgr"));
  // What it declares by name, it knows.
  EXPECT_TRUE(select_jobs(subjects, {.subjects = {"old"}, .scale = {{"filter", "bilinear"}}})
                  .at(0)
                  .other_formats.empty());
}

TEST(Selection, RefusesANameThatMatchesNothingEvenBesideOneThatDoes) {
  EXPECT_THAT(
      [] {
        jobs_of({.subjects = {"optimized", "historic"}, .op = "lerp"});
      },
      refusal("historic has no kernel here for --op lerp"));
  EXPECT_THAT([] { jobs_of({.subjects = {"optimised"}}); }, refusal("did you mean 'optimized'?"));
  EXPECT_THAT([] { jobs_of({.subjects = {"optimized"}, .target = "altivec"}); }, refusal("scalar"));
  EXPECT_THAT(
      [] {
        jobs_of({.subjects = {"optimized"}, .op = "modulate", .opacity = Levels{3, 3}});
      },
      refusal("without an opacity"));
}

}  // namespace
}  // namespace pixoracle
