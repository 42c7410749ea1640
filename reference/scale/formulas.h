// How weighted source pixels become a sample, and how that is blended, for any number type.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "model/pixel.h"
#include "reference/scale/filter_shapes.h"

namespace pixoracle::reference {

// Under an irrational filter, what is this near a half is a tie, and this near 0 is 0.
inline constexpr Fraction kIrrationalTolerance{1, 1'000'000'000};

template <class Number>
struct Taps {
  int first = 0;
  std::vector<Number>
      weights;  // of source pixels from `first`. Under `wrap`, the first follows the last
  Number sum{};
  int count = 0;            // before the edge rule
  bool reads_zero = false;  // some taps read (0,0,0,0)
};

// `weight_at` takes v's numerator, and is asked only within the radius.
template <class Number, class WeightAt>
void gather_taps(const ScaleAxis& axis, int x, const WeightAt& weight_at, Taps<Number>& taps) {
  // A tap has -below < v < above. A box includes one of its two ends.
  const bool is_box = axis.filter == Filter::box || axis.filter == Filter::nearest;
  const bool is_low = axis.breaks_ties_low && axis.may_box_either;
  Int128 below = axis.radius + (is_box && !is_low ? 1 : 0);
  Int128 above = axis.radius + (is_low ? 1 : 0);
  Int128 from_centre = axis.sample_point(x) - axis.denominator / 2;
  const bool before = from_centre + below <= 0;
  if (const Int128 period = axis.period() * axis.denominator; period > 0) {
    from_centre %= period;
  } else if (before || from_centre - above >= (axis.length - 1) * axis.denominator) {
    // Taps that all lie on one side of the image all read the same, so one can stand for them.
    below = above = 1;
    from_centre = (before ? -1 : axis.length) * axis.denominator;
  }
  int i = static_cast<int>(floor_quotient(from_centre - above, axis.denominator)) + 1;
  taps.first = axis.pixel_of(i);
  // Reflected taps can turn back, to pixels before the first one's.
  const bool turns = axis.outside_tap > OutsideTap::wrapped;
  for (int n = i; turns && from_centre - n * axis.denominator > -below; ++n)
    taps.first = std::min(taps.first, axis.pixel_of(n));
  taps.weights.assign(1, Number{0});
  taps.sum = 0;
  taps.count = 0;
  taps.reads_zero = false;
  for (Int128 v = from_centre - i * axis.denominator; v > -below; v -= axis.denominator, ++i) {
    const bool outside = i < 0 || i >= axis.length;
    if (outside && axis.outside_tap == OutsideTap::dropped) continue;
    const Number weight = weight_at(v);
    taps.sum += weight;
    ++taps.count;
    if (outside && axis.outside_tap == OutsideTap::zero) {
      taps.reads_zero = true;
      continue;
    }
    const int past_first = (outside ? axis.pixel_of(i) : i) - taps.first;
    const auto place =
        static_cast<std::size_t>(past_first < 0 ? past_first + axis.length : past_first);
    while (taps.weights.size() <= place) taps.weights.push_back(Number{0});
    taps.weights[place] += weight;
  }
}

template <class Number>
using Channels = std::array<Number, 4>;

// What is weighted and summed: with straight alpha, each colour times its alpha.
inline Channels<int> summands(const Pixel& pixel, AlphaMode mode) {
  const int factor = mode == AlphaMode::straight ? pixel[kAlpha] : 1;
  return {pixel[0] * factor, pixel[1] * factor, pixel[2] * factor, pixel[kAlpha]};
}

// The same in linear light, where `light_of` has each level's.
template <class Number>
Channels<Number> summands(const Pixel& pixel, AlphaMode mode,
                          const std::array<Number, 256>& light_of) {
  const int factor = mode == AlphaMode::straight ? pixel[kAlpha] : 1;
  return {light_of[pixel[0]] * factor, light_of[pixel[1]] * factor, light_of[pixel[2]] * factor,
          Number(pixel[kAlpha])};
}

// A straight alpha up to `no_alpha` counts as 0.
template <class Number>
inline Channels<Number> sample_from(const Channels<Number>& sums, AlphaMode mode,
                                    const Number& no_alpha) {
  const auto level = [](const Number& value) -> Number {
    const Number positive = value > 0 ? value : Number{0};
    return positive < 255 ? positive : Number{255};
  };
  if (mode == AlphaMode::independent)
    return {level(sums[0]), level(sums[1]), level(sums[2]), level(sums[3])};
  const Number& alpha = sums[kAlpha];
  const bool clear = alpha <= no_alpha;
  const Number per_alpha = clear ? Number{0} : 1 / alpha;
  return {level(sums[0] * per_alpha), level(sums[1] * per_alpha), level(sums[2] * per_alpha),
          clear ? Number{0} : level(alpha)};
}

// `under` is the destination pixel or the checker's. Where the destination has no alpha, the
// result's is 255.
template <class Number>
inline Channels<Number> blend_sample(const Channels<Number>& sample, const Pixel& under,
                                     const Scale& how, bool dst_has_alpha) {
  const bool straight = how.alpha == AlphaMode::straight;
  const Number& sa = sample[kAlpha];
  if (how.blend == ScaleBlend::src) {
    if (dst_has_alpha) return sample;
    const Number a = straight ? sa / 255 : Number{1};
    return {a * sample[0], a * sample[1], a * sample[2], 255};
  }
  // over-straight or over-premul, in levels: the bounds in estimate.cc count these very steps.
  const Number g = static_cast<Number>(how.opacity) / 255;
  const Number a = g * sa / 255;
  const auto da = static_cast<Number>(under[kAlpha]);
  const Number b = (1 - a) * da / 255;
  Channels<Number> result{0, 0, 0, 255 * a + (1 - a) * da};
  if (straight && how.blend == ScaleBlend::over_clear && result[kAlpha] == 0) return result;
  for (std::size_t channel = 0; channel < kAlpha; ++channel) {
    const Number& s = sample[channel];
    const auto d = static_cast<Number>(under[channel]);
    if (straight) {
      result[channel] = a + b == 0 ? d : (a * s + b * d) / (a + b);
    } else {
      result[channel] = g * std::min(s, sa) + (1 - a) * d;
    }
  }
  return result;
}

inline Pixel checker_pixel(const Checker& checker, int x, int y) {
  const Int128 squares = floor_quotient(Int128{x} + checker.x, checker.size) +
                         floor_quotient(Int128{y} + checker.y, checker.size);
  const std::uint32_t colour = checker.colours[squares % 2 == 0 ? 0 : 1];
  return {static_cast<std::uint8_t>(colour >> 16), static_cast<std::uint8_t>(colour >> 8),
          static_cast<std::uint8_t>(colour), 255};
}

}  // namespace pixoracle::reference
