// What a kernel needs of its caller, and what more it promises.
#pragma once

#include <map>

#include "oracle/results/result.h"

namespace pixoracle {

struct Levels {
  int first = 255;
  int last = 255;

  [[nodiscard]] int count() const { return last - first + 1; }
  [[nodiscard]] bool holds(int level) const { return first <= level && level <= last; }
  // "all", "0-252", "128"
  [[nodiscard]] std::string text() const;
  bool operator==(const Levels&) const = default;
};

inline constexpr Levels kAllLevels{0, 255};

// Reads what text() writes.
Levels parse_levels(std::string_view text, std::string_view what);

struct Terms {
  static constexpr int kMostMultiple = 64;
  static constexpr int kMostMinWidth = 256;
  static constexpr int kMostRowSlack = 4096;

  int address_multiple = 1;  // of addresses and strides
  int width_multiple = 1;    // of the destination's width
  int min_width = 0;         // of both images
  int row_slack = 0;         // bytes after each row that it may read and write
  Levels opacity = kAllLevels;
  bool in_place = false;
  bool bottom_up = false;

  // The preconditions that ask anything.
  [[nodiscard]] Params assumed() const;
  // The needs and the promises of both.
  [[nodiscard]] Terms with(const Terms& other) const;
};

// The keys of a declaration that give terms. The last two are promises, with `yes` or `no`.
inline const Names kTermKeys{"address_multiple", "width_multiple", "min_width",
                             "row_slack",        "in_place",       "bottom_up"};

// Reads those keys. An error names the key, or with `as_flags` its flag.
Terms terms_from(const std::map<std::string, std::string>& values, bool as_flags);

// "--min-width" for min_width
std::string flag_of(std::string_view key);

}  // namespace pixoracle
