#include "reference/scale/plan.h"

#include <cstring>
#include <numeric>

#include "reference/scale/light.h"
#include "reference/scale/rows.h"
#include "reference/scale/vectorized.h"

namespace pixoracle::reference {
namespace {

// A piece of the sums stays in the cache while every row is added to it.
constexpr std::size_t kPiece = 256;

// `summands` for a run of rgba pixels, two channels to a word.
PIXORACLE_VECTORIZED void weigh_by_alpha(const std::uint8_t* __restrict bytes, std::size_t pixels,
                                         std::uint8_t* __restrict products) {
  for (std::size_t x = 0; x < pixels; ++x) {
    std::uint32_t word = 0;
    std::memcpy(&word, bytes + 4 * x, 4);
    const std::uint32_t alpha = word >> 24;
    const std::uint32_t red_green = ((word & 0xFF) | (word & 0xFF00) << 8) * alpha;
    const std::uint32_t blue_alpha = (word >> 16 & 0xFF) * alpha | alpha << 16;
    std::memcpy(products + 8 * x, &red_green, 4);
    std::memcpy(products + 8 * x + 4, &blue_alpha, 4);
  }
}

template <class Term>
PIXORACLE_VECTORIZED void add_terms(const Term* __restrict terms, std::size_t count, double weight,
                                    bool start, double* __restrict sums) {
  for (std::size_t i = 0; i < count; ++i)
    sums[i] = start ? weight * terms[i] : sums[i] + weight * terms[i];
}

void add_light(const std::uint8_t* bytes, std::size_t pixels, AlphaMode mode, double weight,
               bool start, double* sums) {
  const std::array<double, 256>& light_of = light_of_levels();
  for (std::size_t x = 0; x < pixels; ++x, bytes += 4, sums += 4) {
    const Channels<double> terms =
        summands({bytes[0], bytes[1], bytes[2], bytes[3]}, mode, light_of);
    for (std::size_t i = 0; i < terms.size(); ++i)
      sums[i] = (start ? 0 : sums[i]) + weight * terms[i];
  }
}

PIXORACLE_VECTORIZED void filter_columns(const Level& level, const double* __restrict source_sums,
                                         double* __restrict sums) {
  const double* weight = level.weights.data();
  for (const Level::Column& column : level.columns) {
    const auto* pixel = reinterpret_cast<const FourDoubles*>(source_sums) + column.first;
    FourDoubles sum{};
    for (int n = 0; n < column.count; ++n) sum += *weight++ * pixel[n];
    *reinterpret_cast<FourDoubles*>(sums) = sum;
    sums += 4;
  }
}

void weigh_columns(Level& level, int width) {
  const DoubleWeights weights(level.across);
  DoubleTaps taps;
  level.columns.reserve(static_cast<std::size_t>(width));
  for (auto* list : {&level.gain, &level.bound, &level.denominator})
    list->reserve(static_cast<std::size_t>(width));
  for (int x = 0; x < width; ++x) {
    weights.at(x, taps);
    level.columns.push_back({taps.first, static_cast<int>(taps.weights.size()), taps.reads_zero});
    level.columns_past_the_end = std::max(
        level.columns_past_the_end, taps.first + level.columns.back().count - level.image.width);
    for (const double weight : taps.weights) level.weights.push_back(weight);
    level.gain.push_back(taps.gain);
    level.bound.push_back(taps.bound);
    level.denominator.push_back(taps.denominator);
  }
}

void narrow_rows(Level& level, const Scale& how) {
  const std::size_t row_size = 4 * level.columns.size();
  level.narrowed.resize(row_size * static_cast<std::size_t>(level.image.height));
  std::vector<double> source_sums;
  for (int y = 0; y < level.image.height; ++y) {
    level.filter_down(y, {1}, how, source_sums);
    level.filter_across(source_sums.data(),
                        &level.narrowed[row_size * static_cast<std::size_t>(y)]);
  }
}

}  // namespace

void Level::filter_down(int first, const std::vector<double>& row_weights, const Scale& how,
                        std::vector<double>& sums) const {
  const auto width = static_cast<std::size_t>(image.width);
  const FormatInfo layout = info_of(image.format);
  const auto repeated = static_cast<std::size_t>(columns_past_the_end);
  sums.resize(4 * (width + repeated));
  std::array<std::uint8_t, 4 * kPiece> quads;
  std::array<std::uint16_t, 4 * kPiece> products;
  for (std::size_t at = 0; at < width; at += kPiece) {
    const std::size_t pixels = std::min(kPiece, width - at);
    for (int y = first; const double weight : row_weights) {
      const std::uint8_t* bytes =
          image.row(y % image.height) + at * static_cast<std::size_t>(layout.bytes);
      if (image.format != Format::rgba) {
        for (int x = 0; x < static_cast<int>(pixels); ++x)
          store_pixel(quads.data(), x, info_of(Format::rgba), load_pixel(bytes, x, layout));
        bytes = quads.data();
      }
      if (how.light == Light::linear) {
        add_light(bytes, pixels, how.alpha, weight, y == first, &sums[4 * at]);
      } else if (how.alpha == AlphaMode::straight) {
        weigh_by_alpha(bytes, pixels, reinterpret_cast<std::uint8_t*>(products.data()));
        add_terms(products.data(), 4 * pixels, weight, y == first, &sums[4 * at]);
      } else {
        add_terms(bytes, 4 * pixels, weight, y == first, &sums[4 * at]);
      }
      ++y;
    }
  }
  std::copy_n(sums.data(), 4 * repeated, sums.data() + 4 * width);
}

void Level::filter_across(const double* source_sums, double* sums) const {
  filter_columns(*this, source_sums, sums);
}

ScalePlan::ScalePlan(const ConstImageView& src, int width, int height, Format dst_format,
                     const Scale& how, TieChoice choice)
    : how(how),
      src(src),
      width(width),
      dst_has_alpha(info_of(dst_format).has_alpha()),
      across(how, false, src.width, width, (choice & kLowAcross) != 0),
      down(how, true, src.height, height, (choice & kLowDown) != 0) {
  for (int x = 0; x < width; ++x) {
    column_zones.push_back(across.zone(x));
    all_columns_inner = all_columns_inner && column_zones.back() == Zone::inner;
  }
  if (across.filter == Filter::nearest && down.filter == Filter::nearest) return;
  levels.push_back({src, across, down});
  if (across.filter == Filter::trilinear) choose_mipmap_levels();
  for (Level& level : levels) {
    weigh_columns(level, width);
    constexpr int kMuch = 8;
    if (level.image.width > kMuch * width && height > kMuch * level.image.height)
      narrow_rows(level, how);
  }
}

void ScalePlan::choose_mipmap_levels() {
  const auto next_after = [&](const ConstImageView& image) -> Level {
    ImageView next{nullptr, std::max(1, image.width / 2), std::max(1, image.height / 2), 0,
                   Format::rgba};
    next.stride = std::ptrdiff_t{4} * next.width;
    next.data = mipmaps_.emplace_back(static_cast<std::size_t>(next.stride * next.height)).data();
    scale_exactly(next, image, {.filter = Filter::area, .alpha = how.alpha});
    return {next, across.at_level(next.width), down.at_level(next.height)};
  };
  // rho/4^n, as the level n goes up.
  const std::int64_t top = std::int64_t{across.zoom.denominator} * down.zoom.denominator;
  std::int64_t bottom = std::int64_t{across.zoom.numerator} * down.zoom.numerator;
  const auto is_last = [&] { return levels[0].image.width == 1 && levels[0].image.height == 1; };
  for (; top / 4 >= bottom && !is_last(); bottom *= 4) levels[0] = next_after(levels[0].image);
  if (top <= bottom || is_last()) return;
  levels.push_back(next_after(levels[0].image));
  const std::int64_t common = std::gcd(top, bottom);
  shares = Int128{3} * (bottom / common);
  levels[1].share = (top - bottom) / common;
  levels[0].share = shares - levels[1].share;
}

Pixel ScalePlan::whole_sample(int x, int y, Zone zone) const {
  if (zone == Zone::rim && how.edge == Edge::fill_zero) {
    return {0, 0, 0, static_cast<std::uint8_t>(info_of(src.format).has_alpha() ? 0 : 255)};
  }
  bool outside = false;
  const auto index = [&](const ScaleAxis& axis, int place) {
    const int step = axis.breaks_ties_low && axis.may_pick_either ? -1 : 0;
    const Int128 i = floor_quotient(axis.sample_point(place) + step, axis.denominator);
    outside = outside || i < 0 || i >= axis.length;
    return axis.pixel_of(i);
  };
  const Pixel pixel = pixel_at(src, index(across, x), index(down, y));
  const bool reads_nothing =
      across.outside_tap == OutsideTap::dropped || across.outside_tap == OutsideTap::zero;
  return outside && reads_nothing ? Pixel{} : pixel;
}

}  // namespace pixoracle::reference
