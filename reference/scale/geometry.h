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

enum class OutsideTap : std::uint8_t { nearest, dropped, zero, wrapped, reflected, mirrored };

inline double to_double(Int128 value) {
  const auto narrow = static_cast<std::int64_t>(value);
  return narrow == value ? static_cast<double>(narrow) : static_cast<double>(value);
}

// Every Int128 here is a number of source pixels, times `denominator`.
struct ScaleAxis {
  // `breaks_ties_low` makes the other choice where a sample point lies just between two pixels, or
  // a pixel's centre on an edge of a box.
  ScaleAxis(const Scale& whole, bool vertical, int src_length, int dst_length,
            bool breaks_ties_low = false);

  // The same sample points in a mipmap level with this side.
  [[nodiscard]] ScaleAxis at_level(int side) const;

  // Counts every length in units that are so many times finer.
  void refine_units(int factor);

  [[nodiscard]] Int128 sample_point(int x) const { return origin + x * pitch; }
  [[nodiscard]] Zone zone(int x) const;
  [[nodiscard]] bool writes_any(int dst_length) const;
  // Whether there is another choice for that pixel, or may be for any.
  [[nodiscard]] bool is_tied(int x) const;
  [[nodiscard]] bool may_tie() const { return may_pick_either || may_box_either; }
  // The pixel that a tap reads, unless it is dropped or reads zeros.
  [[nodiscard]] int pixel_of(Int128 tap) const;
  // After so many pixels the source repeats. 0 if it does not.
  [[nodiscard]] int period() const;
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
  Fraction bc_b;
  Fraction bc_c;
  int lobes;
  int length;  // of the source
  std::int64_t first_written;
  std::int64_t last_written;
  Filter filter;  // of this axis
  Edge edge;
  OutsideTap outside_tap;
  bool may_pick_either;  // where one source pixel is taken whole
  bool may_box_either;   // where the filter has a sharp edge
  bool breaks_ties_low;
};

}  // namespace pixoracle::reference
