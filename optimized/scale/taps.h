// The edge rules that place a filter's weights, for doubles and for integers alike.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "optimized/scale/filter_shapes.h"

namespace pixoracle::optimized {

// The weights of consecutive source pixels, all inside the source.
template <class Number>
struct Taps {
  int first = 0;
  std::vector<Number> weights;
  Number sum{};  // which the weights are to be divided by
};

// `weight_of` gives the weight of the footprint's nth tap.
template <class Number, class WeightOf>
void place_taps(const Axis& axis, const Footprint& footprint, const WeightOf& weight_of,
                Taps<Number>& taps) {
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
