#include "reference/scale/estimate.h"

#include "reference/scale/light.h"
#include "reference/scale/vectorized.h"

namespace pixoracle::reference {
namespace {

// Let the alpha sum be off by e, which includes 16 roundings for the formulas that follow.
//  - Independent: each sum is off by e, and a blend of two by 2e. With sums over W, a value's
//    denominator is W, or 255^2 W in a blend.
//  - Straight: a colour sum is off by 255e. A colour is a quotient whose divisor is the result's
//    alpha A, whose dividend is off by at most 2 * 255e and whose value is at most 255; so it is
//    off by under 1024e/A, and by half that without a blend. Its denominator is at most A W
//    times the gain, and 255^2 times that in a blend.
// At full opacity, and again over an opaque pixel, a factor 255 leaves those denominators.
double blur_factor(const ScalePlan& plan) {
  const Scale& how = plan.how;
  const bool straight = how.alpha == AlphaMode::straight;
  if (how.light == Light::linear) return kBoundless;
  if (how.blend == ScaleBlend::src) return straight ? 512 : 1;
  const double opacity_part = how.opacity == 255 ? 1 : 255;
  const double under_part = !plan.dst_has_alpha || how.checker ? 1 : 255;
  return opacity_part * (straight ? 1024 * under_part : 2 * 255);
}

struct Constants {
  double tolerance;
  double blur_factor;
  std::uint8_t opacity;
};

// The options are constants here, and the loop has no jump, so that it vectorises across pixels.
template <AlphaMode kMode, ScaleBlend kBlend, bool kDstHasAlpha, Light kLight = Light::stored>
PIXORACLE_VECTORIZED [[gnu::flatten]] bool estimate_as(const Constants constants,
                                                       EstimatedRow& row) {
  constexpr bool kStraight = kMode == AlphaMode::straight;
  const Scale how{.alpha = kMode, .blend = kBlend, .opacity = constants.opacity};
  const double tolerance = constants.tolerance;
  const double* all_sums = row.sums.data();
  const double* errors = row.sum_bounds.data();
  const double* denominators = row.denominators.data();
  const std::uint32_t* under = row.under.data();
  double* values = row.values.data();
  std::uint32_t* levels = row.levels.data();
  double* bounds = row.bounds.data();
  double* blur = row.blur.data();
  std::int32_t* open = row.open.data();
  std::int32_t any_open = 0;
  const std::size_t pixels = row.open.size();
  PIXORACLE_NO_OVERLAP
  for (std::size_t x = 0; x < pixels; ++x) {
    const double error = errors[x];
    blur[x] = constants.blur_factor * error * denominators[x];
    // Then a value that may be a tie is one, and an alpha that may be 0 is 0.
    const bool decides = 8 * blur[x] < 1;
    const Channels<double> sums{all_sums[4 * x], all_sums[4 * x + 1], all_sums[4 * x + 2],
                                all_sums[4 * x + 3]};
    Channels<double> sample = sample_from(sums, kMode, decides ? error : tolerance);
    double to_bend = 1;
    if constexpr (kLight == Light::linear) {
      const double light_bound =
          kStraight ? 512 * error / std::max(sample[kAlpha], tolerance) : error;
      for (std::size_t i = 0; i < kAlpha; ++i) {
        if (sample[kAlpha] > 0 || !kStraight)
          to_bend =
              std::min(to_bend, std::abs(sample[i] - end_of_straight_part<double>()) - light_bound);
        sample[i] = encoded(sample[i]);
      }
    }
    const Channels<double> pixel = blend_sample(sample, unpacked(under[x]), how, kDstHasAlpha);

    const double alpha_bound = kBlend == ScaleBlend::src ? error : 2 * error;
    // Encoding's own roundings are less than the error of a sum, which has 36 or more.
    const double slope = kLight == Light::linear ? kSteepestEncoding + 1 : 1;
    const double colour_bound = slope * (!kStraight           ? alpha_bound
                                         : pixel[kAlpha] == 0 ? 0
                                                              : 512 * alpha_bound / pixel[kAlpha]);
    const double bound = std::max(colour_bound, alpha_bound);
    bounds[x] = bound;
    // The least room between a value and a point where its rounding changes, after allowing for the
    // error. Without any room, the pixel is left to the rationals.
    double least = std::min(kValueBound - bound, to_bend);
    if constexpr (kStraight) {
      // A rational filter's values do not jump at an alpha of 0, unless nothing lies under it.
      const double to_jump = decides ? 1 : std::abs(sums[kAlpha] - tolerance) - error;
      const double backing = tolerance > 0 ? 0 : pixel[kAlpha];
      least = std::min(least, backing > 0 ? 1 : to_jump);
    }
    const auto rounded = [&](std::size_t channel, double own_bound) {
      const double half = std::floor(pixel[channel]) + 0.5;
      const double distance = std::abs(pixel[channel] - half);
      const bool tie = distance <= (decides ? own_bound : tolerance - own_bound);
      const double value = tie ? half : pixel[channel];
      values[4 * x + channel] = value;
      least = std::min(least, tie ? 1 : distance - tolerance - own_bound);
      return static_cast<std::uint32_t>(static_cast<std::int32_t>(value >= half ? half + 1 : half))
             << (8 * channel);
    };
    levels[x] = rounded(0, colour_bound) | rounded(1, colour_bound) | rounded(2, colour_bound) |
                rounded(kAlpha, alpha_bound);
    open[x] = static_cast<std::int32_t>(least > 0 ? 0.0 : 1.0);
    any_open |= open[x];
  }
  return any_open != 0;
}

template <AlphaMode kMode>
auto estimator(const ScalePlan& plan) {
  if (plan.how.light == Light::linear) {
    return plan.dst_has_alpha ? estimate_as<kMode, ScaleBlend::src, true, Light::linear>
                              : estimate_as<kMode, ScaleBlend::src, false, Light::linear>;
  }
  if (plan.how.blend == ScaleBlend::over) return estimate_as<kMode, ScaleBlend::over, true>;
  if (plan.how.blend == ScaleBlend::over_clear)
    return estimate_as<kMode, ScaleBlend::over_clear, true>;
  return plan.dst_has_alpha ? estimate_as<kMode, ScaleBlend::src, true>
                            : estimate_as<kMode, ScaleBlend::src, false>;
}

}  // namespace

bool estimate(const ScalePlan& plan, EstimatedRow& row) {
  const double tolerance = plan.irrational() ? 1.0 / kIrrationalTolerance.denominator : 0;
  const auto run = plan.how.alpha == AlphaMode::straight ? estimator<AlphaMode::straight>(plan)
                                                         : estimator<AlphaMode::independent>(plan);
  return run({tolerance, blur_factor(plan), plan.how.opacity}, row);
}

}  // namespace pixoracle::reference
