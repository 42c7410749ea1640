#include "oracle/judging/fractions.h"

#include <compare>

#include "reference/blend_formulas.h"

namespace pixoracle {
namespace {

// Below this, no sum of two terms and no product with a level can overflow.
constexpr std::int64_t kLargest = std::int64_t{1} << 54;

std::int64_t times(std::int64_t left, std::int64_t right) {
  const __int128_t product = __int128_t{left} * right;
  if (product > kLargest || product < -kLargest)
    throw std::overflow_error("a blend's exact value does not fit 64 bits");
  return static_cast<std::int64_t>(product);
}

// The denominators of a formula are mostly powers of 255, so the compiler works them out.
struct Ratio {
  std::int64_t top = 0;
  std::int64_t bottom = 1;

  Ratio(std::int64_t top = 0, std::int64_t bottom = 1) : top(top), bottom(bottom) {}

  // Calls `combine` with both numerators over a common denominator, and with that.
  friend auto together(const Ratio& a, const Ratio& b, const auto& combine) {
    const std::int64_t common = a.bottom % b.bottom == 0   ? a.bottom
                                : b.bottom % a.bottom == 0 ? b.bottom
                                                           : times(a.bottom, b.bottom);
    return combine(times(a.top, common / a.bottom), times(b.top, common / b.bottom), common);
  }
  friend Ratio operator+(const Ratio& a, const Ratio& b) {
    return together(a, b, [](auto x, auto y, auto common) { return Ratio{x + y, common}; });
  }
  friend Ratio operator-(const Ratio& a, const Ratio& b) { return a + Ratio{-b.top, b.bottom}; }
  friend Ratio operator*(const Ratio& a, const Ratio& b) {
    return {times(a.top, b.top), times(a.bottom, b.bottom)};
  }
  friend Ratio operator/(const Ratio& a, const Ratio& b) {
    return together(a, b, [](auto x, auto y, auto /*common*/) {
      return y < 0 ? Ratio{-x, -y} : Ratio{x, y};
    });
  }
  [[maybe_unused]] friend std::strong_ordering operator<=>(const Ratio& a, const Ratio& b) {
    return together(a, b, [](auto x, auto y, auto /*common*/) { return x <=> y; });
  }
  friend bool operator==(const Ratio& a, const Ratio& b) { return (a - b).top == 0; }
};

template <BlendOp kOp, bool kIsAlpha>
[[gnu::flatten]] BlendFraction evaluate(const BlendInputs& in) {
  // The masks tell the compiler that these are bytes, which spares most checks for overflow.
  const BlendValues<Ratio> values{in.s & 255, in.sa & 255, in.d & 255, in.da & 255, in.k & 255};
  const auto [top, bottom] =
      kIsAlpha ? reference::blend_alpha(kOp, values) : reference::blend_colour(kOp, values);
  return {std::clamp<std::int64_t>(top, 0, times(255, bottom)), bottom};
}

}  // namespace

BlendFraction colour_fraction(BlendOp op, const BlendInputs& inputs) {
  return with_constant(op, [&](auto known) { return evaluate<known(), false>(inputs); });
}

BlendFraction alpha_fraction(BlendOp op, const BlendInputs& inputs) {
  return with_constant(op, [&](auto known) { return evaluate<known(), true>(inputs); });
}

}  // namespace pixoracle
