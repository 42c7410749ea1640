#include <cstdio>

#include "reference/blend.h"
#include "reference/blend_formulas.h"
#include "reference/rational.h"

// NOLINTBEGIN(clang-analyzer-core.StackAddressEscape): Boost's gcd keeps an empty functor
namespace pixoracle::reference {
namespace {

// A rational that has a root, and knows whether one that went into it was irrational.
struct Rooted {
  Rational value;
  bool is_exact = true;

  Rooted(int whole = 0) : value(whole) {}
  Rooted(Rational value, bool is_exact) : value(std::move(value)), is_exact(is_exact) {}

  friend Rooted operator+(const Rooted& x, const Rooted& y) {
    return {x.value + y.value, x.is_exact && y.is_exact};
  }
  friend Rooted operator-(const Rooted& x, const Rooted& y) {
    return {x.value - y.value, x.is_exact && y.is_exact};
  }
  friend Rooted operator*(const Rooted& x, const Rooted& y) {
    return {x.value * y.value, (x.is_exact && y.is_exact) || x.value == 0 || y.value == 0};
  }
  friend Rooted operator/(const Rooted& x, const Rooted& y) {
    return {x.value / y.value, x.is_exact && y.is_exact};
  }
  friend bool operator==(const Rooted& x, const Rooted& y) { return x.value == y.value; }
  friend auto operator<=>(const Rooted& x, const Rooted& y) {
    return x.value.compare(y.value) <=> 0;
  }
  // To 160 bits.
  friend Rooted sqrt(const Rooted& x) {
    constexpr unsigned kBits = 160;
    const Integer bottom{denominator(x.value)};
    const Integer square = Integer{numerator(x.value)} * bottom << 2 * kBits;
    const Integer root = boost::multiprecision::sqrt(square);
    return {Rational(root, bottom << kBits), root * root == square};
  }
};

Rational to_rational(std::pair<__int128_t, std::int64_t> fraction) {
  return {Integer(fraction.first), Integer(fraction.second)};
}

}  // namespace

ExactValue exact_value(const Blending& how, std::size_t channel, const BlendInputs& inputs) {
  const int top = inputs.result_top(channel);
  if (how.ideal != nullptr)
    return to_exact_value(lesser<Rational>(top, to_rational(how.ideal->value(channel, inputs))));
  const Rooted levels = top * lesser<Rooted>(1, blend_value<Rooted>(how, channel, inputs));
  if (!how.info().has_root()) return to_exact_value(levels.value);
  const Rational nearest_half(floor_of(2 * levels.value + Rational(1, 2)), 2);
  if (abs(levels.value - nearest_half) <= Rational(kRootTolerance))
    return to_exact_value(nearest_half);
  ExactValue exact = to_exact_value(levels.value);
  exact.is_irrational = !levels.is_exact;
  if (exact.is_irrational) {
    std::array<char, 32> decimal{};
    (void)std::snprintf(decimal.data(), decimal.size(), "%.12f", exact.value);
    exact.text = decimal.data();
  }
  return exact;
}

}  // namespace pixoracle::reference
// NOLINTEND(clang-analyzer-core.StackAddressEscape)
