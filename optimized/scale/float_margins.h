// How far the float estimate can be off, and so whether and how it is used.
#pragma once

#include <optional>

#include "optimized/scale/axis_taps.h"
#include "optimized/scale/float_kernels.h"
#include "optimized/scale/layer.h"

namespace pixoracle::optimized {

// An axis's weights in float, with the worst of their figures.
struct FloatAxis {
  FloatAxis(const Axis& axis, Span places);

  // Whether the weights are positive whole numbers over one denominator below this.
  [[nodiscard]] bool has_whole_weights(std::uint32_t limit) const {
    return is_positive && denominator > 0 && denominator < limit;
  }
  // The same, and no pixel has more than two taps.
  [[nodiscard]] bool has_whole_pairs(std::uint32_t limit) const {
    return most_taps <= 2 && has_whole_weights(limit);
  }
  [[nodiscard]] std::uint32_t whole_weight(std::size_t pixel, std::size_t tap) const {
    return static_cast<std::uint32_t>(taps.table.weights[taps.starts[pixel] + tap] * denominator +
                                      0.25);
  }

  AxisTaps<double> taps;
  std::vector<float> weights;
  std::size_t most_taps = 0;
  Precision worst{0, 0, 0};
  float heaviest = 0;             // the size of the largest weight
  bool is_positive = true;        // no weight is negative, their sum is at most 1, and a 0 is exact
  bool is_dyadic = true;          // every denominator is a power of two
  std::uint32_t denominator = 0;  // of all weights, or 0 if they differ in that
};

// The axis down, with the source rows that it reads. A reduction can pass over some.
struct RowTaps : FloatAxis {
  RowTaps(const Axis& axis, Span places);

  std::vector<int> needed;
  std::vector<std::uint32_t> first_needed;  // for each row of the destination, an index of those
};

// The longest chains of additions in the first pass and the second.
struct Chains {
  std::size_t first;
  std::size_t second;
};

inline constexpr double kRounding = 0x1p-24;  // of a float, relative

// The most that rounding a value up to this size to a float can change it.
double half_step(double size);

// Values are multiples of 1/grain, and the raised estimate is too high by less than two margins. So
// with a small grain, only a tie can come that near a level from below, and it goes up.
inline bool decides_ties(double margin, double grain) { return 4 * margin * grain < 1; }

// Of a sum of levels over two passes in float.
double absolute_error(const FloatAxis& first, const FloatAxis& second, Chains chains, double raise);

// Whether colours are weighed by their alpha.
bool weighs_by_alpha(const Layer& layer, const Finish& finish);

// A quick no, before any weight is worked out.
bool may_use_floats(const Layer& layer, const Finish& finish);

// Nothing, if the error cannot be bounded well enough.
std::optional<FloatFinish> float_finish(const Layer& layer, const Finish& finish,
                                        const FloatAxis& first, const FloatAxis& second,
                                        Chains chains, bool raise_is_in_second);

}  // namespace pixoracle::optimized
