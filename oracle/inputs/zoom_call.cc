#include "oracle/inputs/zoom_call.h"

#include "oracle/inputs/contents.h"
#include "oracle/inputs/looks.h"

namespace pixoracle {
namespace {

Image fill(Filling filling, Size size, Format format, Random& random) {
  using Colours = Look::Colours;
  using Alphas = Look::Alphas;
  if (filling == kPatches) return paint_patches(size, format, random);
  if (filling == kDither) return paint_dither(size, format, 128, random);
  if (filling == kWhite) return paint({Colours::white, Alphas::opaque}, size, format, random);
  if (filling == kFlat)
    return paint({Colours::one_colour, Alphas::one_alpha}, size, format, random);
  return filling == kNoise ? paint({}, size, format, random)
                           : draw(Content::opaque_noise, size, format, random);
}

}  // namespace

OwnedCall call_for(const Job& job, Image src, Image dst, Random& random) {
  // Packed rows, padded ones, and aligned ones each may have a path.
  const int kind = random.below(4);
  const Placement placement{.guard_before = kind % 3 == 0,
                            .src_gap = kind == 1 ? random.below(9) : 0,
                            .dst_gap = kind == 1 ? random.below(9) : 0};
  OwnedCall call{job.how, std::move(src), std::move(dst), placement};
  if (kind == 3) pad_rows_to_a_power_of_two(call, random);
  return with_stray_noise(std::move(call), random);
}

OwnedCall call_for(const Job& job, const Zoom& zoom, Random& random) {
  Image src = fill(zoom.filling, zoom.from, job.formats.src, random);
  return call_for(
      job, std::move(src),
      fill(zoom.filling == kPatches ? kPatches : kNoise, zoom.to, job.formats.dst, random), random);
}

}  // namespace pixoracle
