// Holds the vector judge to the plain one, for every op.
#include "oracle/judging/row_judge.h"

#include <gtest/gtest.h>

#include "oracle/inputs/test_blends.h"

namespace pixoracle {
namespace {

void expect_alike(const BlendDomain& blend, const char* contract, int spread, Random& random) {
  const OwnedCall call = any_call_of(blend, 700, 1, random);
  Image actual = call.dst;
  const Call done = call.onto(actual);
  composite(done.dst, done.src, done.composite());
  const Pixel tops = tops_of(info_of(actual.format()));
  actual = changed(actual, [&](Pixel pixel) {
    for (std::size_t i = 0; i < pixel.size(); ++i)
      pixel[i] = to_byte(std::clamp<int>(pixel[i] + random.between(-spread, spread), 0, tops[i]));
    return pixel;
  });

  BlendJudge plain(blend, parse_contract(contract));
  for (int x = 0; x < actual.width(); ++x)
    plain.judge_pixel(pixels_at(call, x, 0), actual.at(x, 0), Role::counted);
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
  for (const OpInfo& op : kTable<BlendOp>) {
    for (const char* contract :
         {"exact", "nearest", "faithful", "within:1", "within:1/5", "within:0"}) {
      for (const int spread : {0, 1, 3, 200}) {
        if (op.since > 1 && random.below(3) != 0) continue;
        const BlendDomain blend = any_blend_of(op.id, random);
        SCOPED_TRACE(testing::Message()
                     << op.name << to_flags(blend.params()) << " " << contract << " " << spread);
        expect_alike(blend, contract, spread, random);
      }
    }
  }
}

}  // namespace
}  // namespace pixoracle
