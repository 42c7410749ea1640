// Sample points and edge zones along one axis, as integer fractions.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "model/edges.h"
#include "model/filters.h"

namespace pixoracle::reference {

using Int128 = __int128_t;

// Rounded down; `bottom` is positive.
inline Int128 floor_quotient(Int128 top, Int128 bottom) {
  const Int128 quotient = top / bottom;
  return quotient * bottom > top ? quotient - 1 : quotient;
}

enum class Zone : std::uint8_t { inner, rim, unwritten };

enum class OutsideTap : std::uint8_t { nearest, dropped, zero };

inline double to_double(Int128 value) {
  const auto narrow = static_cast<std::int64_t>(value);
  return narrow == value ? static_cast<double>(narrow) : static_cast<double>(value);
}

// Every Int128 here is a number of source pixels, times `denominator`.
struct ScaleAxis {
  ScaleAxis(const Scale& how, bool vertical, int src_length, int dst_length);

  // The same sample points in a mipmap level with this side.
  [[nodiscard]] ScaleAxis at_level(int side) const;

  [[nodiscard]] Int128 sample_point(int x) const { return origin + x * pitch; }
  [[nodiscard]] Zone zone(int x) const;
  [[nodiscard]] bool writes_any(int dst_length) const;
  [[nodiscard]] bool irrational() const { return info_of(filter).is_irrational(); }
  // The denominator that is left of `whole`, when all sample points and `parts` are counted in it.
  [[nodiscard]] double reduced(Int128 whole, std::initializer_list<Int128> parts) const;

  Int128 denominator;
  Int128 origin;     // u at x = 0
  Int128 pitch;      // from one u to the next
  Int128 footprint;  // 1/z
  Int128 widening;   // what antialiasing divides v by
  Int128 radius;
  Int128 low_margin;
  Int128 high_margin;
  Fraction zoom;
  Fraction cubic_a;
  int lobes;
  int length;  // of the source
  std::int64_t first_written;
  std::int64_t last_written;
  Filter filter;  // of this axis
  Edge edge;
  OutsideTap outside_tap;
};

}  // namespace pixoracle::reference
