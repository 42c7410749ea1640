#include "oracle/inputs/blend_tuples.h"

#include <limits>

namespace pixoracle {
namespace {

// The levels to go through for an input: one, where it is not among `used`.
Levels levels_if_used(const BlendDomain& blend, Input input, unsigned used) {
  return (used & input) != 0 ? blend.levels_of(input) : Levels{};
}

// As `first` takes every value of green, so does each colour, and the three differ.
Pixel spread(int first, const std::array<int, 3>& tops, int alpha, int thirds_apart = 1) {
  const int apart = thirds_apart * ((tops[1] + 2) / 3);
  return {to_byte(first % (tops[0] + 1)), to_byte((first + apart) % (tops[1] + 1)),
          to_byte((first + 2 * apart) % (tops[2] + 1)), to_byte(alpha)};
}

std::array<int, 3> top_colours(const BlendDomain& blend, Input colour, int alpha) {
  return {top_colour(blend, colour, alpha, 0), top_colour(blend, colour, alpha, 1),
          top_colour(blend, colour, alpha, 2)};
}

// A premultiplied pixel whose alpha is no input need not be opaque, and so take a shortcut.
void lower_alphas(std::vector<Pixel>& pixels, const FormatInfo& format, Random& random) {
  const int top = format.top(kAlpha);
  for (Pixel& pixel : pixels) {
    const int brightest = std::max({pixel[0], pixel[1], pixel[2]});
    pixel[kAlpha] =
        to_byte(random.between((brightest * top + format.top(1) - 1) / format.top(1), top));
  }
}

}  // namespace

std::string BlendPixels::text(const Blending& how) const {
  return pixel_text(src) + " onto " + pixel_text(dst) +
         (how.mask == Mask::none ? ""
          : how.mask == Mask::a8 ? " through a mask of " + std::to_string(mask[0])
                                 : " through the mask " + pixel_text(mask));
}

OwnedCall BlendPixels::row(const Blending& how, int width) const {
  OwnedCall call{how.at(opacity), filled(width, 1, formats.src, src),
                 filled(width, 1, formats.dst, dst)};
  if (how.has_mask()) call.mask = filled(width, 1, how.mask_format(formats.src), mask);
  return call;
}

BlendPixels grey_pixels(const BlendInputs& inputs, const FormatPair& formats) {
  return {grey(inputs.s, inputs.sa), grey(inputs.d, inputs.da), inputs.k, formats, 0, 0,
          grey(inputs.m, inputs.m)};
}

std::uint64_t tuple_bound(Effort effort) {
  if (effort == Effort::max) return std::numeric_limits<std::uint64_t>::max();
  return std::uint64_t{1} << (effort == Effort::quick ? 24 : 32);
}

int top_colour(const BlendDomain& blend, Input colour, int alpha, std::size_t channel) {
  const int top = blend.levels_of(colour, channel).last;
  if ((blend.op().premultiplied & colour) == 0) return top;
  const Format format = colour == kS ? blend.formats.src : blend.formats.dst;
  return std::min(top, colour_limit(info_of(format), channel, alpha));
}

int free_alpha(const BlendDomain& blend, Input alpha, Random& random) {
  const Levels levels = blend.levels_of(alpha);
  return levels.count() > 1 ? random.level(levels.last) : 255;
}

std::vector<BlendPixels> list_tuples(const BlendDomain& blend, unsigned used) {
  Random random(0, used);
  const Levels src_alphas = levels_if_used(blend, kSa, used);
  const Levels dst_alphas = levels_if_used(blend, kDa, used);
  std::vector<BlendPixels> tuples;
  for (int sa = src_alphas.first; sa <= src_alphas.last; ++sa) {
    for (int da = dst_alphas.first; da <= dst_alphas.last; ++da) {
      const auto src_tops = top_colours(blend, kS, sa);
      const auto dst_tops = top_colours(blend, kD, da);
      const int top_s = src_tops[1];
      const int top_d = dst_tops[1];
      for (int s = 0; s <= ((used & kS) != 0 ? top_s : 0); ++s) {
        for (int d = 0; d <= ((used & kD) != 0 ? top_d : 0); ++d) {
          // In a premultiplied pixel, only an opaque alpha makes every colour valid.
          const unsigned premultiplied = blend.op().premultiplied;
          const int src_alpha =
              (used & kSa) != 0 || (premultiplied & kS) != 0 ? sa : free_alpha(blend, kSa, random);
          const int dst_alpha =
              (used & kDa) != 0 || (premultiplied & kD) != 0 ? da : free_alpha(blend, kDa, random);
          tuples.push_back(
              {spread((used & kS) != 0 ? s : random.level(top_s), src_tops, src_alpha),
               spread((used & kD) != 0 ? d : random.level(top_d), dst_tops, dst_alpha, 2), 255,
               blend.formats});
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
  Random random(1, used);
  for (int m = (used & kM) != 0 ? 0 : 255; m < 256; ++m)
    masks.push_back(blend.how.mask == Mask::per_channel ? spread(m, {255, 255, 255}, m ^ 40)
                                                        : grey(m, m));
  random.shuffle(masks);
  const unsigned premultiplied = blend.is_of_version_1() ? 0 : blend.op().premultiplied;
  if ((premultiplied & kS) != 0 && (used & kSa) == 0 && info_of(blend.formats.src).has_alpha())
    lower_alphas(sources, info_of(blend.formats.src), random);
  if ((premultiplied & kD) != 0 && (used & kDa) == 0 && info_of(blend.formats.dst).has_alpha())
    lower_alphas(destinations, info_of(blend.formats.dst), random);
}

std::uint64_t domain_size(const BlendDomain& blend, std::size_t channel) {
  const unsigned used = blend.inputs(channel);
  auto size =
      static_cast<std::uint64_t>(blend.opacity.count() * levels_if_used(blend, kM, used).count());
  for (const auto& [colour, alpha] : {std::pair(kS, kSa), std::pair(kD, kDa)}) {
    const Levels alphas = levels_if_used(blend, alpha, used);
    int pixels = 0;
    for (int level = alphas.first; level <= alphas.last; ++level)
      pixels += (used & colour) != 0 ? top_colour(blend, colour, level, channel) + 1 : 1;
    size *= static_cast<std::uint64_t>(pixels);
  }
  return size;
}

std::uint64_t domain_size(const BlendDomain& blend) {
  return std::max(info_of(blend.formats.dst).has_colour() ? domain_size(blend, 1) : 0,
                  blend.judges_alpha() ? domain_size(blend, kAlpha) : 0);
}

}  // namespace pixoracle
