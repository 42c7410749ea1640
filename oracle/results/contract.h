// What a sample must do to pass.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <pixoracle/fraction.h>

namespace pixoracle {

struct Contract {
  enum class Kind : std::uint8_t { exact, nearest, faithful, within };

  Kind kind = Kind::nearest;
  // On the size of an error. `exact` and `faithful` are stricter right at the limit.
  Fraction limit{1, 2};

  [[nodiscard]] bool judges_hidden_colours() const { return kind == Kind::exact; }
  [[nodiscard]] bool allows_low_limit() const {
    return kind == Kind::nearest || kind == Kind::within;
  }
  [[nodiscard]] bool allows_high_limit() const { return kind != Kind::faithful; }

  // Whether an error of residual/denominator passes.
  [[nodiscard]] bool allows(std::int64_t residual, std::int64_t denominator) const {
    const auto error = __int128_t{residual} * limit.denominator;
    const auto bound = __int128_t{denominator} * limit.numerator;
    return (allows_low_limit() ? error >= -bound : error > -bound) &&
           (allows_high_limit() ? error <= bound : error < bound);
  }

  // The ends of the range of residuals that `allows` accepts, for a denominator below 2^32.
  [[nodiscard]] std::int64_t lowest_residual(std::int64_t denominator) const {
    return -((denominator * limit.numerator - (allows_low_limit() ? 0 : 1)) / limit.denominator);
  }
  [[nodiscard]] std::int64_t highest_residual(std::int64_t denominator) const {
    return (denominator * limit.numerator - (allows_high_limit() ? 0 : 1)) / limit.denominator;
  }

  [[nodiscard]] std::string name() const;
};

Contract parse_contract(std::string_view text);

}  // namespace pixoracle
