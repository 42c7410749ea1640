// The estimate in float has paths that small images do not reach: strips, each layout of the taps,
// and rows that go over to double and come back. Near ties are rare, so the images are large.
#include <numeric>
#include <random>

#include <gtest/gtest.h>

#include "optimized/scale/test_pictures.h"
#include "optimized/targets.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

void expect_exact(Picture src, const Picture& dst, const Scale& how) {
  Picture expected = dst;
  reference::scale_exactly(expected.view(), src.view(), how);
  for (const optimized::Target& target : optimized::supported_targets()) {
    if (target.kernels->floats.lanes == nullptr) continue;
    Picture actual = dst;
    optimized::scale_on(target, actual.view(), src.view(), how);
    EXPECT_TRUE(actual.bytes == expected.bytes) << target.name;
  }
}

TEST(FloatRows, EqualTheReferenceInEveryFinishAndAtEveryReach) {
  std::mt19937 random(1);
  const std::array<std::array<int, 4>, 6> sizes{{{800, 50, 1024, 64},
                                                 {797, 51, 1021, 67},
                                                 {1050, 120, 700, 80},
                                                 {1201, 160, 601, 80},
                                                 {2000, 250, 203, 27},
                                                 {1500, 20, 300, 77}}};
  const std::array<std::pair<Format, Format>, 4> formats{{{Format::rgba, Format::rgba},
                                                          {Format::argb, Format::bgr},
                                                          {Format::rgb, Format::abgr},
                                                          {Format::bgrx, Format::rgbx}}};
  int round = 0;
  for (const auto& [src_width, src_height, width, height] : sizes) {
    for (const Filter filter : values_of<Filter>()) {
      if (info_of(filter).since > 1 && random() % 2 == 0) continue;
      const bool has_no_lobes = filter == Filter::area || filter == Filter::bilinear;
      for (int kind = 0; kind < (has_no_lobes ? 6 : 3); ++kind, ++round) {
        const Scale how{.filter = filter,
                        .antialias = random() % 2 == 0,
                        .edge = static_cast<Edge>(random() % 4),
                        .alpha = kind < 2 ? AlphaMode::independent : AlphaMode::straight,
                        .blend = kind % 2 == 0 ? ScaleBlend::src
                                 : kind == 5   ? ScaleBlend::over_clear
                                               : ScaleBlend::over,
                        .opacity = static_cast<std::uint8_t>(random() % 2 == 0 ? 255 : random())};
        const auto [from, to] = formats[random() % 2 == 0 ? 0 : random() % formats.size()];
        SCOPED_TRACE(testing::Message() << "round " << round);
        expect_exact(banded(src_width, src_height, from, random), banded(width, height, to, random),
                     how);
      }
    }
  }
}

TEST(FloatRows, EqualTheReferenceInLinearLightAndWhereTheSourceRepeats) {
  std::mt19937 random(2);
  const std::array formats{std::pair(Format::rgba, Format::rgba),
                           std::pair(Format::argb, Format::xbgr),
                           std::pair(Format::rgb, Format::rgb), std::pair(Format::ya8, Format::ya8),
                           std::pair(Format::gray, Format::gray)};
  for (int round = 0; round < 60; ++round) {
    const auto [from, to] = formats[round % formats.size()];
    const Scale how{.filter = std::array{Filter::bilinear, Filter::area, Filter::mitchell,
                                         Filter::lanczos}[round % 4],
                    .antialias = true,
                    .edge = std::array{Edge::clamp, Edge::zero, Edge::wrap, Edge::reflect,
                                       Edge::mirror}[random() % 5],
                    .alpha = static_cast<AlphaMode>(random() % 2),
                    .light = round % 7 == 0 ? Light::stored : Light::linear};
    SCOPED_TRACE(testing::Message() << "round " << round);
    const auto [width, height] =
        std::array{std::pair(1021, 67), std::pair(400, 25), std::pair(91, 13)}[round % 3];
    expect_exact(banded(800, 50, from, random), banded(width, height, to, random), how);
  }
}

// Whole factors, pairs of taps near and far, and each layout of one plane.
TEST(ByteRows, EqualTheReferenceInEachFormatAndAtEachKindOfZoom) {
  std::mt19937 random(5);
  const std::array<std::array<int, 4>, 12> sizes{{{600, 40, 300, 20},
                                                  {10, 8, 5, 4},
                                                  {300, 20, 600, 40},
                                                  {300, 20, 450, 30},
                                                  {201, 15, 603, 45},
                                                  {100, 10, 800, 80},
                                                  {797, 31, 1021, 47},
                                                  {1201, 60, 733, 37},
                                                  {2000, 150, 203, 17},
                                                  {1500, 20, 300, 47},
                                                  {17, 40, 2500, 9},
                                                  {900, 45, 300, 15}}};
  for (const auto& [src_width, src_height, width, height] : sizes) {
    for (const Format format : {Format::gray, Format::ya8, Format::rgb, Format::argb}) {
      for (const Filter filter :
           {Filter::nearest, Filter::bilinear, Filter::area, Filter::cubic, Filter::lanczos}) {
        if (format != Format::gray && filter >= Filter::cubic && random() % 2 == 0) continue;
        const Scale how{.filter = filter,
                        .antialias = filter >= Filter::cubic,
                        .edge = static_cast<Edge>(random() % 2 == 0 ? 0 : random() % 4),
                        .alpha = AlphaMode::independent};
        SCOPED_TRACE(testing::Message() << src_width << " to " << width << ", "
                                        << info_of(format).name << ", " << info_of(filter).name);
        expect_exact(banded(src_width, src_height, format, random),
                     banded(width, height, format, random), how);
      }
    }
  }
}

// Every count of pixels in a line's last vector, and lines too short for a load.
TEST(PairRows, EqualTheReferenceAtEveryWidth) {
  std::mt19937 random(7);
  for (int width = 1; width <= 140; ++width) {
    for (const auto& [top, bottom] : {std::pair(1, 2), {2, 1}, {7, 11}, {13, 8}, {7, 2}, {9, 1}}) {
      const auto format = std::array{Format::gray, Format::ya8, Format::rgb, Format::rgba,
                                     Format::argb}[random() % 5];
      const Scale how{.filter = std::array{Filter::nearest, Filter::bilinear, Filter::area,
                                           Filter::cubic, Filter::lanczos}[random() % 5],
                      .antialias = random() % 2 == 0,
                      .alpha = static_cast<AlphaMode>(random() % 2)};
      SCOPED_TRACE(testing::Message() << width << " at " << top << "/" << bottom);
      expect_exact(
          banded(std::max(width * top / bottom, 1), std::max(6 * top / bottom, 1), format, random),
          Picture{width, 6, format}, how);
    }
  }
}

// The pixel that is kept is the first of each two, or the second, and the last may have no partner.
TEST(ByteRows, HalveByPickingAtEveryWidthAndPhase) {
  std::mt19937 random(9);
  for (int width = 1; width <= 140; ++width) {
    for (const Format format : {Format::gray, Format::rgba}) {
      for (const int shift : {0, 1}) {
        SCOPED_TRACE(testing::Message() << width << " moved by " << shift << "/2");
        const Scale how{
            .filter = Filter::nearest, .zoom = {{{1, 2}, {1, 1}}}, .translate = {{shift, 2}, {}}};
        expect_exact(banded(2 * width - shift, 2, format, random), Picture{width, 2, format}, how);
      }
    }
  }
}

// Under a cubic half a pixel off, alphas of 9, 1, 0 and 0 cancel. Sparse low alphas also
// give sums that are just above 0, just below it, and wholly clear.
TEST(PairRows, TellAlphasThatCancelFromClearPixels) {
  std::mt19937 random(8);
  for (const Filter filter : {Filter::cubic, Filter::lanczos, Filter::bilinear, Filter::gaussian}) {
    Picture src{200, 24, Format::rgba};
    for (std::size_t at = 0; at < src.bytes.size(); ++at)
      src.bytes[at] = at % 4 < 3 ? random() : std::array{0, 0, 0, 0, 0, 0, 1, 9}[random() % 8];
    const Scale moved{.filter = filter, .translate = {{1, 2}, {}}};
    expect_exact(src, Picture{200, 24, Format::rgba}, moved);
    expect_exact(src, Picture{331, 41, Format::bgra}, {.filter = filter});
  }
}

// Between two rows one level apart, every colour is a tie, and under weights with so large a
// denominator only integers can tell. At a zero edge they also give an alpha that is not full.
TEST(PairRows, SettleTiesOfOpaqueGrayAtEachEdge) {
  Picture src{4001, 2, Format::gray};
  std::fill(src.bytes.begin(), src.bytes.end(), 100);
  std::fill_n(src.view().row(1), src.width, 101);
  for (const Edge edge : {Edge::clamp, Edge::zero, Edge::renormalize}) {
    for (const Format format : {Format::gray, Format::ya8}) {
      expect_exact(src, Picture{1997, 1, format},
                   {.filter = Filter::cubic, .antialias = true, .edge = edge});
    }
  }
}

// Each pair of small denominators, at the levels where a quotient by multiplication first fails.
TEST(ByteRows, DivideWholeSumsExactly) {
  std::mt19937 random(6);
  for (int across = 1; across <= 12; ++across) {
    for (int down = 1; down <= 12; ++down) {
      Picture src{64, 8, Format::gray};
      for (std::uint8_t& level : src.bytes) level = 255 - random() % 4;
      expect_exact(src, Picture{64 * across, 8 * down, Format::gray}, {});
    }
  }
}

TEST(FloatRows, TheCurveOfLightIsAsNearAsItsBoundSays) {
  double worst = 0;
  for (int step = 0; step <= 200'000; ++step) {
    const double root = std::lerp(std::sqrt(0.79), std::sqrt(255.0), step / 200'000.0);
    const auto polynomial = [&](const auto& terms) {
      return std::accumulate(terms.rbegin(), terms.rend(), 0.0,
                             [&](double sum, float term) { return sum * root + term; });
    };
    const double level = 255 * (1.055 * std::pow(root * root / 255, 1 / 2.4) - 0.055);
    worst = std::max(
        worst, std::abs(polynomial(optimized::kCurveTop) / polynomial(optimized::kCurveBottom) -
                        optimized::kLevelBelowCurve - level));
  }
  // With the step where the curve bends.
  EXPECT_LT(worst + 8e-6, optimized::kCurveError - 16 * 270 * 0x1p-24);
}

}  // namespace
}  // namespace pixoracle
