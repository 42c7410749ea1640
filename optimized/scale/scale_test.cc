// Answers that are known from outside the project, held to the reference and to every target.
#include <functional>

#include <gmock/gmock.h>
#include <pixoracle/scale.h>

#include "model/pixel.h"
#include "optimized/targets.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

using enum Filter;
using Levels = std::vector<int>;
using Pixels = std::vector<Pixel>;

struct NamedScaler {
  std::string name;
  std::function<void(const ImageView&, const ConstImageView&, const Scale&)> run;
};

std::vector<NamedScaler> scalers() {
  std::vector<NamedScaler> all{{"reference", reference::scale_exactly}};
  for (const optimized::Target& target : optimized::supported_targets()) {
    all.push_back({std::string(target.name), std::bind_front(optimized::scale_on, target)});
  }
  return all;
}

ImageView view_of(Pixels& pixels, int width, Format format = Format::rgba) {
  return {pixels[0].data(), width, static_cast<int>(pixels.size()) / width, 4L * width, format};
}

Pixels greys(const Levels& levels, int rows = 1) {
  Pixels pixels;
  for (int y = 0; y < rows; ++y) {
    for (const std::uint8_t level : levels) pixels.push_back({level, level, level, 255});
  }
  return pixels;
}

class Scaling : public testing::TestWithParam<NamedScaler> {
 protected:
  static Pixels scaled(Pixels src, int src_width, int width, int height, const Scale& how,
                       const Pixel& under = {}) {
    Pixels dst(static_cast<std::size_t>(width) * height, under);
    GetParam().run(view_of(dst, width), view_of(src, src_width), how);
    return dst;
  }

  static Pixels row(const Levels& levels, int width, const Scale& how, const Pixel& under = {}) {
    return scaled(greys(levels), static_cast<int>(levels.size()), width, 1, how, under);
  }
};

INSTANTIATE_TEST_SUITE_P(All, Scaling, testing::ValuesIn(scalers()));

const Levels kRow{0, 40, 255, 255, 10};

TEST_P(Scaling, GivesTheKnownAnswersOfEachFilter) {
  const std::vector<std::tuple<Scale, Levels, Levels>> answers{
      {{.filter = nearest}, {0, 255, 10}, {0, 0, 40, 255, 255, 255, 10, 10}},
      {{.filter = nearest, .align = Align::corner},
       {0, 40, 255},
       {0, 0, 40, 40, 255, 255, 255, 10}},
      {{.filter = area}, {16, 212, 108}, {0, 16, 40, 212, 255, 255, 108, 10}},
      {{.filter = bilinear}, {13, 255, 92}, {0, 18, 53, 188, 255, 255, 117, 10}},
      {{.align = Align::ends}, {0, 255, 10}, {0, 23, 71, 194, 255, 255, 150, 10}},
      {{.antialias = true, .edge = Edge::renormalize},
       {17, 207, 115},
       {0, 18, 53, 188, 255, 255, 117, 10}},
      {{.filter = cubic}, {4, 255, 83}, {0, 5, 49, 198, 255, 255, 113, 0}},
      {{.filter = cubic, .cubic_a = {-1}}, {0, 255, 92}, {0, 0, 56, 190, 255, 255, 117, 0}},
      {{.filter = lanczos}, {0, 255, 81}, {2, 0, 50, 191, 255, 255, 110, 0}},
      {{.filter = pixops_bilinear}, {16, 212, 108}, {0, 18, 53, 188, 255, 255, 117, 10}},
      {{.filter = pixops_hyper}, {18, 210, 108}, {1, 18, 62, 188, 255, 243, 117, 13}},
      {{.filter = hyper}, {9, 230, 112}, {0, 4, 49, 201, 255, 255, 112, 0}},
      {{.filter = trilinear}, {45, 170, 130}, {0, 18, 53, 188, 255, 255, 117, 10}},
      {{.filter = mitchell, .antialias = true}, {20, 208, 113}, {0, 11, 59, 191, 255, 249, 116, 7}},
      {{.filter = b_spline}, {16, 219, 102}, {4, 21, 77, 177, 242, 221, 121, 32}},
      {{.filter = box, .antialias = true}, {20, 255, 133}, {0, 0, 40, 255, 255, 255, 10, 10}},
      {{.filter = hamming, .antialias = true}, {15, 224, 100}, {0, 14, 41, 225, 255, 255, 98, 10}},
      {{.filter = gaussian, .antialias = true},
       {31, 191, 111},
       {2, 19, 66, 187, 249, 235, 117, 22}},
      {{.filter = mks2013, .antialias = true}, {3, 247, 122}, {0, 0, 45, 206, 255, 255, 110, 0}},
      {{.filter = cubic, .antialias = true, .edge = Edge::wrap},
       {0, 225, 110},
       {0, 5, 49, 198, 255, 255, 114, 0}},
      {{.filter = cubic, .antialias = true, .edge = Edge::reflect},
       {8, 225, 101},
       {0, 5, 49, 198, 255, 255, 113, 0}},
      {{.filter = cubic, .antialias = true, .edge = Edge::mirror},
       {2, 222, 126},
       {0, 3, 49, 198, 255, 255, 96, 29}},
      {{.filter = area, .light = Light::linear},
       {23, 232, 170},
       {0, 23, 40, 232, 255, 255, 170, 10}},
      {{.filter = area, .enlarge_filter = {{bilinear}}, .enlarge_align = Align::ends},
       {16, 212, 108},
       {0, 23, 71, 194, 255, 255, 150, 10}},
      {{.filter = bc, .bc_b = {0}, .bc_c = {1}}, {0, 255, 92}, {0, 0, 56, 190, 255, 255, 117, 0}}};
  for (const auto& [how, three, eight] : answers) {
    EXPECT_EQ(scaled(greys(kRow, 5), 5, 3, 3, how), greys(three, 3));
    EXPECT_EQ(scaled(greys(kRow, 5), 5, 8, 8, how), greys(eight, 8));
    if (how.filter == trilinear) continue;
    EXPECT_EQ(scaled(greys(kRow), 1, 1, 3, how), greys(three));
    EXPECT_EQ(scaled(greys(kRow), 1, 1, 8, how), greys(eight));
  }
}

TEST_P(Scaling, GivesTheRightValuesOfReportedBugsInGeometry) {
  EXPECT_EQ(row({0, 1, 2, 3, 4}, 3, {.filter = nearest}), greys({0, 2, 4}));
  EXPECT_EQ(row({0, 1, 2, 3, 4}, 3, {.filter = nearest, .align = Align::corner}), greys({0, 1, 3}));
  EXPECT_EQ(row({181, 66, 39}, 5, {}), greys({181, 135, 66, 50, 39}));
  Levels ramp(70'000);
  for (std::size_t x = 0; x < ramp.size(); ++x) ramp[x] = static_cast<int>(x % 251);
  EXPECT_EQ(row({ramp.begin(), ramp.begin() + 128}, 160, {.filter = nearest})[7][0], 6);
  EXPECT_EQ(row({ramp.begin(), ramp.begin() + 11}, 281, {.filter = nearest})[255][0], 10);
  EXPECT_EQ(row(ramp, 70'000, {}), greys(ramp));
  const Pixels clipped =
      row({1, 2, 3, 4}, 16, {.filter = nearest, .rect = {{3, 0, 13, 1}}}, {9, 9, 9, 255});
  EXPECT_EQ(clipped, greys({9, 9, 9, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4}));
}

TEST_P(Scaling, GivesTheRightValuesOfReportedBugsInArithmetic) {
  EXPECT_EQ(scaled(greys({0, 0, 0, 0, 0, 255, 255, 0, 0, 255, 255, 0, 0, 0, 0, 0}), 4, 2, 2,
                   {.filter = area}),
            greys({64, 64, 64, 64}));
  EXPECT_EQ(scaled({{255, 255, 255, 255}, {0, 0, 0, 0}}, 2, 1, 1, {}),
            (Pixels{{255, 255, 255, 128}}));
  EXPECT_EQ(scaled(Pixels(100, {200, 100, 50, 3}), 10, 3, 3, {}), Pixels(9, {200, 100, 50, 3}));
  EXPECT_EQ(
      scaled(greys({0, 255, 255, 0}), 2, 4, 4, {.filter = cubic, .edge = Edge::renormalize})[4][0],
      40);
  EXPECT_EQ(scaled(greys({255, 255, 255}, 3), 3, 1, 1, {.filter = area}), greys({255}));
  EXPECT_EQ(row(Levels(341, 200), 170, {.filter = lanczos, .antialias = true}),
            greys(Levels(170, 200)));
}

// The taps with negative weights lie outside, so what is left of a cubic adds up to (9/8)^2.
TEST_P(Scaling, ClampsWhereAnEdgeDropsTheNegativeWeights) {
  for (const AlphaMode alpha : values_of<AlphaMode>()) {
    const Scale how{.filter = cubic, .edge = Edge::zero, .alpha = alpha};
    EXPECT_EQ(scaled(greys({255, 255}, 2), 2, 1, 1, how), greys({255}));
    EXPECT_EQ(scaled(greys({129, 129}, 2), 2, 1, 1, how),
              greys({alpha == AlphaMode::straight ? 129 : 163}));
  }
}

// The alphas add up to (9 * 28 - 251)/16, so the colour is 64,260 before it is clamped.
TEST_P(Scaling, ClampsAColourFarOutOfRange) {
  Pixels src(64);
  std::ranges::copy(
      Pixels{{0, 0, 0, 125}, {255, 255, 255, 14}, {255, 255, 255, 14}, {0, 0, 0, 126}}, &src[20]);
  const Scale how{.filter = cubic, .translate = {{1, 2}, {}}, .enlarge_filter = {{nearest}}};
  EXPECT_EQ(scaled(src, 64, 64, 2, how)[22], (Pixel{255, 255, 255, 0}));
}

TEST_P(Scaling, AveragesBlackAndWhiteTo188InLinearLight) {
  EXPECT_EQ(row({0, 255}, 1, {.light = Light::linear}), greys({188}));
  // Where the curve is straight, a mean can be a tie.
  EXPECT_EQ(row({1, 2, 9, 10}, 2, {.light = Light::linear}), greys({2, 10}));
  EXPECT_EQ(scaled({{255, 255, 255, 255}, {0, 0, 0, 0}}, 2, 1, 1, {.light = Light::linear}),
            (Pixels{{255, 255, 255, 128}}));
}

TEST_P(Scaling, RepeatsTheSourceAtAnyDistance) {
  const auto moved = [](Edge edge, int by) {
    return row({1, 2, 3}, 8, {.zoom = {{{1}, {1}}}, .translate = {{by}, {}}, .edge = edge});
  };
  for (const int far : {0, 1'200'000'000}) {
    EXPECT_EQ(moved(Edge::wrap, far + 2), greys({2, 3, 1, 2, 3, 1, 2, 3}));
    EXPECT_EQ(moved(Edge::reflect, far + 2), greys({2, 1, 1, 2, 3, 3, 2, 1}));
    EXPECT_EQ(moved(Edge::mirror, far + 2), greys({3, 2, 1, 2, 3, 2, 1, 2}));
  }
}

TEST_P(Scaling, HyperIsTheIdentityAtItsOwnSize) {
  Pixels src(std::size_t{37} * 23);
  for (unsigned i = 1; Pixel & pixel : src) {
    for (std::uint8_t& level : pixel) level = (i *= 0x9E3779B1U) >> 24;
    pixel[kAlpha] = std::max<std::uint8_t>(pixel[kAlpha], 1);
  }
  for (const Edge edge : {Edge::clamp, Edge::renormalize, Edge::zero}) {
    for (const AlphaMode alpha : {AlphaMode::straight, AlphaMode::independent}) {
      EXPECT_EQ(scaled(src, 37, 37, 23, {.filter = hyper, .edge = edge, .alpha = alpha}), src);
    }
  }
}

TEST_P(Scaling, NoFilterChangesAConstant) {
  std::vector<Scale> variants;
  for (const Filter filter : values_of<Filter>()) {
    for (const Align align : values_of<Align>()) {
      for (const EdgeInfo& edge : kTable<Edge>) {
        for (const AlphaMode alpha : values_of<AlphaMode>()) {
          for (const bool antialias : {false, true}) {
            if (edge.has(kKeepsFlatImages))
              variants.push_back({.filter = filter,
                                  .antialias = antialias,
                                  .align = align,
                                  .edge = edge.id,
                                  .alpha = alpha});
          }
        }
      }
    }
  }
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    const Scale& how = variants[variant];
    for (int level = 255 - static_cast<int>(variant % 7); level > 0; level -= 7) {
      const auto grey = static_cast<std::uint8_t>(level);
      const Pixel flat{grey, static_cast<std::uint8_t>(255 - level), 255, grey};
      // Under `corner`, the last pixels of a large enlargement have no source pixel in reach.
      const int width = how.align == Align::corner ? 1 + level % 13 : 1 + level % 29;
      ASSERT_EQ(scaled(Pixels(std::size_t{7} * 5, flat), 7, width, 3, how),
                Pixels(3L * width, flat))
          << variant;
    }
  }
}

// Bilinear at a zoom of 2, moved right by 1: u is -1/4, 1/4, 3/4, 5/4, 7/4 and 9/4.
TEST_P(Scaling, TreatsTheRimAsEachEdgeRuleSays) {
  const auto with_edge = [](Edge edge, Padding padding = {}) {
    return scaled(greys({100, 200}, 3), 2, 6, 1,
                  {.zoom = {{{2}, {1}}},
                   .translate = {{1}, {-1}},
                   .edge = edge,
                   .padding = padding,
                   .alpha = AlphaMode::independent},
                  {7, 7, 7, 255});
  };
  EXPECT_EQ(with_edge(Edge::clamp), greys({100, 100, 125, 175, 200, 200}));
  EXPECT_EQ(with_edge(Edge::no_write), greys({7, 7, 125, 175, 7, 7}));
  EXPECT_EQ(with_edge(Edge::op_nearest), greys({7, 100, 125, 175, 200, 7}));
  EXPECT_EQ(with_edge(Edge::extend), greys({7, 100, 125, 175, 200, 7}));
  EXPECT_EQ(with_edge(Edge::padded, {.left = 1}), greys({7, 7, 7, 175, 7, 7}));
  EXPECT_EQ(with_edge(Edge::fill_zero)[1], (Pixel{0, 0, 0, 0}));
  EXPECT_EQ(with_edge(Edge::zero)[1], (Pixel{75, 75, 75, 191}));
}

TEST_P(Scaling, BlendsTheUnroundedSample) {
  // The sample is grey 1/2 at alpha 255. Rounded to 1 first, it would give 1.
  EXPECT_EQ(row({0, 1}, 1, {.blend = ScaleBlend::over, .opacity = 200}, {0, 0, 0, 255}),
            greys({0}));
  EXPECT_EQ(scaled({{9, 9, 9, 0}}, 1, 1, 1, {.blend = ScaleBlend::over}, {1, 2, 3, 0}),
            (Pixels{{1, 2, 3, 0}}));
  EXPECT_EQ(scaled({{9, 9, 9, 0}}, 1, 1, 1, {.blend = ScaleBlend::over_clear}, {1, 2, 3, 0}),
            Pixels(1));
  const Checker board{2, {0x010101, 0x050505}, -1, 0};
  EXPECT_EQ(scaled({{9, 9, 9, 0}}, 1, 4, 1, {.blend = ScaleBlend::over, .checker = board}),
            greys({5, 1, 1, 5}));
}

// The value is 1/2 + 2 dx dy: some 2^-61 from a tie, where no double can tell the side.
TEST_P(Scaling, SettlesValuesThatOnlyExactArithmeticCan) {
  constexpr int kHuge = 2'147'483'647;
  for (const int sign : {-1, 0, 1}) {
    const Scale how{.translate = {{sign, kHuge}, {1, kHuge - 1}}};
    EXPECT_EQ(scaled(greys({1, 0, 0, 1}), 2, 1, 1, how), greys({sign < 0 ? 0 : 1})) << sign;
  }
}

TEST_P(Scaling, ShrinksOneWayAndGrowsTheOther) {
  EXPECT_EQ(scaled(greys(Levels(1 << 17, 77)), 1 << 17, 1, 1 << 17, {.filter = area}),
            greys(Levels(1 << 17, 77)));
  EXPECT_EQ(scaled(greys(Levels(1 << 17, 77)), 1, 1 << 17, 1, {.filter = area}),
            greys(Levels(1 << 17, 77)));
}

TEST(Scale, RefusesWhatIsOutOfRangeAndWritesNothing) {
  Pixels dst(4, {1, 2, 3, 4});
  Pixels src(4);
  for (const Scale& how : std::vector<Scale>{{.zoom = {{{0}, {1}}}},
                                             {.zoom = {{{1}, {-1}}}},
                                             {.zoom = {{{1, 0}, {1}}}},
                                             {.filter = area, .zoom = {{{1, kMaxSide + 1}, {1}}}},
                                             {.align = Align::ends, .translate = {{1}, {}}},
                                             {.rect = {{0, 0, 0, 1}}},
                                             {.cubic_a = {-4}},
                                             {.lanczos_lobes = 0},
                                             {.bc_c = {4}},
                                             {.enlarge_filter = {{trilinear}}},
                                             {.zoom = {{{2}, {2}}}, .enlarge_align = Align::ends},
                                             {.filter = trilinear, .light = Light::linear},
                                             {.blend = ScaleBlend::over, .light = Light::linear},
                                             {.padding = {.top = -1}},
                                             {.checker = Checker{}},
                                             {.blend = ScaleBlend::over, .checker = Checker{0}}}) {
    EXPECT_THROW(scale(view_of(dst, 2), view_of(src, 2), how), std::invalid_argument);
  }
  for (const auto& [width, height] :
       {std::pair(0, 1), {1, -1}, {kMaxSide + 1, 1}, {kMaxSide, 257}}) {
    EXPECT_THROW(scale({dst[0].data(), width, height, 4L * width}, view_of(src, 2), {}),
                 std::invalid_argument);
    EXPECT_THROW(scale(view_of(dst, 2), {src[0].data(), width, height, 4L * width}, {}),
                 std::invalid_argument);
  }
  EXPECT_EQ(dst, Pixels(4, {1, 2, 3, 4}));
}

}  // namespace
}  // namespace pixoracle
