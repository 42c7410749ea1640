// Images that are large enough to overflow a sum or an index, or to be split into bands.
#include <bit>

#include "oracle/inputs/zoom_call.h"
#include "oracle/inputs/zoom_cases.h"

namespace pixoracle {
namespace {

// The two zooms differ, but are one number in 16.16, whether that is cut or rounded.
Zoom nearly_equal_zooms() {
  const auto half_steps = [](int to) { return (std::int64_t{to + 1} << 17) / to; };
  int side = 400;
  while (half_steps(side) != half_steps(side - 1)) ++side;
  return {{side + 1, side}, {side, side - 1}, kNoise};
}

std::vector<Zoom> large_zooms(Effort effort) {
  std::vector<Zoom> all{{{263, 257}, {1, 1}, kWhite},
                        {{509, 503}, {7, 5}, kFlat},
                        {{1023, 767}, {200, 150}, kWhite},
                        {{1024, 1024}, {16, 16}, kWhite},
                        {{211, 157}, {641, 479}, kWhite},
                        {{641, 479}, {331, 251}, kOpaqueNoise},
                        {{5003, 5}, {4099, 7}, kNoise},
                        {{2053, 7}, {8209, 5}, kPatches},
                        {{33'001, 4}, {16'411, 3}, kOpaqueNoise},
                        {{5, 4099}, {7, 2053}, kNoise},
                        // A coordinate times a length passes 32 bits.
                        {{66'003, 1}, {70'001, 1}, kNoise},
                        {{1, 70'001}, {1, 66'003}, kNoise},
                        {{8200, 6}, {4100, 3}, kNoise},
                        {{2051, 3}, {4102, 6}, kNoise},
                        {{800, 525}, {1931, 1087}, kOpaqueNoise}};
  if (effort == Effort::quick) return all;
  all.insert(all.end(), {{{1920, 1080}, {1280, 720}, kNoise},
                         {{1920, 1080}, {640, 360}, kOpaqueNoise},
                         {{1280, 720}, {1920, 1080}, kPatches},
                         {{1023, 767}, {200, 150}, kFlat},
                         {{1000, 667}, {300, 200}, kNoise},
                         {{515, 513}, {1030, 1026}, kNoise},
                         {{2054, 1030}, {1027, 515}, kNoise},
                         {{1031, 1021}, {1031, 1021}, kNoise},
                         {{4001, 2111}, {101, 53}, kWhite},
                         {{2053, 2051}, {3, 2}, kWhite},
                         {{66'003, 3}, {70'001, 5}, kNoise},
                         {{3, 66'003}, {5, 33'001}, kNoise},
                         {{2, 3}, {1021, 1031}, kNoise},
                         nearly_equal_zooms(),
                         // The sum of all its levels passes 32 bits.
                         {{4099, 4111}, {5, 3}, kWhite},
                         // The longest side, for an index that shares its word with a weight.
                         {{kMaxSide - 1, 1}, {1000, 1}, kNoise},
                         {{1, kMaxSide - 1}, {1, 1000}, kNoise},
                         // A row's pixels or bytes are 0 in 16 bits.
                         {{1 << 16, 4}, {512, 5}, kNoise},
                         {{512, 4}, {1 << 16, 5}, kNoise},
                         // Textures, whose rows fall on the same cache lines.
                         {{2048, 512}, {100, 50}, kNoise},
                         {{100, 50}, {2048, 512}, kNoise},
                         // Many taps on one axis while the other is long, for a ring of rows.
                         {{1920, 600}, {1920, 4}, kNoise},
                         {{600, 1920}, {4, 1920}, kNoise},
                         // Bands of most sizes divide this height, and leave no remainder.
                         {{100, 75}, {1024, 1440}, kNoise}});
  if (effort == Effort::max)
    all.insert(all.end(), {{{4099, 4111}, {1, 1}, kWhite},
                           {{1920, 1080}, {3840, 2160}, kNoise},
                           {{3840, 2160}, {1920, 1080}, kNoise}});
  return all;
}

}  // namespace

CaseSet large_cases(const Job& job, const Settings& settings) {
  std::vector<Zoom> all = large_zooms(settings.effort);
  // Smaller ones come first, so that a timeout on one leaves out no smaller one.
  const auto pixels_of = [](const Zoom& zoom) { return zoom.from.pixels() + zoom.to.pixels(); };
  std::ranges::stable_sort(all, {}, pixels_of);
  double pixels = 0;
  for (Zoom& zoom : all) {
    zoom.to.width = job.subject->width_from(zoom.to.width);
    pixels += static_cast<double>(pixels_of(zoom));
  }
  const auto make = [&job, all](std::size_t index, Random& random) {
    OwnedCall call = call_for(job, all[index], random);
    // Padding would spoil a round stride, and could make a tall image far larger than its pixels.
    for (const auto& [image, gap] : {std::pair(&call.src, &call.placement.src_gap),
                                     std::pair(&call.dst, &call.placement.dst_gap)}) {
      if (std::has_single_bit(static_cast<unsigned>(image->width())) ||
          image->size().pixels() > 1 << 23)
        *gap = 0;
    }
    return call;
  };
  return joined(
      "large",
      "flat and white images at coprime sizes, wide ones of several rows, and 2 megapixels", pixels,
      {{all.size(), make}});
}

}  // namespace pixoracle
