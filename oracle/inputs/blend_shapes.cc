// Rows and images of the sizes at which kernels change their method.
#include "oracle/inputs/blend_cases.h"
#include "oracle/inputs/contents.h"
#include "oracle/inputs/painted_call.h"

namespace pixoracle {
namespace {

using Colours = Look::Colours;
using Alphas = Look::Alphas;

// Variant 0 is noise, so that any pixel which is passed over shows.
OwnedCall shaped(const Job& job, Size size, std::size_t variant, Random& random) {
  constexpr std::array<Look, 4> kLooks{{{},
                                        {Colours::noise, Alphas::opaque},
                                        {Colours::one_colour, Alphas::one_alpha},
                                        {Colours::noise, Alphas::clear_or_opaque}}};
  size.width = job.subject->width_from(size.width);
  OwnedCall call{job.domain().at(variant == 0 && job.opacity.count() > 1
                                     ? job.opacity_for(random.between(64, 191))
                                 : variant == 0 ? job.opacity.first
                                                : any_opacity(job, random)),
                 paint(kLooks[variant % kLooks.size()], size, job.formats.src, random),
                 paint({}, size, job.formats.dst, random),
                 {.guard_before = variant == 1}};
  give_mask(call, variant == 0 ? MaskContent::noise : MaskContent::any, random);
  if (variant > 1) place_anywhere(call, random);
  return with_stray_noise(std::move(call), random);
}

// A loop for very long rows has shortcuts of its own. Each run here is past 2^16 pixels.
void paint_long_runs(OwnedCall& call, Random& random) {
  constexpr int kLength = 66'000;
  int x = 1000;
  const auto put = [&](Image& image, const Image& run) {
    std::copy_n(run.view().data, run.view().stride, image.bytes_at(x, 0));
    x += kLength;
  };
  for (const Look& look : kRuns)
    put(call.src, paint(look, {kLength, 1}, call.src.format(), random));
  // Clear, opaque, black, white and flat, and then the source itself.
  for (const std::size_t run : {1U, 2U, 3U, 4U, 7U})
    put(call.dst, paint(kRuns[run], {kLength, 1}, call.dst.format(), random));
  put(call.dst, converted(cropped(call.src, {x, 0, kLength, 1}).view(), call.dst.format()));
  if (call.mask) {
    x = 1000;
    for (const Pixel& level : {Pixel{}, Pixel{}, kAllOnes, kAllOnes})
      put(*call.mask, filled(kLength, 1, call.mask->format(), level));
  }
  call.make_valid();
}

// A count of such pixels, or the remainder after whole chunks, comes to 0 at these lengths. Every
// power of two up to 2^18 divides the first, and the usual widths and round numbers the second.
Family round_lengths(const Job& job) {
  return {2, [&job](std::size_t index, Random& random) {
            OwnedCall call = shaped(job, {index == 0 ? 3 << 18 : 960'000, 1}, 0, random);
            if (info_of(call.src.format()).has_alpha())
              call.src = changed(call.src, [](const Pixel& pixel) {
                return with_alpha(pixel, std::clamp<int>(pixel[kAlpha], 1, 254));
              });
            // As malloc gives it, so that there is a head, and a tail because of it.
            call.placement = {.guard_before = true, .src_slack = 16, .dst_slack = 16};
            call.make_valid();
            return call;
          }};
}

// A loop for long rows may hold its weights in types that the ends do not fit.
Family long_rows_at_special_opacities(const Job& job) {
  static constexpr std::array kOpacities{0, 1, 128, 255};
  return {varies_opacity(job) ? kOpacities.size() : 0, [&job](std::size_t index, Random& random) {
            OwnedCall call = shaped(job, {(1 << 18) + 77, 1}, 0, random);
            const Levels levels = job.opacity.count() > 1 ? job.opacity : kAllLevels;
            call.how.set_opacity(std::clamp(kOpacities[index], levels.first, levels.last));
            return call;
          }};
}

}  // namespace

CaseSet blend_shape_cases(const Job& job, const Settings& settings) {
  std::vector<Size> sizes;
  for (int height = 2; height <= 70; ++height) {
    for (const int width : {1 + height % 7, 16, 33 + height}) sizes.push_back({width, height});
  }
  for (int power = 1 << 9; power <= 1 << 16; power *= 2) {
    for (const int more : {-1, 0, 1, 15, 33}) sizes.push_back({power + more, 1});
  }
  sizes.insert(sizes.end(), {{640, 4},
                             {1920, 3},
                             {1921, 2},
                             {3840, 2},
                             {4097, 5},
                             {127, 129},
                             {256, 256},
                             {5, 1027},
                             {1023, 71}});
  // Smaller ones come first, so that a timeout on one leaves out no smaller one.
  std::ranges::stable_sort(sizes, {}, &Size::pixels);
  const std::size_t variants = settings.by_effort(3U, 4U, 16U);
  const Family usual{sizes.size() * variants,
                     [&job, sizes, variants](std::size_t index, Random& random) {
                       return shaped(job, sizes[index / variants], index % variants, random);
                     }};
  // A loop that realigns a long source may have a case for each distance from the destination.
  const Family skews{64, [&job](std::size_t index, Random& random) {
                       OwnedCall call = shaped(job, {random.between(4200, 4300), 1}, 0, random);
                       call.placement = {.guard_before = true,
                                         .src_slack = static_cast<int>(index)};
                       return call;
                     }};
  const Family longest{
      2, [&job](std::size_t index, Random& random) {
        const int multiple = job.subject->terms.width_multiple;
        OwnedCall call = shaped(job, {(kMaxSide - 1) / multiple * multiple, 1}, 0, random);
        if (index == 0) return call;
        call.placement = at_offset(info_of(job.formats.dst).bytes, 0);
        paint_long_runs(call, random);
        return call;
      }};
  std::vector<Family> families{skews, usual};
  if (settings.effort != Effort::quick)
    families.insert(families.end(), {long_rows_at_special_opacities(job), round_lengths(job)});
  families.push_back(longest);
  return joined(
      "shapes",
      "widths beside powers of two up to 65,536, a row of 1,048,575, and heights up to 70", 3e7,
      families);
}

}  // namespace pixoracle
