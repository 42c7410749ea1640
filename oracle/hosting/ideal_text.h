// Reads the expression of --ideal.
#pragma once

#include <string>

namespace pixoracle {

struct IdealText {
  std::string code;     // C++, in which every number is an exact fraction Q
  unsigned inputs = 0;  // that it names
};

// Throws std::invalid_argument, naming the flag, for anything that exact fractions do not have.
IdealText read_ideal(const std::string& text, std::string_view flag);

}  // namespace pixoracle
