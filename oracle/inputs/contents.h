// Seeded pictures that each draw out one kind of fault.
#pragma once

#include <cstdint>

#include "oracle/support/owned_call.h"
#include "oracle/support/random.h"

namespace pixoracle {

enum class Content : std::uint8_t {
  noise,
  opaque_noise,
  steps,     // blocks of extreme levels, for ringing and clamping
  checkers,  // of clear and opaque squares, for hidden colours
  low_alpha,
  ties,         // two levels an odd distance apart, so that an even mix of them is a tie
  beside_ties,  // the same, with some pixels off by one
};

inline constexpr int kContents = 7;

inline bool has_ties(Content content) {
  return content == Content::ties || content == Content::beside_ties;
}

Image draw(Content content, Size size, Format format, Random& random);

// Fills the `x` bytes, which no result may depend on. Anything that draws the image anew clears
// them.
void put_noise_in_x_bytes(Image& image, Random& random);
// Makes the call valid, and gives it that noise. Now and then an image has 0 or 255 there instead,
// since a shortcut may compare whole pixels.
OwnedCall with_stray_noise(OwnedCall call, Random& random);
// Paints the mask, if the call needs one. Any content is one of the other two, or 255 throughout.
enum class MaskContent : std::uint8_t { noise, runs, any };
void give_mask(OwnedCall& call, MaskContent content, Random& random);
// As textures have them. Sometimes both images get the same stride.
void pad_rows_to_a_power_of_two(OwnedCall& call, Random& random);

// The destination at this offset from a page. Over all 64, the source meets every offset too, in
// another order at each width.
inline Placement at_offset(int offset, int width) {
  return {.guard_before = true,
          .src_slack = (offset * 5 + width) % 64,
          .dst_slack = offset,
          .src_gap = offset % 3,
          .dst_gap = offset % 5};
}

}  // namespace pixoracle
