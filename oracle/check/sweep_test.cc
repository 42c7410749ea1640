// Holds the vector sweep to plain loops over the same domain.
#include "oracle/check/sweep.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "oracle/check/test_kernels.h"

namespace pixoracle {
namespace {

using enum BlendOp;

// Mostly near misses of each size that the scan counts, and now and then a far_off one. Where the
// destination's alpha counts, most planes are left right, for the diagonals.
int noisy(int level, const BlendInputs& in, unsigned used) {
  if ((used & kDa) != 0 && in.da % 6 != 0) return level;
  const unsigned hash = (in.s + 256U * (in.d + 256U * ((used & kSa) != 0 ? in.sa : 0) +
                                        65536U * ((used & kDa) != 0 ? in.da : 0))) *
                        0x9E3779B1U;
  if (hash >> 19 == 0) return (level + static_cast<int>(hash >> 8)) & 255;
  return std::clamp(level + static_cast<int>(hash >> 24) % (1 + in.s % 7) - in.s % 4, 0, 255);
}

Subject noisy_subject(BlendOp op) {
  return with_fault(op, [op](const BlendPixels& in, Pixel& out) {
    for (std::size_t i = 0; i < kAlpha; ++i)
      out[i] = noisy(out[i], in.inputs(i), info_of(op).colour_inputs);
  });
}

BlendJudge swept(Subject subject, const BlendDomain& blend, const char* contract, int threads,
                 bool fast_paths = true) {
  subject.writes_alpha = blend.writes_alpha;
  BlendJudge judge(blend, parse_contract(contract));
  sweep_blend(
      {&subject, blend.how, blend.formats, blend.opacity},
      {parse_contract(contract), Effort::quick, 1, threads}, judge, [](double /*share*/) {},
      fast_paths);
  return judge;
}

// The red channel of `noisy_subject`, by nested loops.
BlendJudge looped(const BlendDomain& blend, const char* contract) {
  BlendJudge judge(blend, parse_contract(contract));
  const unsigned used = blend.op().colour_inputs;
  const auto first = [&](Input input) {
    return (used & input) != 0 ? blend.levels_of(input).first : 255;
  };
  for (int sa = first(kSa); sa < 256; ++sa) {
    for (int da = first(kDa); da < 256; ++da) {
      for (int s = 0; s <= (blend.how.op == over_premul ? sa : 255); ++s) {
        for (int d = 0; d < 256; ++d) {
          BlendPixels given{{}, {}, blend.opacity.first, blend.formats};
          given.src = {to_byte(s), 0, 0, to_byte(sa)};
          given.dst = {to_byte(d), 0, 0, to_byte(da)};
          const BlendInputs in = given.inputs(0);
          judge.judge(given, 0, noisy(colour_fraction(blend.how, in).level(), in, used),
                      Role::counted);
        }
      }
    }
  }
  return judge;
}

// The general judge holds errors to 2^-32, so it needs some `slack`.
void expect_same(const BlendJudge& sweep, const BlendJudge& loops, double slack = 0) {
  const std::size_t colours = colour_count(loops.blend().formats.dst);
  const Tally& want = loops.tallies[0];
  for (std::size_t channel = 0; channel < colours; ++channel) {
    const Tally& got = sweep.tallies[channel];
    for (int i = -255; i <= 255; ++i) ASSERT_EQ(got.count(i), want.count(i)) << i;
    EXPECT_EQ(got.ties_down(), want.ties_down());
    EXPECT_NEAR(got.min_error(), want.min_error(), slack);
    EXPECT_NEAR(got.max_error(), want.max_error(), slack);
    EXPECT_NEAR(got.mean_error(), want.mean_error(), 1e-9);
  }
  for (int cell = 0; cell < 256 * 256; ++cell) {
    const HeatMap::Cell& got = sweep.heat_map.at(cell % 256, cell / 256);
    const HeatMap::Cell& expected = loops.heat_map.at(cell % 256, cell / 256);
    ASSERT_EQ(got.misrounded, colours * expected.misrounded);
    ASSERT_NEAR(got.min_error, expected.min_error, 1e5 * slack);
  }
  ASSERT_TRUE(sweep.failures.smallest && sweep.failures.worst && loops.failures.smallest &&
              loops.failures.worst);
  EXPECT_EQ(sweep.failures.smallest->size, loops.failures.smallest->size);
  EXPECT_EQ(sweep.failures.worst->size, loops.failures.worst->size);
  EXPECT_EQ(sweep.failures.worst->sample.error, loops.failures.worst->sample.error);
}

TEST(Sweep, CountsWhatPlainLoopsCount) {
  using enum Format;
  for (const auto& [blend, contract] : std::vector<std::pair<BlendDomain, const char*>>{
           {{{over_premul}, {argb, bgr}, {200, 200}}, "within:2.5"},
           {{{over_mixed}, {bgra, abgr}, {}}, "faithful"},
           {{{over_straight}, {rgbx, rgba}, {128, 128}}, "exact"},  // has ties, and steps over s
           {{{lerp}, {gray, gray}, {77, 77}}, "nearest"}}) {
    SCOPED_TRACE(blend.op().name);
    const BlendJudge loops = looped(blend, contract);
    EXPECT_EQ(loops.tallies[0].samples(), domain_size(blend));
    expect_same(swept(noisy_subject(blend.how.op), blend, contract, 2), loops);
    if (blend.axes().first == kS)
      expect_same(swept(noisy_subject(blend.how.op), blend, contract, 2, false), loops, 1e-9);
  }
}

TEST(Sweep, JudgesAlikeOnEveryInstructionSetAndThreadCount) {
  const BlendDomain blend{{over_straight}, {Format::rgbx, Format::rgba}, {170, 170}};
  const Subject subject = noisy_subject(blend.how.op);
  const BlendJudge loops = looped(blend, "nearest");
  ASSERT_GT(loops.tallies[0].ties_down(), 0);
  int threads = 0;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    expect_same(swept(subject, blend, "nearest", ++threads), loops);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Sweep, GivesEachChannelEveryTupleWithColoursThatDiffer) {
  for (const BlendOp op : {modulate, premultiply, unpremultiply, lerp, over_opaque, over_premul}) {
    const OpInfo& info = info_of(op);
    const BlendDomain blend{{op}, {}, op == lerp ? kAllLevels : Levels{}, false};
    std::vector<std::uint8_t> seen(1 << 24);
    std::uint64_t pixels = 0;
    std::uint64_t alike = 0;
    swept(with_fault(op,
                     [&](const BlendPixels& in, Pixel&) {
                       const int third = op == lerp ? in.opacity : op == modulate ? 0 : in.src[3];
                       for (std::size_t i = 0; i < kAlpha; ++i) {
                         seen[third << 16 | in.src[i] << 8 |
                              (blend.how.reads_destination() ? in.dst[i] : 0)] |= 1 << i;
                       }
                       ++pixels;
                       alike += in.src[0] == in.src[1] || in.src[1] == in.src[2] ||
                                in.src[0] == in.src[2];
                     }),
          blend, "exact", 1);
    EXPECT_EQ(std::count(seen.begin(), seen.end(), 7), domain_size(blend)) << info.name;
    EXPECT_EQ(pixels, domain_size(blend)) << info.name;
    // Only a premultiplied pixel with an alpha below 4 may have no room for three colours.
    EXPECT_LE(alike, info.premultiplied != 0 ? 10 * 256 : 0) << info.name;
  }
}

TEST(Sweep, GivesEachChannelEveryPairAlongTheDiagonals) {
  const BlendDomain blend{{over_straight}, {Format::rgba, Format::bgr}};
  std::vector<std::uint8_t> seen(1 << 24);
  std::size_t pixels = 0;
  swept(with_fault(blend.how.op,
                   [&](const BlendPixels& in, Pixel&) {
                     for (std::size_t i = 0; i < kAlpha; ++i)
                       seen[in.src[3] << 16 | in.src[i] << 8 | in.dst[i]] |= 1 << i;
                     ++pixels;
                   }),
        blend, "exact", 1);
  EXPECT_EQ(std::count(seen.begin(), seen.end(), 7), seen.size());
  EXPECT_EQ(pixels, seen.size());  // so no plane was run again
}

TEST(Sweep, KeepsAFaultThatHappensOnlyOnce) {
  const BlendDomain blend{{over_straight}, {Format::rgbx, Format::argb}, {100, 100}};
  // The last pixel of each piece of a diagonal, and the first of all.
  for (const auto& [when, channel] :
       {std::pair(0, 0), {4096 * 3 + 16 * 253 - 1, 3}, {4096 * 256 - 1, 2}}) {
    int pixels = 0;
    const BlendJudge judge =
        swept(with_fault(blend.how.op,
                         [&, when = when, channel = channel](const BlendPixels&, Pixel& out) {
                           if (pixels++ == when) out[channel] ^= 4;
                         }),
              blend, "nearest", 1);
    ASSERT_TRUE(judge.failures.worst);
    EXPECT_EQ(judge.failures.worst->channel, channel);
  }
}

// Many samples share the worst error here, and the scan passes over most of them.
TEST(Sweep, FindsTheLeastOfEqualErrors) {
  const BlendDomain blend{{over_straight}, {Format::rgbx, Format::rgba}, {102, 102}};
  const Subject subject = with_fault(blend.how.op, [](const BlendPixels& in, Pixel& out) {
    if (in.src[1] > 40) out[1] ^= 1;
  });
  const BlendJudge fast = swept(subject, blend, "exact", 1);
  const BlendJudge general = swept(subject, blend, "exact", 1, false);
  const auto examples = fast.failures.examples();
  const auto expected = general.failures.examples();
  ASSERT_EQ(examples.size(), 2);
  ASSERT_EQ(expected.size(), 2);
  EXPECT_EQ(fast.failures.worst_error(), 1.5);
  for (std::size_t i = 0; i < examples.size(); ++i)
    EXPECT_EQ(examples[i].second.size, expected[i].second.size);
}

TEST(Sweep, KeepsTheLeastOfABlockOfFaultsThatDoNotRepeat) {
  const BlendDomain blend{{over_straight}, {Format::rgbx, Format::rgba}, {100, 100}};
  BlendJudge plain(blend, parse_contract("nearest"));
  int pixels = 0;
  const auto spoil = [&](const BlendPixels& in, Pixel& out) {
    if (pixels++ / 4096 != 9) return;
    for (std::size_t i = 0; i < kAlpha; ++i) out[i] ^= in.dst[i] > 20 ? 2 : 0;
    plain.judge_pixel(in, out, Role::uncounted);
  };
  const auto examples =
      swept(with_fault(blend.how.op, spoil), blend, "nearest", 1).failures.examples();
  ASSERT_EQ(examples.size(), 2);
  for (std::size_t i = 0; i < examples.size(); ++i) {
    const BlendWitness expected = plain.failures.examples().at(i).second;
    EXPECT_EQ(examples[i].second.size, expected.size);
    EXPECT_EQ(examples[i].second.sample.error, expected.sample.error);
  }
}

TEST(Sweep, FindsOneWrongInputOfAnOpOfVersion1WithAndWithoutItsFastPaths) {
  for (const OpInfo& op : kTable<BlendOp>) {
    if (op.since > 1) continue;
    // Without the source's alpha, every domain can be swept in a moment.
    const BlendDomain blend{
        {op.id}, {Format::bgrx, Format::rgba}, op.takes_opacity() ? Levels{99, 99} : Levels{}};
    const Subject subject = with_fault(op.id, [&](const BlendPixels& in, Pixel& out) {
      const auto is = [&](Input input, int level) {
        return (op.colour_inputs & input) == 0 || in.inputs(1).*info_of(input).member == level;
      };
      if (is(kS, 77) && is(kD, 31) && is(kDa, 200)) out[1] ^= 4;
    });
    for (const bool fast_paths : {false, true}) {
      const Tallies tallies = swept(subject, blend, "exact", 2, fast_paths).tallies;
      EXPECT_EQ(tallies[1].samples(), domain_size(blend)) << op.name;
      EXPECT_EQ(tallies[1].misrounded(), 1) << op.name;
      EXPECT_EQ(tallies[0].misrounded() + tallies[2].misrounded(), 0) << op.name;
    }
  }
}

// The tuples that each channel is really given, against nested loops over its own levels.
TEST(Sweep, GivesEachChannelItsOwnDomainUnderMasksSolidsAndNarrowFormats) {
  using enum Format;
  const Fade source = Fade::source;
  for (const BlendDomain& blend :
       std::vector<BlendDomain>{{{lerp, 255, Mask::a8, source, true}, {rgb565, rgb565}},
                                {{lerp, 255, Mask::per_channel}, {argb4444, bgr565}},
                                {{over_premul, 255, Mask::a8, source, true}, {rgba4444, argb1555}},
                                {{in_premul, 255, Mask::a8, Fade::result}, {argb1555, argb1555}},
                                {{over_premul}, {rgba4444, rgb565be}},
                                {{convert}, {rgb565, bgra}},
                                {{plus_premul, 255, Mask::a8}, {argb4444, a8}}}) {
    SCOPED_TRACE(std::string(blend.op().name) + to_flags(blend.params()));
    std::array<std::vector<std::uint64_t>, 4> seen;
    const auto key = [&](const BlendInputs& in, std::size_t channel) {
      std::uint64_t bits = 0;
      for (const InputInfo& input : kInputs)
        bits = bits << 8 | ((blend.inputs(channel) & input.input) != 0 ? in.*input.member : 0);
      return bits;
    };
    const auto note = [&](const BlendPixels& in, Pixel&) {
      for (std::size_t i = 0; i < seen.size(); ++i) seen[i].push_back(key(in.inputs(i), i));
    };
    const Tallies tallies = swept(with_fault(blend.how, note), blend, "exact", 1).tallies;
    for (std::size_t i = 0; i < seen.size(); ++i) {
      if (i == kAlpha ? !blend.judges_alpha() : i >= colour_count(blend.formats.dst)) continue;
      const auto pairs = [&](Format id, Input colour, Input alpha) {
        const FormatInfo& format = info_of(id);
        const unsigned used = blend.inputs(i);
        const int top = format.top(kAlpha);
        std::uint64_t count = 0;
        for (int a = (used & alpha) != 0 && format.has_alpha() ? 0 : top; a <= top; ++a) {
          for (int c = 0; c <= ((used & colour) != 0 ? format.top(i) : 0); ++c)
            count += (blend.op().premultiplied & colour) == 0 || c * top <= a * format.top(i);
        }
        return count;
      };
      const std::uint64_t expected = pairs(blend.formats.src, kS, kSa) *
                                     pairs(blend.formats.dst, kD, kDa) *
                                     (blend.how.has_mask() ? 256 : 1);
      std::ranges::sort(seen[i]);
      EXPECT_EQ(std::unique(seen[i].begin(), seen[i].end()) - seen[i].begin(), expected) << i;
      EXPECT_EQ(tallies[i].samples(), expected) << i;
      EXPECT_EQ(domain_size(blend, i), expected) << i;
    }
  }
}

TEST(Sweep, KnowsTheSizeOfEachDomain) {
  EXPECT_EQ(domain_size({{unpremultiply}}), 32'896);
  EXPECT_EQ(domain_size({{over_premul}}), 8'421'376);
  EXPECT_EQ(domain_size({{over_straight}}), 1ULL << 32);
  EXPECT_EQ(domain_size({{xor_premul}}), 32'896ULL * 32'896);
  EXPECT_EQ(domain_size({{in_premul}}), 65'536);
  const BlendDomain largest{{over_straight}, {}, kAllLevels};
  EXPECT_EQ(domain_size(largest), 1ULL << 40);
  EXPECT_GT(domain_size(largest), tuple_bound(Effort::normal));
  EXPECT_LE(domain_size(largest), tuple_bound(Effort::max));
}

}  // namespace
}  // namespace pixoracle
