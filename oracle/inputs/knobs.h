// The numbers of a recipe that a kernel's comparisons may depend on, each to be turned on its own.
#pragma once

#include <functional>
#include <vector>

#include "oracle/inputs/recipe.h"

namespace pixoracle {

struct Knob {
  enum class Kind : std::uint8_t { size, placement, opacity, level };

  Kind kind;
  std::function<std::int64_t(const Recipe&)> get;
  // To that value or to one near it. The recipe may then be one that is not allowed.
  std::function<void(Recipe&, std::int64_t)> set;
};

// Only those that the job leaves free. They refer to it.
std::vector<Knob> knobs_of(const Job& job);

// The recipe with a number as the pixels of either image, in each way that code may hold a pixel.
std::vector<Recipe> with_word_as_pixels(const Recipe& recipe, std::uint64_t word);

}  // namespace pixoracle
