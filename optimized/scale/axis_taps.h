// The weights of a run of destination pixels along one axis.
#pragma once

#include <type_traits>

#include "optimized/scale/light.h"
#include "optimized/scale/weights.h"

namespace pixoracle::optimized {

template <class Cell>
Cell to_weight(double weight) {
  if constexpr (std::is_same_v<Cell, double>) return weight;
  return static_cast<Cell>(weight * (Fixed{1} << kWeightBits));
}

template <class Cell>
struct AxisTaps {
  AxisTaps(const Axis& axis, Span places) {
    const Weigher weigher(axis);
    const auto pixels = static_cast<std::size_t>(places.size());
    for (auto* list : {&table.first, &table.count}) list->reserve(pixels);
    for (auto* list : {&gain, &error, &grain}) list->reserve(pixels);
    starts.reserve(pixels);
    table.weights.reserve(pixels * static_cast<std::size_t>(std::min<Wide>(
                                       2 * axis.radius / axis.unit + 1, axis.length)));
    const auto [period, advance] = axis.period();
    Taps<double> taps;
    for (std::size_t i = 0; i < pixels; ++i) {
      starts.push_back(table.weights.size());
      if (i >= period && !axis.repeats() && repeat(i - period, advance, axis.length)) continue;
      const Precision precision = weigher.weigh(places.begin + static_cast<int>(i), taps);
      for (const double weight : taps.weights) table.weights.push_back(to_weight<Cell>(weight));
      add(taps.first, taps.weights.size(), precision);
    }
    for (std::uint32_t& first : table.first) first -= static_cast<std::uint32_t>(source.begin);
  }

  TapTable<Cell> table;
  Span source{kMaxSide, 0};  // what the taps read. Under `wrap` it can go past the end
  std::vector<double> gain;
  std::vector<double> error;
  std::vector<double> grain;
  std::vector<std::size_t> starts;  // of each pixel's weights

 private:
  void add(int first, std::size_t count, const Precision& precision) {
    source = {std::min(source.begin, first), std::max(source.end, first + static_cast<int>(count))};
    table.first.push_back(static_cast<std::uint32_t>(first));
    table.count.push_back(static_cast<std::uint32_t>(count));
    gain.push_back(precision.gain);
    error.push_back(precision.error);
    grain.push_back(precision.grain);
  }

  // A pixel at an earlier one's phase has its weights, if neither meets an edge.
  bool repeat(std::size_t earlier, int advance, int length) {
    const int first = static_cast<int>(table.first[earlier]);
    const std::size_t count = table.count[earlier];
    if (first == 0 || first + advance + static_cast<int>(count) >= length) return false;
    for (std::size_t n = 0; n < count; ++n)
      table.weights.push_back(table.weights[starts[earlier] + n]);
    add(first + advance, count, {gain[earlier], error[earlier], grain[earlier]});
    return true;
  }
};

// The error of a pixel's sums is `across error * per_error + across gain * per_gain`: each axis's
// error passes through the other's gain. Sixteen more roundings cover the mix of layers and the
// finish's own arithmetic. Linear light has those of its table too, and one for the alpha.
struct RowError {
  RowError(const Precision& down, const Finish& finish)
      : per_error(kFull * (down.gain + down.error)),
        per_gain(kFull *
                 (down.error + (finish.linear ? 17 + kLightRoundings : 16) * 0x1p-53 * down.gain)) {
  }

  double per_error;
  double per_gain;
};

}  // namespace pixoracle::optimized
