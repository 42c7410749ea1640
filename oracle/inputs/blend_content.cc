// Content as real pictures have it, which is what kernels take shortcuts for.
#include "oracle/inputs/blend_cases.h"
#include "oracle/inputs/contents.h"
#include "oracle/inputs/near_ties.h"
#include "oracle/inputs/painted_call.h"

namespace pixoracle {
namespace {

using Colours = Look::Colours;
using Alphas = Look::Alphas;

// Past four vectors of 64 pixels, with any tail. A short row has other paths.
Size any_size(Random& random) {
  return {random.below(8) == 0 ? random.between(2, 64) : random.between(257, 383),
          random.below(3) == 0 ? 2 : 1};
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

// A row of a few pixels: in a pattern that repeats, or in runs whose length is the same or is any.
Image from_few_pixels(const Image& image, Random& random) {
  const int period = random.below(4) == 0 ? random.between(2, 12) : 2 << random.below(4);
  const int run = 1 << random.below(random.below(2) == 0 ? 2 : 7);
  const bool is_regular = random.below(3) != 0;
  int place = 0;
  return drawn(image.width(), image.height(), image.format(), [&](int x, int /*y*/) {
    if (is_regular) place = x / run;
    if (!is_regular && random.below(run + 1) == 0) place = random.below(period);
    return image.at(place % period % image.width(), 0);
  });
}

Family patterns(const Job& job, std::size_t rounds) {
  return {rounds * 512, [&job](std::size_t index, Random& random) {
            constexpr std::array<Look, 4> kLooks{{{},
                                                  {Colours::noise, Alphas::clear_or_opaque},
                                                  {Colours::one_colour, Alphas::noise},
                                                  {Colours::noise, Alphas::one_alpha}}};
            OwnedCall call =
                painted(job, kLooks[index % 4], kLooks[index / 4 % 4], any_size(random), random);
            const int images = random.between(1, 3);
            if ((images & 1) != 0) call.src = from_few_pixels(call.src, random);
            if ((images & 2) != 0) call.dst = from_few_pixels(call.dst, random);
            return with_stray_noise(std::move(call), random);
          }};
}

// A dashed line. What a kernel keeps of one dash must outlast the gap, or be forgotten whole.
Family dashes(const Job& job) {
  constexpr std::size_t kLengths = 8;
  return {kLengths * kRuns.size() * 2, [&job](std::size_t index, Random& random) {
            const int length = 1 << index % kLengths;
            const Size size{7 * length + 32, 1};
            OwnedCall call = painted(job, {}, {}, size, random);
            Image& image = index < kLengths * kRuns.size() ? call.src : call.dst;
            const Image gaps =
                paint(kRuns[index / kLengths % kRuns.size()], image.size(), image.format(), random);
            image = drawn(image.width(), 1, image.format(), [&](int x, int y) {
              return x / length % 2 == 0 ? image.at(x / length / 6, y) : gaps.at(x, y);
            });
            call.placement = {.guard_before = true};
            return with_stray_noise(std::move(call), random);
          }};
}

// Where both images are flat, a kernel may work out one pixel with other arithmetic.
Family flat_on_flat(const Job& job, const Settings& settings) {
  // A large domain has large denominators, and so a few values that are far nearer to a tie.
  const std::size_t count = domain_size(job.domain()) > 1 << 24
                                ? settings.by_effort(1024U, 32'768U, 131'072U)
                                : settings.by_effort(256U, 512U, 8192U);
  return {count, [&job](std::size_t index, Random& random) {
            constexpr Look kFlat{Colours::one_colour, Alphas::one_alpha};
            OwnedCall call = painted(job, kFlat, kFlat, {any_size(random).width, 1}, random);
            call.make_valid();
            BlendPixels given = pixels_at(call, 0, 0);
            BlendDomain blend = job.domain();
            blend.formats = given.formats;
            for (std::size_t channel = 0; channel < colour_count(call.dst.format()); ++channel)
              move_near_a_tie(blend, {kS | kD, 384, index % 4 == 0}, channel, given, random);
            if (call.mask) call.mask = repeating(*call.mask, 0, 0, call.dst.size());
            call.src = filled(call.src.width(), 1, call.src.format(), given.src);
            call.dst = filled(call.dst.width(), 1, call.dst.format(), given.dst);
            return with_stray_noise(std::move(call), random);
          }};
}

// A test for a run that misses a lane or a channel shows on an odd pixel. The kinds of run are
// those of kRuns in the source, the same in the destination, and a destination that equals the
// source.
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

// For kernels that scan in blocks, or learn from earlier rows: a long or tall run, and then an odd
// pixel. The longest is past any count of its bytes in 16 bits.
Family odd_pixel_after_long_run(const Job& job, std::size_t sizes) {
  return {sizes * kRunKinds, [&job](std::size_t index, Random& random) {
            constexpr std::array<Size, 6> kSizes{
                {{67, 70}, {1100, 1}, {4300, 1}, {259, 35}, {17'000, 1}, {67, 300}}};
            const Size size = kSizes[index / kRunKinds % kSizes.size()];
            return with_odd_pixels(job, index % kRunKinds, kOddities - 1, size,
                                   size.width - random.between(2, 60), 1 << 30, random);
          }};
}

// After a long run a kernel may skip in wider steps, which start anew at each odd pixel. Growing
// gaps put one in each vector of such a step.
Family odd_pixels_far_apart(const Job& job) {
  static constexpr std::array<std::size_t, 4> kSkipped{1, 2, kRuns.size() + 1, kRunKinds - 1};
  return {kSkipped.size(), [&job](std::size_t index, Random& random) {
            OwnedCall call = with_odd_pixels(job, kSkipped[index], kOddities - 1, {80'000, 1},
                                             80'000, 1, random);
            Image& image = kSkipped[index] < kRuns.size() ? call.src : call.dst;
            for (int gap = 1100, x = gap; x < image.width(); gap += 4, x += gap)
              image.set(x, 0, translucent_grey(random));
            return call;
          }};
}

// What the family paints into the source goes into the mask, over a source that shortcuts wait for.
Family in_the_mask(const Job& job, const std::shared_ptr<const Job>& painter,
                   const Family& family) {
  return {family.count, [&job, painter, family](std::size_t index, Random& random) {
            const OwnedCall model = family.make(index, random);
            constexpr std::array<Look, 4> kSources{{{},
                                                    {Colours::noise, Alphas::opaque},
                                                    {Colours::one_colour, Alphas::one_alpha},
                                                    {Colours::one_colour, Alphas::opaque}}};
            const Blending how = job.domain().at(any_opacity(job, random));
            OwnedCall call{how,
                           paint(kSources[random.next() % kSources.size()], model.dst.size(),
                                 job.formats.src, random),
                           converted(model.dst.view(), job.formats.dst), model.placement,
                           converted(model.src.view(), how.mask_format(job.formats.src))};
            return with_stray_noise(std::move(call), random);
          }};
}

void add_mask_families(const Job& job, std::size_t rounds, std::vector<Family>& families) {
  // Its op takes any bytes, so nothing is taken from what the families paint.
  const auto painter = std::make_shared<const Job>(Job{job.subject, Blending{}, {}, {}});
  for (const Family& family :
       {pairs_of_looks(*painter, 4 * rounds), every_level(*painter, 1), patterns(*painter, 1),
        dashes(*painter), odd_pixel_in_each_group(*painter, 64, kOddities, rounds),
        one_odd_pixel(*painter, rounds), odd_pixel_after_long_run(*painter, 3 * rounds)})
    families.push_back(in_the_mask(job, painter, family));
}

}  // namespace

CaseSet blend_brief_cases(const Job& job) {
  const Family looks{64, [&job](std::size_t /*index*/, Random& random) {
                       const Look above = Look::numbered(random.next() % Look::kCount);
                       const Size size{random.between(1, 140), 2};
                       return with_stray_noise(painted(job, above, {}, size, random), random);
                     }};
  return joined("content", "64 small images of any content, at any address", 2e4, {looks});
}

CaseSet blend_content_cases(const Job& job, const Settings& settings) {
  const std::size_t more = settings.by_effort<std::size_t>(1, 1, 8) * (varies_opacity(job) ? 2 : 1);
  std::vector<Family> families{
      pairs_of_looks(job, more * settings.by_effort<std::size_t>(30, Look::kCount, Look::kCount)),
      equal_images(job, more * settings.by_effort(1U, 2U, 2U)),
      every_level(job, more),
      patterns(job, more),
      dashes(job),
      flat_on_flat(job, settings),
      odd_pixel_in_each_group(job, 64, kOddities, more),
      one_odd_pixel(job, more),
      odd_pixel_after_long_run(job, more * settings.by_effort(3U, 6U, 6U))};
  if (settings.effort != Effort::quick)
    families.insert(families.end(),
                    {odd_pixel_in_each_group(job, 256, 1, 1), odd_pixels_far_apart(job)});
  if (job.how.has_mask()) add_mask_families(job, settings.by_effort(1U, 2U, 8U), families);
  return joined(
      "content",
      "flat, grey, clear and opaque runs, patterns, equal images, and runs with one odd pixel", 4e7,
      families);
}

CaseSet blend_first_call(const Job& job) {
  const Family zeros{1, [&job](std::size_t /*index*/, Random& random) {
                       const Size size{job.subject->width_from(67), 1};
                       OwnedCall call{job.domain().at(job.opacity.first),
                                      Image(size.width, 1, job.formats.src),
                                      paint({}, size, job.formats.dst, random)};
                       call.make_valid();
                       return call;
                     }};
  return joined("first-call", "a source of zeros at the lowest opacity, before any other call", 0,
                {zeros});
}

}  // namespace pixoracle
