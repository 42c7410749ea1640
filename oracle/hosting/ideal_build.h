// Builds the expression of --ideal with the user's C++ compiler, and loads it. It runs in this
// process: it can hold nothing but arithmetic on fractions.
#pragma once

#include "model/ideal.h"

namespace pixoracle {

// `alpha` may be empty. Each pair of texts is built once. Throws if one is no such expression.
const Ideal& built_ideal(std::string colour, std::string alpha);

inline bool names_mask(const Ideal& ideal) {
  return ((ideal.info.colour_inputs | ideal.info.alpha_inputs) & kM) != 0;
}

}  // namespace pixoracle
