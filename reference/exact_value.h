// An exact result in a form that needs no Boost header.
#pragma once

#include <string>

namespace pixoracle::reference {

struct ExactValue {
  std::string text;  // clamped to 0..255 and in lowest terms: "85/2", or "64"
  double value = 0;
  int level = 0;     // rounded half up
  bool tie = false;  // halfway between `level` and the level below
  bool is_whole = false;
  bool is_irrational = false;  // and so `text` is a decimal
};

}  // namespace pixoracle::reference
