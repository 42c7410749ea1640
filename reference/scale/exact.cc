#include "reference/scale/exact.h"

#include <map>

#include "reference/rational.h"
#include "reference/scale/light.h"
// After the above, which must be the first to include Boost's integers.
#include <boost/math/constants/constants.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>

namespace pixoracle::reference {
namespace {

namespace mp = boost::multiprecision;
constexpr int kRealBits = 160;
using Real = mp::number<mp::cpp_bin_float<kRealBits + 16, mp::digit_base_2>, mp::et_off>;

Rational quotient(const Integer& top, const Integer& bottom) {
  return Rational{top} / Rational{bottom};
}
Rational to_rational(const Fraction& fraction) {
  return quotient(fraction.numerator, fraction.denominator);
}

Integer in_fixed_point(const Real& value) { return static_cast<Integer>(ldexp(value, kRealBits)); }
Rational to_rational(const Real& value) {
  return quotient(in_fixed_point(value), Integer{1} << kRealBits);
}

const std::array<Integer, 256>& fixed_point_lights() {
  static const std::array<Integer, 256> table = [] {
    std::array<Integer, 256> lights;
    for (int level = 0; Integer & light : lights) light = in_fixed_point(decoded<Real>(level++));
    return lights;
  }();
  return table;
}

// The taps of one axis over a common denominator, which makes the many products integers.
class WholeTaps {
 public:
  explicit WholeTaps(const ScaleAxis& axis) : axis_(axis) {}

  const Taps<Integer>& at(int x) {
    if (const auto known = by_place_.find(x); known != by_place_.end()) return known->second;
    Taps<Rational> taps;
    gather_taps(
        axis_, x, [&](Int128 v) { return weight(v); }, taps);
    const bool sums_to_zero =
        abs(taps.sum) <= (axis_.irrational() ? to_rational(kIrrationalTolerance) : 0);
    Integer common{denominator(taps.sum)};
    for (const Rational& weight : taps.weights) common = lcm(common, Integer{denominator(weight)});
    const auto whole = [&](const Rational& value) {
      return Integer{numerator(value)} * (common / Integer{denominator(value)});
    };
    Taps<Integer> result{taps.first, {}, sums_to_zero ? 1 : whole(taps.sum)};
    for (const Rational& weight : taps.weights)
      result.weights.push_back(sums_to_zero ? 0 : whole(weight));
    return by_place_[x] = std::move(result);
  }

 private:
  const Rational& weight(Int128 numerator) {
    const auto [known, is_new] = by_distance_.try_emplace(numerator);
    if (!is_new) return known->second;
    if (axis_.irrational()) {
      const Real v = Real{Integer{numerator}} / Real{Integer{axis_.widening}};
      const Real weight = weight_of<Weights::irrational, Real>(
          axis_.filter, v, {.lobes = axis_.lobes, .pi = boost::math::constants::pi<Real>()});
      return known->second = to_rational(weight);
    }
    return known->second = weight_of<Weights::rational, Rational>(
               axis_.filter, quotient(numerator, axis_.widening),
               {.footprint = 1 / to_rational(axis_.zoom),
                .cubic_a = to_rational(axis_.cubic_a),
                .bc_b = to_rational(axis_.bc_b),
                .bc_c = to_rational(axis_.bc_c)});
  }

  const ScaleAxis& axis_;
  std::map<Int128, Rational> by_distance_;
  std::map<int, Taps<Integer>> by_place_;
};

Channels<Rational> weighted_sums(const ConstImageView& image, const Taps<Integer>& across,
                                 const Taps<Integer>& down, const Scale& how) {
  Channels<Integer> total{};
  for (int y = down.first; const Integer& row_weight : down.weights) {
    Channels<Integer> row{};
    for (int x = across.first; const Integer& weight : across.weights) {
      const Pixel pixel = pixel_at(image, x++ % image.width, y % image.height);
      const auto add = [&](const auto& terms) {
        for (std::size_t i = 0; i < row.size(); ++i) row[i] += weight * terms[i];
      };
      how.light == Light::linear ? add(summands(pixel, how.alpha, fixed_point_lights()))
                                 : add(summands(pixel, how.alpha));
    }
    for (std::size_t i = 0; i < row.size(); ++i) total[i] += row_weight * row[i];
    ++y;
  }
  Channels<Rational> sums;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const int fraction_bits = how.light == Light::linear && i != kAlpha ? kRealBits : 0;
    sums[i] = quotient(total[i], across.sum * down.sum << fraction_bits);
  }
  return sums;
}

}  // namespace

struct ExactScale::State {
  const ScalePlan& plan;
  std::vector<std::pair<WholeTaps, WholeTaps>> taps{};  // across and down, for each level
  Channels<Rational> pixel{};
  Rational tolerance{};  // of the latest pixel
};

ExactScale::ExactScale(const ScalePlan& plan) : state_(new State{plan}) {
  for (const Level& level : plan.levels) state_->taps.emplace_back(level.across, level.down);
}

ExactScale::~ExactScale() = default;

void ExactScale::filter(int x, int y, const Pixel& under) {
  const ScalePlan& plan = state_->plan;
  Channels<Rational> sums{};
  for (std::size_t n = 0; n < plan.levels.size(); ++n) {
    auto& [across, down] = state_->taps[n];
    const Channels<Rational> level =
        weighted_sums(plan.levels[n].image, across.at(x), down.at(y), plan.how);
    const Rational share = quotient(plan.levels[n].share, plan.shares);
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += share * level[i];
  }
  state_->tolerance = plan.irrational() ? to_rational(kIrrationalTolerance) : 0;
  Channels<Rational> sample = sample_from(sums, plan.how.alpha, state_->tolerance);
  for (std::size_t i = 0; plan.how.light == Light::linear && i < kAlpha; ++i)
    sample[i] = to_rational(encoded(static_cast<Real>(sample[i])));
  state_->pixel = blend_sample(sample, under, plan.how, plan.dst_has_alpha);
}

// NOLINTBEGIN(clang-analyzer-core.StackAddressEscape): Boost's gcd keeps an empty functor
void ExactScale::blend_whole(const Pixel& sample, const Pixel& under) {
  keep(sample);
  state_->pixel = blend_sample(state_->pixel, under, state_->plan.how, state_->plan.dst_has_alpha);
}

void ExactScale::keep(const Pixel& pixel) {
  state_->tolerance = 0;
  std::copy(pixel.begin(), pixel.end(), state_->pixel.begin());
}
// NOLINTEND(clang-analyzer-core.StackAddressEscape)

ExactValue ExactScale::value(std::size_t channel) const {
  const Rational& value = state_->pixel[channel];
  if (state_->tolerance == 0) return to_exact_value(value);
  const Rational nearest_half = quotient(floor_of(2 * value + quotient(1, 2)), 2);
  if (abs(value - nearest_half) <= state_->tolerance) return to_exact_value(nearest_half);
  ExactValue exact = to_exact_value(value);
  exact.text = static_cast<Real>(value).str(12, std::ios::fixed);
  exact.is_irrational = true;
  return exact;
}

int ExactScale::compare(std::size_t channel, std::int64_t top, std::int64_t bottom) const {
  const Rational difference = state_->pixel[channel] - quotient(top, bottom);
  return abs(difference) <= state_->tolerance ? 0 : difference.sign();
}

}  // namespace pixoracle::reference
