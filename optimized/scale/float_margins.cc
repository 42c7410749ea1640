#include "optimized/scale/float_margins.h"

#include <bit>
#include <cmath>

namespace pixoracle::optimized {
namespace {

constexpr double kUnit = 1.0 / (1 << kFractionBits);

// Without negative weights nothing cancels, so a sum is off by a share of itself, however small it
// is: the same roundings, and one for the weight times alpha.
double relative_error(Chains chains) {
  return static_cast<double>(chains.first + chains.second + 5) * kRounding;
}

bool has_no_lobes(const Axis& axis) { return !axis.is_irrational() && axis.degree <= 1; }

// Colours times their share of alpha are at most 255, in linear light too. They come with up to
// five roundings: that of the table of light, and those of the share.
std::optional<FloatFinish> with_own_margins(const Layer& layer, const Finish& finish,
                                            const FloatAxis& first, const FloatAxis& second,
                                            Chains chains) {
  using enum FloatFinish::Kind;
  const double gain = first.worst.gain * second.worst.gain;
  const double error = 1.01 * (absolute_error(first, second, chains, 0) +
                               (finish.linear ? 5 : 3) * 255 * kRounding * gain);
  if (error > 128 * kUnit || finish.over) return std::nullopt;
  return FloatFinish{
      .kind = !finish.linear                   ? straight_with_lobes
              : weighs_by_alpha(layer, finish) ? straight_in_light
                                               : in_light,
      .alpha_is_sure = finish.backing != 0 ||
                       decides_ties(error + 2 * kUnit, first.worst.grain * second.worst.grain),
      .error = static_cast<float>(error),
      .is_positive = first.is_positive && second.is_positive,
      .over_black = finish.backing != 0};
}

}  // namespace

double half_step(double size) { return std::ldexp(kRounding, std::ilogb(size + 0.01)); }

// A pass rounds its weights, and its products where they are not fused, each by
// kRounding of the sum of their sizes; and each addition by half a step. The first pass's error
// goes through the second's gain. `raise` is in the sum while the second pass adds to it.
double absolute_error(const FloatAxis& first, const FloatAxis& second, Chains chains,
                      double raise) {
  const auto pass = [](const FloatAxis& axis, double size, std::size_t chain, double start) {
    const double sum = size * axis.worst.gain;
    return 2 * kRounding * sum + size * axis.worst.error +
           static_cast<double>(chain) * half_step(start + sum);
  };
  return pass(first, 255, chains.first, 0) * second.worst.gain +
         pass(second, 255 * first.worst.gain, chains.second, raise);
}

FloatAxis::FloatAxis(const Axis& axis, Span places) : taps(axis, places) {
  weights.resize(taps.table.weights.size());
  float lightest = 0;
  float largest = 0;
  double per_whole = 1;
  for (std::uint32_t x = 0, last_whole = 1; x < taps.gain.size(); ++x) {
    most_taps = std::max<std::size_t>(most_taps, taps.table.count[x]);
    worst = {std::max(worst.gain, taps.gain[x]), std::max(worst.error, taps.error[x]),
             std::max(worst.grain, taps.grain[x])};
    // The grain is a hair above the sum of the weights as integers, so those can be had again.
    const bool is_whole = taps.grain[x] < 0x1p30 && taps.error[x] * taps.grain[x] < 0.01;
    const auto whole = static_cast<std::uint32_t>(
        is_whole ? taps.grain[x] + 0.5 : 0);  // NOLINT(bugprone-incorrect-roundings)
    if (std::exchange(last_whole, whole) != whole) per_whole = 1.0 / std::max(whole, 1U);
    denominator = x == 0 || whole == denominator ? whole : 0;
    is_dyadic = is_dyadic && std::has_single_bit(whole);
    is_positive = is_positive && is_whole;
    for (std::size_t at = taps.starts[x], end = at + taps.table.count[x]; at < end; ++at) {
      const double weight = taps.table.weights[at];
      const auto integer = static_cast<std::int64_t>(weight * whole + std::copysign(0.5, weight));
      const auto rounded =
          static_cast<float>(is_whole ? static_cast<double>(integer) * per_whole : weight);
      weights[at] = rounded;
      lightest = std::min(lightest, rounded);
      largest = std::max(largest, rounded);
    }
  }
  // The gain also counts negative weights that an edge has dropped, leaving a sum above 1.
  is_positive = is_positive && lightest >= 0 && worst.gain < 1 + 1e-9;
  heaviest = std::max(largest, -lightest);
}

RowTaps::RowTaps(const Axis& axis, Span places) : FloatAxis(axis, places) {
  first_needed.reserve(taps.starts.size());
  needed.reserve(std::min(static_cast<std::size_t>(taps.source.size()), weights.size()));
  for (std::size_t y = 0; y < taps.starts.size(); ++y) {
    const int first = taps.source.begin + static_cast<int>(taps.table.first[y]);
    const int next = needed.empty() ? first : std::max(needed.back() + 1, first);
    first_needed.push_back(
        static_cast<std::uint32_t>(static_cast<int>(needed.size()) - (next - first)));
    for (int row = next; row < first + static_cast<int>(taps.table.count[y]); ++row)
      needed.push_back(row);
  }
}

bool weighs_by_alpha(const Layer& layer, const Finish& finish) {
  // Where every tap is opaque, and there is no blend, straight alpha changes nothing.
  const bool is_opaque =
      !layout_of(layer.image.format).has_alpha() && layer.across.edge != Edge::zero;
  return finish.straight && (finish.over || !is_opaque);
}

bool may_use_floats(const Layer& layer, const Finish& finish) {
  if (layer.across.repeats()) return false;
  // Linear light keeps a row for each tap down.
  constexpr int kMostKeptRows = 512;
  if (finish.linear) return 2 * layer.down.radius < kMostKeptRows * layer.down.unit;
  return !weighs_by_alpha(layer, finish) ||
         (layout_of(layer.image.format).bytes >= 3 &&
          (!finish.over || (has_no_lobes(layer.across) && has_no_lobes(layer.down))));
}

std::optional<FloatFinish> float_finish(const Layer& layer, const Finish& finish,
                                        const FloatAxis& first, const FloatAxis& second,
                                        Chains chains, bool raise_is_in_second) {
  if (finish.linear) return with_own_margins(layer, finish, first, second, chains);
  using enum FloatFinish::Kind;
  const bool is_positive = first.is_positive && second.is_positive;
  const double grain = first.worst.grain * second.worst.grain;
  FloatFinish result{.opacity = static_cast<float>(finish.shown) / static_cast<float>(finish.whole),
                     .clears = finish.clears};
  double error = 0;
  if (weighs_by_alpha(layer, finish)) {
    if (!is_positive) return with_own_margins(layer, finish, first, second, chains);
    result.kind = finish.backing != 0 ? onto_opaque : finish.over ? straight_over : straight;
    // A colour is a quotient of two sums, or a sum and what is left of the destination: twice the
    // error and eight roundings. Over an alpha it is both: what is left is off by a share of the
    // source's alpha, which is part of the divisor.
    const double share = relative_error(chains) + first.worst.error + second.worst.error;
    error = 255 * (result.kind == straight_over ? 2 : 1) * (2 * share + 10 * kRounding) +
            2 * half_step(511);
  } else if (finish.over) {
    result.kind = premultiplied_over;
    error = 2 * absolute_error(first, second, chains, 0) + 255 * 8 * kRounding + 2 * half_step(511);
  } else {
    result.kind = is_positive ? plain : clamped;
    // Where the pass down came first, the raise is added on its own.
    const double raised = 256.6 + 255 * first.worst.gain * second.worst.gain;
    error = raise_is_in_second ? absolute_error(first, second, chains, 256.6)
                               : absolute_error(first, second, chains, 0) + half_step(raised);
    // Every product and sum is then a whole number of units, and fits a float.
    if (is_positive && first.is_dyadic && second.is_dyadic && grain * kUnit < 1.5) error = 0;
  }
  // A hundredth more covers the products of errors, and what counts as a tie under an irrational
  // filter.
  const double margin = std::ceil(1.01 * error / kUnit);
  if (margin > 512) return std::nullopt;
  result.raise = static_cast<float>(256.5 + margin * kUnit);
  const bool decides = decides_ties(margin * kUnit, grain);
  result.doubt = decides && result.kind <= clamped ? 0 : 2 * static_cast<std::int32_t>(margin);
  result.alpha_is_sure = result.kind == onto_opaque || (decides && result.kind == straight);
  // The same holds in a blend wherever all taps are opaque, and any other alpha is 1/grain lower.
  if (decides && is_positive && finish.shown == finish.whole)
    result.opaque_from = static_cast<float>(255 - 0.5 / grain);
  return result;
}

}  // namespace pixoracle::optimized
