// Every tuple of a blend's inputs, as pixels. A tuple is one value for each input of a channel.
#pragma once

#include "oracle/subjects/job.h"
#include "oracle/support/owned_call.h"
#include "oracle/support/random.h"

namespace pixoracle {

// What a kernel was given for one pixel.
struct BlendPixels {
  Pixel src{};
  Pixel dst{};
  int opacity = 255;
  FormatPair formats;
  int x = 0;  // its place, in an image that a user gave
  int y = 0;
  Pixel mask = kAllOnes;

  [[nodiscard]] BlendInputs inputs(std::size_t channel) const {
    return {src[channel],
            src[kAlpha],
            dst[channel],
            dst[kAlpha],
            opacity,
            mask[channel],
            tops_of(formats, channel)};
  }
  // "(1,2,3,4) onto (5,6,7,8)", with any mask.
  [[nodiscard]] std::string text(const Blending& how) const;
  // A row that has them throughout.
  [[nodiscard]] OwnedCall row(const Blending& how, int width) const;
};

// Without their place.
inline BlendPixels pixels_at(const OwnedCall& call, int x, int y) {
  return {call.src.at(x, y), call.dst.at(x, y), call.how.opacity(), call.formats(), 0, 0,
          call.mask_at(x, y)};
}
// With the same inputs in each colour.
BlendPixels grey_pixels(const BlendInputs& inputs, const FormatPair& formats);

// The number of tuples that a channel can be given, and the most that any judged one can.
std::uint64_t domain_size(const BlendDomain& blend, std::size_t channel);
std::uint64_t domain_size(const BlendDomain& blend);
// The largest domain that an effort sweeps whole. Past it, a sweep takes a seeded sample.
std::uint64_t tuple_bound(Effort effort);

// The highest valid level of the colour kS or kD at that alpha.
int top_colour(const BlendDomain& blend, Input colour, int alpha, std::size_t channel = 1);
// An alpha that the judged value does not depend on varies freely, so that a leak shows.
int free_alpha(const BlendDomain& blend, Input alpha, Random& random);

// The tuples of the inputs in `used`, at one opacity, in a scrambled order that no seed changes.
std::vector<BlendPixels> list_tuples(const BlendDomain& blend, unsigned used);

// Each source pixel over each destination pixel, through each mask, makes the same tuples in far
// less memory. Where green has more levels than red and blue, they take all of theirs in each half
// of it.
struct PixelLists {
  PixelLists(const BlendDomain& blend, unsigned used);

  std::vector<Pixel> sources;
  std::vector<Pixel> destinations;
  std::vector<Pixel> masks;
};

}  // namespace pixoracle
