#include "oracle/inputs/zoom_cases.h"

#include "oracle/inputs/contents.h"
#include "oracle/inputs/looks.h"

namespace pixoracle {
namespace {

// White makes the largest sums. Opaque images and patches may each have a path of their own.
enum Filling : std::uint8_t { kNoise, kWhite, kOpaqueNoise, kPatches, kFlat, kFillings };

struct Sizes {
  Size from;
  Size to;
  Filling filling;
};

Image fill(Filling filling, Size size, Format format, Random& random) {
  using Colours = Look::Colours;
  using Alphas = Look::Alphas;
  if (filling == kPatches) return paint_patches(size, format, random);
  if (filling == kWhite || filling == kFlat) {
    const Look look = filling == kWhite ? Look{Colours::white, Alphas::opaque}
                                        : Look{Colours::one_colour, Alphas::one_alpha};
    return filled(size.width, size.height, format, paint(look, {}, format, random).at(0, 0));
  }
  return draw(filling == kNoise ? Content::noise : Content::opaque_noise, size, format, random);
}

OwnedCall call_for(const Job& job, Image src, Image dst, Random& random) {
  // Packed rows, padded ones, and aligned ones each may have a path.
  const int kind = random.below(3);
  const Placement placement{.guard_before = kind == 0,
                            .src_gap = kind == 1 ? random.below(9) : 0,
                            .dst_gap = kind == 1 ? random.below(9) : 0};
  return with_stray_noise({job.how, std::move(src), std::move(dst), placement}, random);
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
            const bool is_steep =
                zoom.x.denominator * zoom.y.denominator > 64 * zoom.x.numerator * zoom.y.numerator;
            const Size least{is_steep ? random.between(17, 23) : random.between(65, 79),
                             random.between(2, is_steep ? 3 : 6)};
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
  return joined("factors", "every pair of whole factors up to 8, and 16 and 32, up and down",
                settings.by_effort(3e6, 1e7, 4e7),
                {at_zooms(job, zooms, settings.by_effort(2U, 5U, 20U)),
                 at_zooms(job, same_on_both, settings.by_effort(5U, 20U, 80U))});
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
                {at_zooms(job, same_on_both, settings.by_effort(5U, 15U, 60U)),
                 at_zooms(job, mixed, settings.by_effort(1U, 5U, 20U))});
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
                3e5 * static_cast<double>(rounds), {looks, patches});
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
