#include "oracle/inputs/blend_tuples.h"

#include <limits>

namespace pixoracle {
namespace {

// The levels to go through for an input: one, where it is not among `used`.
Levels levels_if_used(const BlendDomain& blend, Input input, unsigned used) {
  return (used & input) != 0 ? blend.levels_of(input) : Levels{};
}

// As `first` takes every value up to `top`, so does each colour, and the three differ.
Pixel spread(int first, int top, int alpha, int thirds_apart = 1) {
  const int apart = thirds_apart * ((top + 2) / 3);
  return {to_byte(first), to_byte((first + apart) % (top + 1)),
          to_byte((first + 2 * apart) % (top + 1)), to_byte(alpha)};
}

}  // namespace

std::uint64_t tuple_bound(Effort effort) {
  if (effort == Effort::max) return std::numeric_limits<std::uint64_t>::max();
  return std::uint64_t{1} << (effort == Effort::quick ? 24 : 32);
}

int top_colour(const BlendDomain& blend, Input colour, int alpha) {
  return (info_of(blend.op).premultiplied & colour) != 0 ? alpha : 255;
}

int free_alpha(const BlendDomain& blend, Input alpha, Random& random) {
  return blend.levels_of(alpha) == kAllLevels ? random.level() : 255;
}

std::vector<BlendPixels> list_tuples(const BlendDomain& blend, unsigned used) {
  Random random(0, used);
  const Levels src_alphas = levels_if_used(blend, kSa, used);
  const Levels dst_alphas = levels_if_used(blend, kDa, used);
  std::vector<BlendPixels> tuples;
  for (int sa = src_alphas.first; sa <= src_alphas.last; ++sa) {
    for (int da = dst_alphas.first; da <= dst_alphas.last; ++da) {
      const int top_s = top_colour(blend, kS, sa);
      const int top_d = top_colour(blend, kD, da);
      for (int s = 0; s <= ((used & kS) != 0 ? top_s : 0); ++s) {
        for (int d = 0; d <= ((used & kD) != 0 ? top_d : 0); ++d) {
          // In a premultiplied pixel, only an opaque alpha makes every colour valid.
          const unsigned premultiplied = info_of(blend.op).premultiplied;
          const int src_alpha =
              (used & kSa) != 0 || (premultiplied & kS) != 0 ? sa : free_alpha(blend, kSa, random);
          const int dst_alpha =
              (used & kDa) != 0 || (premultiplied & kD) != 0 ? da : free_alpha(blend, kDa, random);
          tuples.push_back({spread((used & kS) != 0 ? s : random.level(top_s), top_s, src_alpha),
                            spread((used & kD) != 0 ? d : random.level(top_d), top_d, dst_alpha, 2),
                            255, blend.formats});
        }
      }
    }
  }
  random.shuffle(tuples);
  return tuples;
}

PixelLists::PixelLists(const BlendDomain& blend, unsigned used) {
  for (const BlendPixels& tuple : list_tuples(blend, used & (kS | kSa)))
    sources.push_back(tuple.src);
  for (const BlendPixels& tuple : list_tuples(blend, used & (kD | kDa)))
    destinations.push_back(tuple.dst);
}

std::uint64_t domain_size(const BlendDomain& blend) {
  const unsigned used = info_of(blend.op).colour_inputs;
  auto size = static_cast<std::uint64_t>(levels_if_used(blend, kK, used).count());
  for (const auto& [colour, alpha] : {std::pair(kS, kSa), std::pair(kD, kDa)}) {
    const Levels alphas = levels_if_used(blend, alpha, used);
    int pixels = 0;
    for (int level = alphas.first; level <= alphas.last; ++level)
      pixels += (used & colour) != 0 ? top_colour(blend, colour, level) + 1 : 1;
    size *= static_cast<std::uint64_t>(pixels);
  }
  return size;
}

}  // namespace pixoracle
