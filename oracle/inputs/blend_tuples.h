// Every tuple of a blend's inputs, as pixels. A tuple is one value for each input of a channel.
#pragma once

#include "oracle/subjects/job.h"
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

  [[nodiscard]] BlendInputs inputs(std::size_t channel) const {
    return {src[channel], src[kAlpha], dst[channel], dst[kAlpha], opacity};
  }
};

// The number of tuples that one colour channel can be given.
std::uint64_t domain_size(const BlendDomain& blend);
// The largest domain that an effort sweeps whole. Past it, a sweep takes a seeded sample.
std::uint64_t tuple_bound(Effort effort);

// The highest valid level of the colour kS or kD at that alpha.
int top_colour(const BlendDomain& blend, Input colour, int alpha);
// An alpha that the judged value does not depend on varies freely, so that a leak shows.
int free_alpha(const BlendDomain& blend, Input alpha, Random& random);

// The tuples of the inputs in `used`, at one opacity, in a scrambled order that no seed changes.
std::vector<BlendPixels> list_tuples(const BlendDomain& blend, unsigned used);

// Each source pixel over each destination pixel makes the same tuples, in far less memory.
struct PixelLists {
  PixelLists(const BlendDomain& blend, unsigned used);

  std::vector<Pixel> sources;
  std::vector<Pixel> destinations;
};

}  // namespace pixoracle
