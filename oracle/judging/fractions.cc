#include "oracle/judging/fractions.h"

#include <compare>
#include <numeric>
#include <utility>

#include "reference/blend_formulas.h"

namespace pixoracle {
namespace {

// Below this, no sum of two terms and no product with a level can overflow.
constexpr std::int64_t kLargest = std::int64_t{1} << 54;

[[noreturn]] void overflow() { throw std::overflow_error("a blend's exact value is too long"); }

bool is_short(__int128_t number) { return number == static_cast<std::int64_t>(number); }

std::int64_t times(std::int64_t left, std::int64_t right) {
  const __int128_t product = __int128_t{left} * right;
  if (product > kLargest || product < -kLargest) overflow();
  return static_cast<std::int64_t>(product);
}

__int128_t times(__int128_t left, __int128_t right) {
  if (!(is_short(left) && is_short(right)) &&
      std::abs(static_cast<double>(left) * static_cast<double>(right)) > 0x1p125)
    overflow();
  return left * right;
}

// What each of two denominators has to be multiplied by, to become their least common multiple.
std::pair<std::int64_t, std::int64_t> cofactors(std::int64_t left, std::int64_t right) {
  if (left == right) return {1, 1};
  if (left % right == 0) return {1, left / right};
  if (right % left == 0) return {right / left, 1};
  const std::int64_t common = std::gcd(left, right);
  return {right / common, left / common};
}

__int128_t common_factor(__int128_t left, __int128_t right) {
  while (right != 0) left = std::exchange(right, left % right);
  return left;
}

std::pair<__int128_t, __int128_t> cofactors(__int128_t left, __int128_t right) {
  if (is_short(left) && is_short(right))
    return cofactors(static_cast<std::int64_t>(left), static_cast<std::int64_t>(right));
  const __int128_t common = common_factor(left, right);
  return {right / common, left / common};
}

template <class Int>
struct Ratio {
  Int top = 0;
  Int bottom = 1;

  Ratio(Int top = 0, Int bottom = 1) : top(top), bottom(bottom) {}

  // Calls `combine` with both numerators over a common denominator, and with that.
  friend auto together(const Ratio& a, const Ratio& b, const auto& combine) {
    const auto [for_a, for_b] = cofactors(a.bottom, b.bottom);
    return combine(times(a.top, for_a), times(b.top, for_b), times(a.bottom, for_a));
  }
  friend Ratio operator+(const Ratio& a, const Ratio& b) {
    return together(a, b, [](Int x, Int y, Int common) { return Ratio{x + y, common}; });
  }
  friend Ratio operator-(const Ratio& a, const Ratio& b) { return a + Ratio{-b.top, b.bottom}; }
  friend Ratio operator*(const Ratio& a, const Ratio& b) {
    return {times(a.top, b.top), times(a.bottom, b.bottom)};
  }
  friend Ratio operator/(const Ratio& a, const Ratio& b) {
    return together(a, b, [](Int x, Int y, Int /*common*/) {
      return y < 0 ? Ratio{-x, -y} : Ratio{x, y};
    });
  }
  [[maybe_unused]] friend std::strong_ordering operator<=>(const Ratio& a, const Ratio& b) {
    return together(a, b, [](Int x, Int y, Int /*common*/) { return x <=> y; });
  }
  friend bool operator==(const Ratio& a, const Ratio& b) {
    return b.top == 0 ? a.top == 0 : (a - b).top == 0;
  }
  [[maybe_unused]] friend Ratio sqrt(const Ratio& /*value*/) {
    throw std::logic_error("a root is no fraction");
  }
};

// Under an op of version 1, the denominators are mostly powers of 255, which the compiler works
// out.
template <BlendOp kOp, bool kIsAlpha>
[[gnu::flatten]] BlendFraction of_bytes(const BlendInputs& in) {
  // The masks tell the compiler that these are bytes, which spares most checks for overflow.
  const BlendInputs bytes{in.s & 255, in.sa & 255, in.d & 255, in.da & 255, in.k & 255};
  const auto [top, bottom] =
      reference::blend_value<Ratio<std::int64_t>>({kOp}, kIsAlpha ? kAlpha : 0, bytes);
  const std::int64_t clamped = std::clamp<std::int64_t>(top, 0, bottom);
  return bottom % 255 == 0 ? BlendFraction{clamped, bottom / 255}
                           : BlendFraction{255 * clamped, bottom};
}

BlendFraction of_any(const Blending& how, std::size_t channel, const BlendInputs& inputs) {
  auto [top, bottom] = reference::blend_value<Ratio<__int128_t>>(how, channel, inputs);
  top = times(std::clamp<__int128_t>(top, 0, bottom), __int128_t{inputs.result_top(channel)});
  if (bottom > kLargest) {
    const __int128_t common = common_factor(top, bottom);
    top /= common, bottom /= common;
  }
  if (bottom > kLargest) overflow();
  return {static_cast<std::int64_t>(top), static_cast<std::int64_t>(bottom)};
}

BlendFraction with_root(const Blending& how, std::size_t channel, const BlendInputs& inputs) {
  constexpr std::int64_t kUnit = std::int64_t{1} << 44;
  const long double value =
      inputs.result_top(channel) *
      std::clamp(reference::blend_value<long double>(how, channel, inputs), 0.0L, 1.0L);
  const std::int64_t halves = std::llround(2 * value);
  if (std::abs(value - halves / 2.0L) <= reference::kRootTolerance) return {halves, 2};
  return {std::llround(value * kUnit), kUnit};
}

template <std::size_t... kOp>
constexpr auto byte_formulas(std::index_sequence<kOp...> /*ops*/) {
  return std::array{std::pair(&of_bytes<static_cast<BlendOp>(kOp), false>,
                              &of_bytes<static_cast<BlendOp>(kOp), true>)...};
}

}  // namespace

BlendFraction fraction_of(const Blending& how, std::size_t channel, const BlendInputs& inputs) {
  if (how.ideal != nullptr) {
    const auto [top, bottom] = how.ideal->value(channel, inputs);
    const __int128_t most = __int128_t{bottom} * inputs.result_top(channel);
    return {static_cast<std::int64_t>(std::clamp<__int128_t>(top, 0, most)), bottom};
  }
  static constexpr auto kOfBytes =
      byte_formulas(std::make_index_sequence<static_cast<std::size_t>(
                        std::ranges::count(kTable<BlendOp>, 1, &OpInfo::since))>());
  // Under `over`, the two ways to fade are one.
  if (const auto op = static_cast<std::size_t>(how.op);
      op < kOfBytes.size() && inputs.m == 255 && inputs.tops == Tops{})
    return (channel == kAlpha ? kOfBytes[op].second : kOfBytes[op].first)(inputs);
  return how.info().has_root() && channel != kAlpha ? with_root(how, channel, inputs)
                                                    : of_any(how, channel, inputs);
}

}  // namespace pixoracle
