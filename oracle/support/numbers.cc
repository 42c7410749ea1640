#include "oracle/support/numbers.h"

#include <charconv>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <stdexcept>

#include <fmt/format.h>

namespace pixoracle {
namespace {

std::optional<std::int64_t> read_integer(std::string_view text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  if (value == std::numeric_limits<std::int64_t>::min()) return std::nullopt;
  return value;
}

// For a decimal that was cut from a simple fraction.
std::string fraction_near(double value) {
  for (int bottom = 2; bottom <= 10'000 && std::abs(value) < 1e5; ++bottom) {
    const double top = std::round(value * bottom);
    if (top != 0 && std::abs(top / bottom - value) < 1e-9)
      return fmt::format(", such as {:.0f}/{}", top, bottom);
  }
  return "";
}

}  // namespace

std::int64_t parse_integer(std::string_view text, std::string_view what, std::int64_t min,
                           std::int64_t max) {
  const auto value = read_integer(text);
  if (!value || *value < min || *value > max) {
    throw std::invalid_argument(
        fmt::format("{} is '{}'; give a whole number from {} to {}", what, text, min, max));
  }
  return *value;
}

Fraction parse_fraction(std::string_view text, std::string_view what) {
  std::string top(text);
  std::string bottom(1, '1');
  if (const std::size_t slash = text.find('/'); slash != std::string_view::npos) {
    top = text.substr(0, slash);
    bottom = text.substr(slash + 1);
  } else if (const std::size_t point = text.find('.'); point != std::string_view::npos) {
    top.erase(point, 1);
    bottom.append(text.size() - point - 1, '0');
  }
  const bool sign_is_first = text.find('-', 1) == std::string_view::npos;
  const auto numerator = read_integer(top);
  const auto denominator = read_integer(bottom);
  if (!sign_is_first || !numerator || !denominator || *denominator <= 0) {
    throw std::invalid_argument(fmt::format(
        "{} is '{}'; give a decimal or a fraction such as 0.75 or 3/4, in at most 18 digits", what,
        text));
  }
  const std::int64_t common = std::gcd(*numerator, *denominator);
  constexpr std::int64_t kLimit = std::numeric_limits<std::int32_t>::max();
  if (std::abs(*numerator / common) > kLimit || *denominator / common > kLimit) {
    throw std::invalid_argument(fmt::format(
        "{} is '{}'; give a value whose numerator and denominator fit 32 bits{}", what, text,
        fraction_near(static_cast<double>(*numerator) / static_cast<double>(*denominator))));
  }
  return {static_cast<std::int32_t>(*numerator / common),
          static_cast<std::int32_t>(*denominator / common)};
}

std::string to_text(const Fraction& fraction) {
  const std::int32_t common = std::gcd(fraction.numerator, fraction.denominator);
  const std::string top = std::to_string(fraction.numerator / common);
  return fraction.denominator == common ? top
                                        : top + "/" + std::to_string(fraction.denominator / common);
}

std::string with_commas(std::uint64_t count) {
  std::string text = std::to_string(count);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, 1, ',');
  return text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  pieces.push_back(text);
  return pieces;
}

}  // namespace pixoracle
