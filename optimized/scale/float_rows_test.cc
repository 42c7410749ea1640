// The estimate in float has paths that small images do not reach: strips, each layout of the taps,
// and rows that go over to double and come back. Near ties are rare, so the images are large.
#include <numeric>
#include <random>

#include <gtest/gtest.h>

#include "optimized/targets.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

struct Picture {
  int width;
  int height;
  Format format;
  std::vector<std::uint8_t> bytes =
      std::vector<std::uint8_t>(static_cast<std::size_t>(width) * height * layout_of(format).bytes);

  ImageView view() {
    return {bytes.data(), width, height, std::ptrdiff_t{width} * layout_of(format).bytes, format};
  }
};

// Bands of noise, of the extremes that round worst, of stripes that tie, and of low alpha.
Picture banded(int width, int height, Format format, std::mt19937& random) {
  Picture picture{width, height, format};
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      Pixel pixel = std::bit_cast<Pixel>(static_cast<std::uint32_t>(random()));
      const int band = 5 * y / height;
      for (std::uint8_t& level : pixel)
        level = band == 1 ? level | 0xF8 : band == 2 ? 101 + y % 2 : level;
      if (band == 2 || band == 3) pixel[kAlpha] = band == 2 ? 255 : pixel[kAlpha] % 3;
      set_pixel(picture.view(), x, y, pixel);
    }
  }
  return picture;
}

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
      const bool has_no_lobes = filter == Filter::area || filter == Filter::bilinear;
      for (int kind = 0; kind < (has_no_lobes ? 6 : 2); ++kind, ++round) {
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
