// How far some bytes are from the values of a model.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "oracle/support/names.h"

namespace pixoracle {

enum class Rounding : std::uint8_t { nearest, down, up, inexact };

// The mean square of the error that correct rounding leaves.
inline constexpr double kRoundingVariance = 1.0 / 12;
// Two sums of squared errors that differ by so many variances do not differ by chance.
inline constexpr double kBeyondChance = 12;

struct Errors {
  std::uint64_t count = 0;
  double lowest = 0;
  double highest = 0;
  double sum = 0;
  // These two are of each error times its weight.
  double squares = 0;
  double largest_shown = 0;

  // NaN is passed over.
  void add(double error, double weight = 1) {
    if (!std::isnan(error))
      merge({1, error, error, error, weight * weight * error * error, weight * std::abs(error)});
  }
  void merge(const Errors& other) {
    count += other.count;
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
    sum += other.sum;
    squares += other.squares;
    largest_shown = std::max(largest_shown, other.largest_shown);
  }

  [[nodiscard]] double largest() const { return std::max(highest, -lowest); }
  [[nodiscard]] double mean() const { return count == 0 ? 0 : sum / static_cast<double>(count); }
  [[nodiscard]] double rms() const {
    return count == 0 ? 0 : std::sqrt(squares / static_cast<double>(count));
  }

  // The slack lets float arithmetic, which lands just beside a whole level, keep its name. The mean
  // tells a way of rounding from a rare error of one sign.
  [[nodiscard]] Rounding rounding() const {
    constexpr double kSlack = 0.05;
    if (largest() <= 0.5 + 1e-5) return Rounding::nearest;
    if (highest <= kSlack && lowest >= -1 - kSlack && mean() < -0.15) return Rounding::down;
    if (lowest >= -kSlack && highest <= 1 + kSlack && mean() > 0.15) return Rounding::up;
    return Rounding::inexact;
  }
  [[nodiscard]] std::string rounding_name() const {
    return enum_name(rounding(), {"nearest", "truncates", "rounds-up", "inexact"});
  }
};

}  // namespace pixoracle
