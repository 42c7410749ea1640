// All errors here are in levels.
#include "optimized/scale/rounding_margins.h"

#include <cmath>

namespace pixoracle::optimized {
namespace {

constexpr double kLevelUnit = 1.0 / (1 << kLevelBits);

// Weights add up to 1, so this is the sum of the positive ones among those of such a gain.
double positive_part(double gain) { return (gain + 1) / 2; }

// The size of a sum of levels that starts from -128 and a raise, at any point on its way.
double centred_size(double gain) {
  return std::max(128 + 255 * (positive_part(gain) - 1), 255 * positive_part(gain) - 127);
}

// An error of 0 says that the estimate is exact, and a whole number of units.
std::optional<Rounding> rounding_within(double error, double grain) {
  // A hundredth more covers the products of errors, and what counts as a tie under an irrational
  // filter. One unit more covers the conversion to an integer.
  const double units = error == 0 ? 0 : std::ceil(1.01 * error / kLevelUnit) + 1;
  if (units > 1024) return std::nullopt;
  return Rounding{
      .start = static_cast<float>(-127.5 / kLevelUnit + units),
      .doubt = decides_ties(units * kLevelUnit, grain) ? 0 : 2 * static_cast<int>(units)};
}

// Where every denominator is a power of two, every product and sum is a multiple of 1/grain. They
// are exact if none needs more than a float's 24 bits.
bool is_exact(const FloatAxis& first, const FloatAxis& second, double size) {
  const double grain = std::round(first.worst.grain) * std::round(second.worst.grain);
  return first.is_dyadic && second.is_dyadic && grain * kLevelUnit <= 1 &&
         std::max(grain, 2.0) * size <= 0x1p24;
}

// What the weights across are off by together, for numbers up to 255. A fine part is rounded to
// the nearest, and its sum is so small that a hundredth covers the roundings of that.
double error_of_weights(const PairTaps& taps, const FloatAxis& across) {
  if (!taps.has_fine_parts) return 0;
  const double each = std::ldexp(0.51, -kCoarseBits - kFineBits);
  return 255 * (static_cast<double>(across.most_taps) * each + across.worst.error);
}

// A weight down is rounded to float, and again when it is multiplied by the unit of the sums,
// unless that is a power of two. Its product is rounded where it is not fused.
double roundings_of_a_product(const PairTaps& taps) { return taps.has_fine_parts ? 2 : 3; }

// Of the pass down, for rows up to `size` and sums up to `sum_size`.
double error_down(const PairTaps& taps, const FloatAxis& down, double size, double sum_size) {
  return size * (roundings_of_a_product(taps) * kRounding * down.worst.gain + down.worst.error) +
         static_cast<double>(down.most_taps) * half_step(sum_size);
}

// Sums of bytes are below 2^24, so they convert exactly. Only adding a fine part rounds.
std::optional<Rounding> rounding_of_bytes(const PairTaps& taps, const FloatAxis& across,
                                          const FloatAxis& down) {
  const double size = 255 * positive_part(across.worst.gain);
  const double sum_size = centred_size(across.worst.gain * down.worst.gain);
  const double grain = across.worst.grain * down.worst.grain;
  if (!taps.has_fine_parts && is_exact(across, down, std::max(sum_size, size * down.heaviest)))
    return rounding_within(0, grain);
  const double error_across =
      error_of_weights(taps, across) + (taps.has_fine_parts ? half_step(size) : 0);
  return rounding_within(error_across * down.worst.gain + error_down(taps, down, size, sum_size),
                         grain);
}

// A colour less 128 is C/A, where C sums numbers of either sign that are at most 128 times those of
// A. So if A is off by at most e, then C is by 128 e. Its level follows from the sign of C - t A
// at each tie t, which is off by at most 256 e. That makes a margin of 256 e over the estimate of
// A.
std::optional<Rounding> rounding_of_straight(const PairTaps& taps, const FloatAxis& across,
                                             const FloatAxis& down) {
  const double size = 255 * across.worst.gain;
  const double sum_size = size * down.worst.gain;
  const double grain = across.worst.grain * down.worst.grain;
  // A sum across is rounded by its conversion, and by adding a fine part.
  const double roundings_across = taps.has_fine_parts ? 2 : 1;
  // 1e-12 covers what marks a sum as not clear, and gives a clear pixel a huge margin.
  const double weights_error = error_of_weights(taps, across) * down.worst.gain + 1e-12;
  const double error = weights_error + roundings_across * kRounding * sum_size +
                       error_down(taps, down, size, sum_size);
  const bool has_exact_sums = !taps.has_fine_parts && is_exact(across, down, 128 * sum_size);
  std::optional<Rounding> rounding =
      rounding_within(has_exact_sums ? 0 : error + half_step(sum_size), grain);
  if (!rounding) return std::nullopt;

  // The division, the product and the raise round by half a unit each, and the conversion by one.
  double margin = 2.5 * kLevelUnit;
  double at_one = 256 * (has_exact_sums ? weights_error : error);
  const bool is_positive = across.is_positive && down.is_positive;
  if (is_positive && !has_exact_sums) {
    // Nothing cancels in A, so each rounding is a share of A, however small that is.
    margin +=
        256 * kRounding *
        (roundings_across + roundings_of_a_product(taps) + static_cast<double>(down.most_taps));
    at_one = 256 * weights_error;
  }
  rounding->margin = static_cast<float>(1.01 * margin / kLevelUnit);
  rounding->margin_at_one = static_cast<float>(1.01 * at_one / kLevelUnit);
  rounding->clear_below = static_cast<float>(-1.01 * error);
  // Where the weights are exact and none is negative, an alpha is 0 or at least 1/grain.
  if (is_positive && !taps.has_fine_parts) rounding->clear_below = static_cast<float>(0.5 / grain);
  // A colour is a multiple of 1/(grain A). Where all taps are opaque, it is one of 1/grain, and
  // without negative weights any other alpha is 1/grain lower.
  if (decides_ties(1.02 * (255 * margin + at_one) * across.worst.gain * down.worst.gain, grain)) {
    // Lobes can leave an alpha so low that a colour overflows its integer, which has to be in
    // doubt.
    const double overflows_below = is_positive ? 0 : 128 * sum_size / 32000;
    rounding->sure_from = static_cast<float>(std::max(0.5 / grain, overflows_below));
  } else if (is_positive && decides_ties(1.02 * (margin + at_one / 254) + error, grain)) {
    rounding->sure_from = static_cast<float>(255 - 0.5 / grain);
  }
  return rounding;
}

}  // namespace

std::optional<Rounding> rounding_after_pairs(const PairTaps& taps, const FloatAxis& across,
                                             const FloatAxis& down) {
  return (taps.has_words ? rounding_of_straight : rounding_of_bytes)(taps, across, down);
}

std::optional<Rounding> rounding_after_floats(const FloatAxis& first, const FloatAxis& second,
                                              Chains chains) {
  const double size = 255 * first.worst.gain * second.worst.gain;
  // Where the sum of rows is not the second pass, it only adds the start.
  const double error = absolute_error(first, second, chains, 0) + half_step(size);
  return rounding_within(is_exact(first, second, size) ? 0 : error,
                         first.worst.grain * second.worst.grain);
}

}  // namespace pixoracle::optimized
