// The edge rules that place a filter's weights, for doubles and for integers alike.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "optimized/scale/filter_shapes.h"

namespace pixoracle::optimized {

// The weights of consecutive source pixels. Under `wrap`, the first pixel follows the last.
template <class Number>
struct Taps {
  int first = 0;
  std::vector<Number> weights;
  Number sum{};  // which the weights are to be divided by
};

template <class Number, class WeightOf>
void place_repeated_taps(const Axis& axis, const Footprint& footprint, const WeightOf& weight_of,
                         Taps<Number>& taps) {
  taps.first = axis.pixel_at(footprint.first);
  int count = std::min(footprint.count, axis.length);
  if (axis.edge != Edge::wrap) {
    int last = taps.first;
    for (int n = 1; n < footprint.count; ++n) {
      const int pixel = axis.pixel_at(footprint.first + n);
      taps.first = std::min(taps.first, pixel);
      last = std::max(last, pixel);
    }
    count = last - taps.first + 1;
  }
  taps.weights.assign(static_cast<std::size_t>(count), Number{0});
  taps.sum = 0;
  for (int n = 0; n < footprint.count; ++n) {
    const Number weight = weight_of(n);
    taps.sum += weight;
    const int place = (axis.pixel_at(footprint.first + n) - taps.first + axis.length) % axis.length;
    taps.weights[static_cast<std::size_t>(place)] += weight;
  }
}

// `weight_of` gives the weight of the footprint's nth tap.
template <class Number, class WeightOf>
void place_taps(const Axis& axis, const Footprint& footprint, const WeightOf& weight_of,
                Taps<Number>& taps) {
  if (axis.repeats()) return place_repeated_taps(axis, footprint, weight_of, taps);
  const int first = static_cast<int>(footprint.first);
  const auto clamped = [&](int index) { return std::clamp(index, 0, axis.length - 1); };
  taps.first = clamped(first);
  taps.weights.assign(
      static_cast<std::size_t>(clamped(first + footprint.count - 1) - taps.first) + 1, Number{0});
  taps.sum = 0;
  for (int n = 0; n < footprint.count; ++n) {
    const bool inside = clamped(first + n) == first + n;
    if (!inside && axis.edge == Edge::renormalize) continue;
    const Number weight = weight_of(n);
    taps.sum += weight;
    if (inside || axis.edge == Edge::clamp) {
      taps.weights[static_cast<std::size_t>(clamped(first + n) - taps.first)] += weight;
    }
  }
}

}  // namespace pixoracle::optimized
