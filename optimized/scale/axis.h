// Where the destination pixels of one axis fall in the source, in exact integers.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "model/edges.h"
#include "model/filters.h"

namespace pixoracle::optimized {

// Sides of 20 bits and fractions of 32 keep every position below 2^106.
using Wide = __int128_t;

struct Span {
  int begin = 0;
  int end = 0;

  [[nodiscard]] int size() const { return std::max(end - begin, 0); }
  [[nodiscard]] bool contains(int x) const { return x >= begin && x < end; }
  [[nodiscard]] Span within(const Span& other) const {
    const int first = std::clamp(begin, other.begin, other.begin + other.size());
    return {first, std::max(first, std::min(end, other.end))};
  }
};

// The taps of one pixel: `count` source pixels from `first`, which may lie outside the source.
struct Footprint {
  Wide first;
  int count;
  Wide offset;  // from the centre of the first to the sample point, in units
};

// Lengths count in `unit`s, of which a source pixel has an even number.
struct Axis {
  // `level_length` is that of the mipmap level that is sampled, or of the source itself.
  Axis(const Scale& whole, bool vertical, int src_length, int dst_length, int level_length);

  [[nodiscard]] Wide point(int x) const { return start + x * step; }
  // The source pixel that holds the sample point. Outside, -1 or `length`, unless the source
  // repeats.
  [[nodiscard]] int nearest(int x) const;
  // Those of some destination pixels, clamped to the source.
  [[nodiscard]] std::vector<std::int32_t> nearest_pixels(Span places) const;
  // The destination pixels whose sample points lie at least these distances inside the source.
  [[nodiscard]] Span inside_by(Wide before, Wide after) const;
  [[nodiscard]] Wide margin() const { return radius - unit / 2; }
  [[nodiscard]] Footprint footprint(int x) const;
  // After so many destination pixels the phases repeat, so many source pixels further on. Both are
  // capped at twice the longest side, which then means never.
  [[nodiscard]] std::pair<std::size_t, int> period() const;
  [[nodiscard]] bool repeats() const { return info_of(edge).has(kRepeats); }
  // The pixel that stands at a place outside the source: the nearest, unless the source repeats.
  [[nodiscard]] int pixel_at(Wide place) const;
  [[nodiscard]] bool is_irrational() const { return info_of(filter).is_irrational(); }

  Wide unit = 2;
  Wide start = 0;
  Wide step = 0;
  Wide stretch = 2;   // the filter's own unit, which antialiasing widens
  Wide half_box = 0;  // half of a destination pixel, for the shapes that use it
  Wide radius = 1;
  Fraction zoom;
  // The filter's parameters over one denominator: cubic's A, or B and C.
  std::array<Wide, 2> parameters{};
  Wide parameter_bottom = 1;
  int lobes;
  int length;
  int dst_length;
  Filter filter;   // of this axis
  int degree = 0;  // of its polynomial; 0 if it is irrational
  Edge edge;       // one of those that write every pixel
};

}  // namespace pixoracle::optimized
