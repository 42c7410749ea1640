#include "oracle/inputs/zoom_cases.h"

#include "oracle/inputs/contents.h"
#include "oracle/inputs/looks.h"

namespace pixoracle {
namespace {

// White makes the largest sums. Opaque images and patches may each have a path of their own.
enum Filling : std::uint8_t { kNoise, kWhite, kDither, kOpaqueNoise, kPatches, kFlat, kFillings };

struct Sizes {
  Size from;
  Size to;
  Filling filling;
};

// A checker of two bright neighbouring levels. Its mean over any block is as near to a tie as that
// block allows, where a reciprocal that is too short shows. A few odd pixels do that for even
// blocks.
Image dither(Size size, Format format, Random& random) {
  Pixel low = grey(0);
  for (std::size_t i = 0; i < kAlpha; ++i) low[i] = to_byte(random.between(232, 254));
  return drawn(size.width, size.height, format, [&](int x, int y) {
    const bool is_odd = 2 * x > size.width && random.below(128) == 0;
    const int more = (x + y + (is_odd ? 1 : 0)) % 2;
    return Pixel{to_byte(low[0] + more), to_byte(low[1] + more), to_byte(low[2] + more), 255};
  });
}

Image fill(Filling filling, Size size, Format format, Random& random) {
  using Colours = Look::Colours;
  using Alphas = Look::Alphas;
  if (filling == kPatches) return paint_patches(size, format, random);
  if (filling == kDither) return dither(size, format, random);
  if (filling == kWhite || filling == kFlat) {
    const Look look = filling == kWhite ? Look{Colours::white, Alphas::opaque}
                                        : Look{Colours::one_colour, Alphas::one_alpha};
    return filled(size.width, size.height, format, paint(look, {}, format, random).at(0, 0));
  }
  return filling == kNoise ? paint({}, size, format, random)
                           : draw(Content::opaque_noise, size, format, random);
}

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

OwnedCall call_for(const Job& job, const Sizes& sizes, Random& random) {
  Image src = fill(sizes.filling, sizes.from, job.formats.src, random);
  return call_for(
      job, std::move(src),
      fill(sizes.filling == kPatches ? kPatches : kNoise, sizes.to, job.formats.dst, random),
      random);
}

// The output is at least `least`, and exactly that zoom of the source.
Sizes at_zoom(const Job& job, FractionXY zoom, Size least, Filling filling) {
  const int ends = job.how.scale()->align == Align::ends ? 1 : 0;
  int across = std::max((least.width + zoom.x.numerator - 1) / zoom.x.numerator, 3);
  for (int tries = 0;
       tries < 64 && (across * zoom.x.numerator + ends) % job.subject->width_multiple != 0; ++tries)
    ++across;
  const int down = std::max((least.height + zoom.y.numerator - 1) / zoom.y.numerator, 2);
  return {{across * zoom.x.denominator + ends, down * zoom.y.denominator + ends},
          {across * zoom.x.numerator + ends, down * zoom.y.numerator + ends},
          filling};
}

Family at_zooms(const Job& job, const std::vector<FractionXY>& zooms, std::size_t variants) {
  return {zooms.size() * variants, [&job, zooms, variants](std::size_t index, Random& random) {
            const FractionXY& zoom = zooms[index / variants];
            // Past one vector of 64 pixels with a tail, unless that makes the source large.
            const int shrink =
                zoom.x.denominator * zoom.y.denominator / (zoom.x.numerator * zoom.y.numerator);
            const Size least{shrink > 1024 ? random.between(3, 5)
                             : shrink > 64 ? random.between(17, 23)
                                           : random.between(65, 79),
                             random.between(2, shrink > 64 ? 3 : 6)};
            return call_for(
                job, at_zoom(job, zoom, least, static_cast<Filling>(index % variants % kFillings)),
                random);
          }};
}

CaseSet factor_cases(const Job& job, const Settings& settings) {
  std::vector<Fraction> factors{{1, 1}};
  for (const int factor : {2, 3, 4, 5, 6, 7, 8, 16, 32})
    factors.insert(factors.end(), {{factor, 1}, {1, factor}});
  std::vector<FractionXY> zooms;
  std::vector<FractionXY> same_on_both;
  for (const Fraction& x : factors) {
    same_on_both.push_back({x, x});
    for (const Fraction& y : factors) zooms.push_back({x, y});
  }
  std::vector<FractionXY> thumbnails;
  for (int factor = 9; factor < 32; ++factor) thumbnails.push_back({{1, factor}, {1, factor}});
  for (const int factor : {48, 64, 100, 128}) thumbnails.push_back({{1, factor}, {1, factor}});
  return joined("factors", "every pair of whole factors up to 8, and 16 and 32, up and down",
                settings.by_effort(4e6, 1e7, 5e7),
                {at_zooms(job, zooms, settings.by_effort(2U, 6U, 24U)),
                 at_zooms(job, same_on_both, settings.by_effort(6U, 18U, 72U)),
                 at_zooms(job, thumbnails, settings.by_effort(1U, 3U, 12U))});
}

// A test for a whole factor may drop a remainder, and may ask for a least size.
Family beside_whole_factors(const Job& job, std::size_t variants) {
  static constexpr std::array<Fraction, 7> kZooms{
      {{1, 1}, {1, 2}, {2, 1}, {1, 3}, {3, 1}, {1, 4}, {4, 1}}};
  static constexpr std::array<Size, 7> kMore{
      {{1, 1}, {0, 0}, {1, 0}, {0, 1}, {-1, -1}, {-1, 0}, {0, -1}}};
  return {kZooms.size() * variants, [&job](std::size_t index, Random& random) {
            const Fraction zoom = kZooms[index % kZooms.size()];
            const Size more = kMore[index / kZooms.size() % kMore.size()];
            Sizes sizes = at_zoom(job, {zoom, zoom},
                                  {random.between(65, 79), random.between(65, 70)}, kNoise);
            Size& larger = zoom.numerator > 1 ? sizes.to : sizes.from;
            larger = {larger.width + more.width, larger.height + more.height};
            sizes.to.width = job.subject->width_from(sizes.to.width);
            return call_for(job, sizes, random);
          }};
}

// The two zooms then differ by a rounding, and a kernel may take them for one.
Family keeping_the_aspect(const Job& job, std::size_t count) {
  return {count, [&job](std::size_t /*index*/, Random& random) {
            const Size from{random.between(200, 500), random.between(150, 350)};
            const int width = job.subject->width_from(random.between(100, 400));
            const int height = (2 * width * from.height / from.width + 1) / 2;
            return call_for(job, {from, {width, height}, kNoise}, random);
          }};
}

CaseSet fraction_cases(const Job& job, const Settings& settings) {
  constexpr std::array<Fraction, 18> kCommon{{{2, 3},
                                              {3, 4},
                                              {4, 5},
                                              {5, 6},
                                              {2, 5},
                                              {3, 5},
                                              {3, 8},
                                              {5, 8},
                                              {7, 8},
                                              {4, 7},
                                              {4, 9},
                                              {8, 9},
                                              {9, 10},
                                              {9, 16},
                                              {8, 15},
                                              {15, 16},
                                              {1, 10},
                                              {1, 12}}};
  std::vector<FractionXY> same_on_both;
  std::vector<FractionXY> mixed;
  for (const auto& [top, bottom] : kCommon) {
    for (const Fraction zoom : {Fraction{top, bottom}, Fraction{bottom, top}}) {
      same_on_both.push_back({zoom, zoom});
      for (const Fraction other : {Fraction{1, 1}, Fraction{1, 2}, Fraction{2, 1}})
        mixed.insert(mixed.end(), {{zoom, other}, {other, zoom}});
    }
  }
  return joined("fractions",
                "common zooms such as 2/3, 3/4 and 3/8 and their inverses, on both axes and on one",
                settings.by_effort(1e6, 4e6, 2e7),
                {at_zooms(job, same_on_both, settings.by_effort(6U, 12U, 60U)),
                 at_zooms(job, mixed, settings.by_effort(1U, 6U, 24U)),
                 beside_whole_factors(job, settings.by_effort(2U, 7U, 28U)),
                 keeping_the_aspect(job, settings.by_effort(1U, 6U, 40U))});
}

// A scan that finds a whole image opaque, clear, grey or flat may miss its first or last line.
Family odd_pixel_at_the_rim(const Job& job, std::size_t rounds) {
  constexpr std::size_t kPlaces = 9;
  return {rounds * kPlaces * kRuns.size(), [&job](std::size_t index, Random& random) {
            const Size from{random.between(33, 47), random.between(33, 39)};
            const Size to{job.subject->width_from(from.width + random.below(24)),
                          from.height + random.below(24)};
            Image src = paint(kRuns[index / kPlaces % kRuns.size()], from, job.formats.src, random);
            const int x = static_cast<int>(index % 3) * (from.width - 1) / 2;
            const int y = static_cast<int>(index / 3 % 3) * (from.height - 1) / 2;
            Pixel pixel = src.at(x, y);
            for (std::uint8_t& level : pixel) level ^= to_byte(random.between(64, 191));
            src.set(x, y, pixel);
            return call_for(job, std::move(src), paint({}, to, job.formats.dst, random), random);
          }};
}

CaseSet content_cases(const Job& job, const Settings& settings) {
  const auto any_sizes = [&job](Random& random) -> Sizes {
    constexpr std::array<Fraction, 3> kZooms{{{1, 1}, {1, 2}, {2, 1}}};
    const std::size_t kind = random.next() % (2 * kZooms.size());
    if (kind < kZooms.size())
      return at_zoom(job, {kZooms[kind], kZooms[kind]}, {random.between(65, 79), 6}, kPatches);
    return {{random.between(20, 150), random.between(3, 20)},
            {job.subject->width_from(random.between(20, 100)), random.between(3, 16)},
            kPatches};
  };
  const std::size_t rounds = settings.by_effort(2U, 12U, 60U);
  const Family looks{
      rounds * Look::kCount, [&job, any_sizes](std::size_t index, Random& random) {
        const auto [from, to, filling] = any_sizes(random);
        Image src = paint(Look::numbered(index), from, job.formats.src, random);
        // One odd pixel, or a repeated row, misleads a test for flat areas or a cache of rows.
        const int kind = random.below(4);
        const int x = random.below(2) == 0 ? from.width - 1 : random.below(from.width);
        const int y = random.between(1, from.height - 1);
        if (kind >= 2) std::copy_n(src.bytes_at(0, y - 1), src.view().stride, src.bytes_at(0, y));
        if (kind % 2 == 1) src.bytes_at(x, y)[random.below(info_of(src.format()).bytes)] ^= 0x55;
        const Look below = Look::numbered(random.next() % Look::kCount);
        return call_for(job, std::move(src), paint(below, to, job.formats.dst, random), random);
      }};
  const Family patches{rounds * 30, [&job, any_sizes](std::size_t /*index*/, Random& random) {
                         return call_for(job, any_sizes(random), random);
                       }};
  return joined("content", "flat, grey, clear and opaque areas, repeated rows, and one odd pixel",
                3e5 * static_cast<double>(rounds),
                {looks, patches, odd_pixel_at_the_rim(job, settings.by_effort(1U, 2U, 8U))});
}

CaseSet large_cases(const Job& job, const Settings& settings) {
  std::vector<Sizes> all{{{263, 257}, {1, 1}, kWhite},
                         {{509, 503}, {7, 5}, kFlat},
                         {{1023, 767}, {200, 150}, kWhite},
                         {{1024, 1024}, {16, 16}, kWhite},
                         {{211, 157}, {641, 479}, kWhite},
                         {{641, 479}, {331, 251}, kOpaqueNoise},
                         {{5003, 5}, {4099, 7}, kNoise},
                         {{2053, 7}, {8209, 5}, kPatches},
                         {{33'001, 4}, {16'411, 3}, kOpaqueNoise},
                         {{5, 4099}, {7, 2053}, kNoise},
                         {{8200, 6}, {4100, 3}, kNoise},
                         {{2051, 3}, {4102, 6}, kNoise},
                         {{800, 525}, {1931, 1087}, kOpaqueNoise}};
  if (settings.effort != Effort::quick) {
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
                           {{2, 3}, {1021, 1031}, kNoise}});
  }
  if (settings.effort == Effort::max)
    all.insert(all.end(), {{{4099, 4111}, {1, 1}, kWhite},
                           {{1920, 1080}, {3840, 2160}, kNoise},
                           {{3840, 2160}, {1920, 1080}, kNoise}});
  // Smaller ones come first, so that a timeout on one leaves out no smaller one.
  const auto pixels_of = [](const Sizes& sizes) { return sizes.from.pixels() + sizes.to.pixels(); };
  std::ranges::stable_sort(all, {}, pixels_of);
  double pixels = 0;
  for (Sizes& sizes : all) {
    sizes.to.width = job.subject->width_from(sizes.to.width);
    pixels += static_cast<double>(pixels_of(sizes));
  }
  return joined(
      "large",
      "flat and white images at coprime sizes, wide ones of several rows, and 2 megapixels", pixels,
      {{all.size(), [&job, all](std::size_t index, Random& random) {
          return call_for(job, all[index], random);
        }}});
}

}  // namespace

std::vector<CaseSet> zoom_case_sets(const Job& job, const Settings& settings) {
  return {factor_cases(job, settings), fraction_cases(job, settings), content_cases(job, settings),
          large_cases(job, settings)};
}

}  // namespace pixoracle
