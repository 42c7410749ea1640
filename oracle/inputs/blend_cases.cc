#include "oracle/inputs/blend_cases.h"

#include "oracle/inputs/contents.h"
#include "oracle/inputs/looks.h"

namespace pixoracle {
namespace {

using Colours = Look::Colours;
using Alphas = Look::Alphas;

bool varies_opacity(const Job& job) {
  return job.opacity.count() > 1 || job.open_options.contains("opacity");
}

int any_opacity(const Job& job, Random& random) {
  if (!varies_opacity(job)) return job.opacity.first;
  constexpr std::array kSpecial{0, 1, 127, 128, 254, 255};
  const int kind = random.below(3);
  if (kind == 0 && job.opacity.count() == 1) return job.opacity.first;
  return kind == 1 ? kSpecial[random.next() % kSpecial.size()] : random.below(256);
}

// Aligned, against the guard after it, or anywhere; with packed rows or not.
Placement any_placement(Random& random) {
  const int kind = random.below(3);
  Placement placement = kind == 2 ? at_offset(random.below(64), random.below(64))
                                  : Placement{.guard_before = kind == 0};
  if (kind != 2 && random.below(2) == 0)
    placement.src_gap = placement.dst_gap = 4 * random.between(1, 16);
  return placement;
}

// In the job's formats or, one time in three, in others that it leaves open.
OwnedCall painted(const Job& job, Look above, Look below, Size size, Random& random) {
  const auto& others = job.other_formats;
  const FormatPair formats =
      !others.empty() && random.below(3) == 0 ? others[random.next() % others.size()] : job.formats;
  size.width = job.subject->width_from(size.width);
  return {job.domain().at(any_opacity(job, random)), paint(above, size, formats.src, random),
          paint(below, size, formats.dst, random), any_placement(random)};
}

// Past four vectors of 64 pixels, with any tail. A short row has other paths.
Size any_size(Random& random) {
  return {random.below(8) == 0 ? random.between(2, 64) : random.between(257, 383),
          random.between(1, 2)};
}

Family pairs_of_looks(const Job& job, std::size_t rounds) {
  return {rounds * Look::kCount, [&job](std::size_t index, Random& random) {
            // 37 has no factor in common with the count, so that many rounds meet every pair.
            const std::size_t below = index % Look::kCount * 7 + index / Look::kCount * 37;
            OwnedCall call = painted(job, Look::numbered(index), Look::numbered(below),
                                     any_size(random), random);
            // A kernel may keep what it worked out for the row above.
            Image& repeated = random.below(2) == 0 ? call.src : call.dst;
            if (repeated.height() == 2 && random.below(2) == 0)
              std::copy_n(repeated.bytes_at(0, 0), repeated.view().stride, repeated.bytes_at(0, 1));
            return with_stray_noise(std::move(call), random);
          }};
}

// The destination is the source, or is that but for one channel.
Family equal_images(const Job& job, std::size_t rounds) {
  constexpr std::size_t kRelations = 5;
  return {rounds * kRelations * Look::kCount, [&job](std::size_t index, Random& random) {
            OwnedCall call = painted(job, Look::numbered(index), {}, any_size(random), random);
            call.make_valid();
            const std::size_t channel = index / Look::kCount % kRelations;
            const int kind = random.below(3);
            call.dst = changed(converted(call.src.view(), call.dst.format()), [&](Pixel pixel) {
              if (channel < pixel.size())
                pixel[channel] =
                    kind == 0 ? random.byte() : to_byte(kind == 1 ? pixel[channel] ^ 1 : 255);
              return pixel;
            });
            return with_stray_noise(std::move(call), random);
          }};
}

// Each level as the one alpha, the one grey or both, in the source, the destination or both.
Family every_level(const Job& job, std::size_t rounds) {
  constexpr std::size_t kKinds = 9;
  return {rounds * 256 * kKinds, [&job](std::size_t index, Random& random) {
            const int level = static_cast<int>(index % 256);
            const std::size_t images = index / 256 % 3 + 1;
            const std::size_t parts = index / 256 / 3 % 3 + 1;
            const Look look =
                random.below(2) == 0 ? Look{} : Look{Colours::one_colour, Alphas::one_alpha};
            OwnedCall call = painted(job, look, look, {any_size(random).width, 1}, random);
            for (Image* image : {(images & 1) != 0 ? &call.src : nullptr,
                                 (images & 2) != 0 ? &call.dst : nullptr}) {
              if (image == nullptr) continue;
              *image = changed(*image, [&](const Pixel& pixel) {
                return with_alpha((parts & 1) != 0 ? grey(level) : pixel,
                                  (parts & 2) != 0 ? level : pixel[kAlpha]);
              });
            }
            return with_stray_noise(std::move(call), random);
          }};
}

// The runs that shortcuts look for. A test that misses a lane or a channel shows on an odd pixel.
constexpr std::array<Look, 9> kRuns{{{Colours::noise, Alphas::clear},
                                     {Colours::black, Alphas::clear},
                                     {Colours::noise, Alphas::opaque},
                                     {Colours::black, Alphas::opaque},
                                     {Colours::white, Alphas::opaque},
                                     {Colours::greys, Alphas::opaque},
                                     {Colours::noise, Alphas::one_alpha},
                                     {Colours::one_colour, Alphas::one_alpha},
                                     {Colours::one_colour, Alphas::opaque}}};
// Each in the source and in the destination, and then a destination that equals the source.
constexpr std::size_t kRunKinds = 2 * kRuns.size() + 1;
// One channel by a little, one by much, or the whole pixel.
constexpr std::size_t kOddities = 9;

OwnedCall with_odd_pixels(const Job& job, std::size_t run, std::size_t oddity, Size size, int first,
                          int step, Random& random) {
  const bool in_source = run < kRuns.size();
  const Look look = run + 1 < kRunKinds ? kRuns[run % kRuns.size()] : Look{};
  OwnedCall call = painted(job, in_source ? look : Look{}, look, size, random);
  if (in_source) call.dst = paint({}, call.dst.size(), call.dst.format(), random);
  call.make_valid();
  if (run + 1 == kRunKinds) call.dst = converted(call.src.view(), call.dst.format());
  Image& image = in_source ? call.src : call.dst;
  for (int x = first; x < image.width(); x += step) {
    Pixel pixel = image.at(x, size.height - 1);
    for (std::size_t i = 0; i < pixel.size(); ++i) {
      if (oddity == i) pixel[i] ^= 1;
      if (oddity == 4 + i || oddity == 8) pixel[i] ^= to_byte(random.between(32, 223));
    }
    image.set(x, size.height - 1, pixel);
  }
  return with_stray_noise(std::move(call), random);
}

// Group n of a long row has its odd pixel at place n.
Family odd_pixel_in_each_group(const Job& job, int group, std::size_t oddities,
                               std::size_t rounds) {
  return {
      rounds * kRunKinds * oddities, [&job, group, oddities](std::size_t index, Random& random) {
        OwnedCall call =
            with_odd_pixels(job, index % kRunKinds, kOddities - 1 - index / kRunKinds % oddities,
                            {group * group, 1}, 0, group + 1, random);
        call.placement = {.guard_before = true};
        return call;
      }};
}

// For kernels that scan a whole row or image first: one odd pixel, at each place or at the end.
Family one_odd_pixel(const Job& job, std::size_t rounds) {
  constexpr int kWidth = 67;
  return {rounds * kRunKinds * 2 * kWidth, [&job](std::size_t index, Random& random) {
            const int place = static_cast<int>(index / kRunKinds % kWidth);
            const Size size{index / kRunKinds / kWidth % 2 == 0 ? kWidth : place + 1,
                            random.between(1, 3)};
            const std::size_t oddity =
                random.below(2) == 0 ? kOddities - 1 : random.next() % kOddities;
            return with_odd_pixels(job, index % kRunKinds, oddity, size, place, 1 << 30, random);
          }};
}

// Variant 0 is noise, so that any pixel which is passed over shows.
OwnedCall shaped(const Job& job, Size size, std::size_t variant, Random& random) {
  constexpr std::array<Look, 4> kLooks{{{},
                                        {Colours::noise, Alphas::opaque},
                                        {Colours::one_colour, Alphas::one_alpha},
                                        {Colours::noise, Alphas::clear_or_opaque}}};
  size.width = job.subject->width_from(size.width);
  OwnedCall call{job.domain().at(variant == 0 && job.opacity.count() > 1 ? random.between(64, 191)
                                 : variant == 0                          ? job.opacity.first
                                                : any_opacity(job, random)),
                 paint(kLooks[variant % kLooks.size()], size, job.formats.src, random),
                 paint({}, size, job.formats.dst, random),
                 variant == 0   ? Placement{}
                 : variant == 1 ? Placement{.guard_before = true}
                                : any_placement(random)};
  return with_stray_noise(std::move(call), random);
}

}  // namespace

CaseSet blend_content_cases(const Job& job, const Settings& settings) {
  const std::size_t more = settings.by_effort(1U, 1U, 8U) * (varies_opacity(job) ? 2 : 1);
  std::vector<Family> families{
      pairs_of_looks(job, more * settings.by_effort<std::size_t>(30, Look::kCount, Look::kCount)),
      equal_images(job, more * settings.by_effort(1U, 2U, 2U)), every_level(job, more),
      odd_pixel_in_each_group(job, 64, kOddities, more), one_odd_pixel(job, more)};
  if (settings.effort != Effort::quick) families.push_back(odd_pixel_in_each_group(job, 256, 1, 1));
  return joined("content",
                "flat, grey, clear and opaque runs, equal images, and runs with one odd pixel", 4e7,
                families);
}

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
  const Family longest{
      2, [&job](std::size_t index, Random& random) {
        const int multiple = job.subject->width_multiple;
        OwnedCall call = shaped(job, {(kMaxSide - 1) / multiple * multiple, 1}, 0, random);
        if (index == 1) call.placement = at_offset(info_of(job.formats.dst).bytes, 0);
        return call;
      }};
  return joined(
      "shapes",
      "widths beside powers of two up to 65,536, a row of 1,048,575, and heights up to 70", 3e7,
      {usual, longest});
}

}  // namespace pixoracle
