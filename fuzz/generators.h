// RapidCheck generators for pixels and options.
#pragma once

#include <rapidcheck.h>

#include <vector>

#include "model/pixel.h"
#include "oracle/subjects/subject.h"
#include "oracle/support/random.h"

namespace pixoracle::generate {

// From `first` to `last`, over the whole range from the first case on.
inline rc::Gen<int> between(int first, int last) {
  return rc::gen::resize(rc::kNominalSize, rc::gen::inRange(first, last + 1));
}

inline rc::Gen<std::uint8_t> level() {
  return rc::gen::cast<std::uint8_t>(rc::gen::oneOf(
      between(0, 255), rc::gen::element(0, 0, 0, 1, 2, 127, 128, 170, 254, 255, 255, 255)));
}

// Runs of one alpha, so that clear and opaque pixels both fill vectors and meet inside them.
inline rc::Gen<std::vector<Pixel>> pixels(int count) {
  return rc::gen::exec([count] {
    std::vector<Pixel> row;
    while (std::ssize(row) < count) {
      const std::uint8_t alpha = *level();
      // One draw for a run's colours: RapidCheck's own are dear.
      Random colours(static_cast<std::uint64_t>(*between(0, 1 << 30)), 0);
      for (int run = *between(-20, 24); run > 0; --run)
        row.push_back({colours.level(), colours.level(), colours.level(), alpha});
      row.push_back({colours.level(), colours.level(), colours.level(), alpha});
    }
    row.resize(static_cast<std::size_t>(count));
    return row;
  });
}

template <class Enum>
rc::Gen<Enum> any() {
  return rc::gen::resize(rc::kNominalSize, rc::gen::elementOf(values_of<Enum>()));
}

// Of version 1, which every blend and every filter takes.
inline rc::Gen<FormatPair> formats() {
  return rc::gen::oneOf(rc::gen::just(FormatPair{}), rc::gen::elementOf(all_format_pairs(1)));
}

// Small terms, which make ties, or terms near 2^31.
inline rc::Gen<Fraction> fraction(int least) {
  constexpr int kHuge = 2'000'000'000;
  return rc::gen::weightedOneOf<Fraction>(
      {{4, rc::gen::construct<Fraction>(between(least, 6), between(1, 4))},
       {1, rc::gen::construct<Fraction>(between(least < 0 ? -kHuge : kHuge / 4, kHuge),
                                        between(kHuge / 4, kHuge))}});
}

inline rc::Gen<Scale> scale() {
  return rc::gen::exec([] {
    Scale how;
    how.filter = *any<Filter>();
    how.cubic_a = {*between(-12, 12), 4};
    how.lanczos_lobes = *between(1, 4);
    how.antialias = *between(0, 1) == 1;
    how.align = *any<Align>();
    how.bc_b = {*between(-9, 9), 3};
    how.bc_c = {*between(-12, 12), 4};
    if (const Filter other = *any<Filter>();
        *between(0, 3) == 0 && how.filter != Filter::trilinear && other != Filter::trilinear)
      how.enlarge_filter =
          EnlargeFilter{.filter = other, .cubic_a = {-1}, .lanczos_lobes = 2, .bc_b = {1, 2}};
    if (*between(0, 3) == 0) how.enlarge_align = *any<Align>();
    if (!joins_ends(how) && *between(0, 1) == 1) how.zoom = {*fraction(1), *fraction(1)};
    if (!joins_ends(how) && *between(0, 1) == 1) how.translate = {*fraction(-6), *fraction(-6)};
    how.edge = *rc::gen::oneOf(any<Edge>(), rc::gen::suchThat(any<Edge>(), [](Edge edge) {
                                 return info_of(edge).has(kWritesEveryPixel);
                               }));
    how.padding = {*between(0, 2), *between(0, 1), *between(0, 2), *between(0, 1)};
    how.alpha = *any<AlphaMode>();
    how.blend = *any<ScaleBlend>();
    how.opacity = *level();
    if (how.blend == ScaleBlend::src && how.filter != Filter::trilinear) how.light = *any<Light>();
    return how;
  });
}

}  // namespace pixoracle::generate
