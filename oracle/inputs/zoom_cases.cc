#include "oracle/inputs/zoom_cases.h"

#include <numeric>

#include "oracle/inputs/looks.h"
#include "oracle/inputs/second_calls.h"
#include "oracle/inputs/zoom_call.h"

namespace pixoracle {
namespace {

// The output is at least `least`, and exactly that zoom of the source.
Zoom at_zoom(const Job& job, FractionXY zoom, Size least, Filling filling) {
  const int ends = job.how.scale()->align == Align::ends ? 1 : 0;
  int across = std::max((least.width + zoom.x.numerator - 1) / zoom.x.numerator, 3);
  for (int tries = 0;
       tries < 64 && (across * zoom.x.numerator + ends) % job.subject->terms.width_multiple != 0;
       ++tries)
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
  // A sum along one axis alone passes 16 bits after 257 white pixels.
  std::vector<FractionXY> steep;
  for (const Fraction far : {Fraction{1, 260}, Fraction{1, 512}}) {
    for (const Fraction near : {Fraction{1, 1}, Fraction{1, 2}, Fraction{1, 3}})
      steep.insert(steep.end(), {{near, far}, {far, near}});
  }
  return joined("factors", "every pair of whole factors up to 8, and 16 and 32, up and down",
                settings.by_effort(4e6, 1e7, 5e7),
                {at_zooms(job, zooms, settings.by_effort(2U, 6U, 24U)),
                 at_zooms(job, same_on_both, settings.by_effort(6U, 18U, 72U)),
                 at_zooms(job, thumbnails, settings.by_effort(1U, 3U, 12U)),
                 at_zooms(job, steep, settings.by_effort(2U, 3U, 12U))});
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
            Zoom sizes = at_zoom(job, {zoom, zoom},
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
                 beside_whole_factors(job, settings.by_effort(7U, 7U, 28U)),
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

// A test whether narrow sums will do may be one off, and white then overflows them.
Family white_at_every_denominator(const Job& job) {
  constexpr std::size_t kLongest = 300;
  return {2 * kLongest, [&job](std::size_t index, Random& random) {
            const int from = static_cast<int>(index / 2) + 1;
            int to = from / 2 + 1;
            while (std::gcd(from, to) != 1) ++to;
            const int other = job.subject->width_from(2);
            return call_for(job,
                            index % 2 == 0
                                ? Zoom{{from, 2}, {job.subject->width_from(to), 2}, kWhite}
                                : Zoom{{other, from}, {other, to}, kWhite},
                            random);
          }};
}

// The mean of a checker with odd sides is as near to a tie as its area allows. A reciprocal that
// stands in for the division by that area gives out at some size, so each is a little larger.
Family means_beside_ties(const Job& job, std::size_t count) {
  return {count, [&job](std::size_t index, Random& random) {
            const int side = 17 + static_cast<int>(index) / 2 * 2;
            const Size from{side, side + static_cast<int>(index) % 2 * 2};
            Image src = paint_dither(from, job.formats.src, 0, random);
            return call_for(job, std::move(src),
                            paint({}, {job.subject->width_from(1), 1}, job.formats.dst, random),
                            random);
          }};
}

// A flag for a whole tile, such as "opaque", may forget the taps that reach into the next one.
Family whole_tiles(const Job& job, std::size_t sides) {
  constexpr std::array<std::size_t, 3> kFlagged{2, 1, 8};  // of kRuns: opaque, clear and flat
  return {sides * kFlagged.size(), [&job, kFlagged](std::size_t index, Random& random) {
            const int side = 16 << index / kFlagged.size();
            const Image tile = paint(kRuns[kFlagged[index % kFlagged.size()]], {side, side},
                                     job.formats.src, random);
            Image src = paint({}, {2 * side, 2 * side}, job.formats.src, random);
            for (int y = 0; y < 2 * side; ++y)
              std::copy_n(tile.view().row(y % side), tile.view().stride,
                          src.bytes_at(y / side * side, y));
            const Size to{job.subject->width_from(2 * side + 7), 2 * side + 5};
            return call_for(job, std::move(src), paint({}, to, job.formats.dst, random), random);
          }};
}

CaseSet content_cases(const Job& job, const Settings& settings) {
  const auto any_sizes = [&job](Random& random) -> Zoom {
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
  return joined(
      "content", "flat, grey, clear and opaque areas, repeated rows, and one odd pixel",
      3e5 * static_cast<double>(rounds),
      {looks, patches, odd_pixel_at_the_rim(job, settings.by_effort(1U, 2U, 8U)),
       white_at_every_denominator(job), means_beside_ties(job, settings.by_effort(20U, 130U, 500U)),
       whole_tiles(job, settings.by_effort(2U, 5U, 6U))});
}

}  // namespace

std::vector<CaseSet> zoom_case_sets(const Job& job, const Settings& settings) {
  std::vector<CaseSet> sets{factor_cases(job, settings), fraction_cases(job, settings),
                            content_cases(job, settings), large_cases(job, settings)};
  if (job.subject->is_external) sets.push_back(second_calls(job, settings));
  return sets;
}

}  // namespace pixoracle
