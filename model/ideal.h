// An op that a user has written as an expression. oracle/hosting/ideal_build.h makes one.
#pragma once

#include <span>
#include <string>

#include "model/ops.h"

namespace pixoracle {

// Its values are in the destination's levels, and are not clamped. An input for which it divides by
// zero or overflows throws std::invalid_argument, naming that input.
class Ideal {
 public:
  // Some pixels, each as a word whose bytes are the levels of red, green, blue and alpha.
  struct Words {
    const std::uint32_t* src;
    const std::uint32_t* dst;
    const std::uint32_t* mask;
  };

  virtual ~Ideal() = default;

  // A numerator, and a positive denominator below 2^54.
  [[nodiscard]] virtual std::pair<__int128_t, std::int64_t> value(
      std::size_t channel, const BlendInputs& inputs) const = 0;
  // Each exact value, rounded to a double. `shared` has the opacity and the tops.
  virtual void estimate(std::size_t channel, const Words& pixels, const BlendInputs& shared,
                        std::span<double> values) const = 0;

  OpInfo info;
  std::string colour_text;
  std::string alpha_text;  // empty if alpha is not judged
};

}  // namespace pixoracle
