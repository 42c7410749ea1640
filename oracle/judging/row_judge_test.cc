// Holds the vector judge to the plain one, for every op.
#include "oracle/judging/row_judge.h"

#include <gtest/gtest.h>

#include "oracle/support/owned_call.h"

namespace pixoracle {
namespace {

void expect_alike(const BlendDomain& blend, const char* contract, int spread, Random& random) {
  const auto noise = [&](Format format) {
    return drawn(1300, 3, format, [&](int /*x*/, int /*y*/) {
      return Pixel{random.level(), random.level(), random.level(), random.level()};
    });
  };
  OwnedCall call{blend.at(blend.opacity.first), noise(blend.formats.src), noise(blend.formats.dst)};
  call.make_valid();
  Image actual = call.dst;
  pixoracle::blend(actual.view(), call.src.view(), *call.how.blend());
  actual = changed(actual, [&](Pixel pixel) {
    for (std::uint8_t& level : pixel)
      level = to_byte(std::clamp(level + random.between(-spread, spread), 0, 255));
    return pixel;
  });

  BlendJudge plain(blend, parse_contract(contract));
  for (int y = 0; y < actual.height(); ++y) {
    for (int x = 0; x < actual.width(); ++x)
      plain.judge_pixel({call.src.at(x, y), call.dst.at(x, y), blend.opacity.first, blend.formats},
                        actual.at(x, y), Role::counted);
  }
  BlendJudge fast(blend, parse_contract(contract));
  EXPECT_EQ(RowJudge(fast).judge(call.onto(actual), call.dst.view(), fast.tallies,
                                 RowJudge::kColours | RowJudge::kAlphaOnly),
            plain.failed_samples);
  for (std::size_t channel = 0; channel < fast.tallies.size(); ++channel) {
    const Tally& got = fast.tallies[channel];
    const Tally& want = plain.tallies[channel];
    for (int i = -255; i <= 255; ++i) ASSERT_EQ(got.count(i), want.count(i)) << i;
    EXPECT_EQ(got.ties_down(), want.ties_down());
    EXPECT_NEAR(got.min_error(), want.min_error(), 1e-9);
    EXPECT_NEAR(got.max_error(), want.max_error(), 1e-9);
    EXPECT_NEAR(got.mean_error(), want.mean_error(), 1e-9);
  }
  const auto orders = [](const BlendJudge& judge) {
    std::vector<decltype(BlendWitness{}.order())> all;
    for (const auto& [kind, witness] : judge.failures.examples()) all.push_back(witness.order());
    return all;
  };
  EXPECT_EQ(orders(fast), orders(plain));
}

TEST(RowJudge, CountsAndFailsWhatThePlainJudgeDoes) {
  Random random(1, 0);
  const std::vector<FormatPair> pairs = all_format_pairs();
  for (const OpInfo& op : kTable<BlendOp>) {
    for (const char* contract :
         {"exact", "nearest", "faithful", "within:1", "within:1/5", "within:0"}) {
      for (const int spread : {0, 1, 3, 200}) {
        SCOPED_TRACE(testing::Message() << op.name << " " << contract << " " << spread);
        const int opacity = op.takes_opacity() && random.below(2) == 0 ? random.level() : 255;
        const FormatPair formats =
            random.below(2) == 0 ? FormatPair{} : pairs[random.next() % pairs.size()];
        expect_alike({op.id, formats, {opacity, opacity}}, contract, spread, random);
      }
    }
  }
}

}  // namespace
}  // namespace pixoracle
