#include "oracle/inputs/scale_cases.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "oracle/inputs/contents.h"
#include "oracle/inputs/zoom_cases.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

using SizePair = std::pair<Size, Size>;

Size along(bool vertical, int length, int breadth) {
  return vertical ? Size{breadth, length} : Size{length, breadth};
}

// As `level` takes every value, so does each channel, and they differ.
Pixel spread(std::size_t level, bool opaque) {
  return {to_byte(level), to_byte(level + 85), to_byte(level + 170),
          opaque ? to_byte(255) : to_byte(level + 43)};
}

// The claims of a set speak of whole images at the zoom that their sizes give.
bool sees_whole_images(const Scale& how) {
  const bool unseen = how.blend != ScaleBlend::src && how.opacity == 0;
  return !how.zoom && !unseen && !is_translated(how) && !how.rect &&
         info_of(how.edge).has(kFiltersTheRim);
}

// Line n reads n 0 n 1 ... n 255, so the 256 lines hold every ordered pair side by side. A zoom of
// p/q repeats its phases every q pixels, so the lines are moved along by 0 to q - 1.
CaseSet pair_cases(const Job& job, const Settings& settings) {
  std::vector<Fraction> zooms{{1, 2}, {2, 1}};
  if (settings.effort != Effort::quick)
    zooms.insert(zooms.end(), {{2, 3}, {3, 2}, {3, 1}, {4, 1}, {5, 4}});
  if (settings.effort == Effort::max) zooms.insert(zooms.end(), {{1, 3}, {7, 5}, {8, 1}, {16, 1}});
  std::vector<std::pair<Fraction, int>> shifts;
  std::string names;
  double pixels = 0;
  for (const Fraction& zoom : zooms) {
    for (int shift = 0; shift < zoom.denominator; ++shift) shifts.emplace_back(zoom, shift);
    names += fmt::format(" {}", to_text(zoom));
    pixels += 4.0 * 512 * 256 * zoom.numerator;
  }
  const auto make = [&job, shifts](std::size_t index, Random& random) {
    const auto [zoom, shift] = shifts[index / 4];
    const bool vertical = index % 2 == 1;
    const int ends =
        (zoom.numerator > zoom.denominator ? when_enlarging(*job.how.scale()) : *job.how.scale())
                    .align == Align::ends
            ? 1
            : 0;
    const int periods = 512 / zoom.denominator + 2;
    const Size size = along(vertical, periods * zoom.denominator + ends, 256);
    Image src(size.width, size.height, job.formats.src);
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) {
        const int place = (vertical ? y : x) - shift + 512;
        const int level = place % 2 == 0 ? (vertical ? x : y) : place / 2;
        src.set(x, y, spread(static_cast<std::size_t>(level), index % 4 < 2));
      }
    }
    return case_for(job, std::move(src), along(vertical, periods * zoom.numerator + ends, 256),
                    random);
  };
  return {"pairs",
          "every pair of neighbouring levels at every phase, on each axis, at zooms" + names,
          sees_whole_images(*job.how.scale()),
          4 * shifts.size(),
          pixels,
          make};
}

CaseSet length_cases(const Job& job, const Settings& settings) {
  const std::size_t longest = settings.by_effort(32U, 256U, 512U);
  const auto make = [&job, longest](std::size_t index, Random& random) {
    const bool vertical = index % 2 == 1;
    const int from = static_cast<int>(index / 2 / longest) + 1;
    const int to = static_cast<int>(index / 2 % longest) + 1;
    return case_for(job, draw(Content::noise, along(vertical, from, 1), job.formats.src, random),
                    along(vertical, to, 1), random);
  };
  const std::size_t count = 2 * longest * longest;
  return {"lengths",
          fmt::format("every pair of lengths up to {} on each axis, with noise", longest),
          sees_whole_images(*job.how.scale()),
          count,
          2.0 * static_cast<double>(count * longest),
          make};
}

CaseSet constant_cases(const Job& job) {
  static constexpr std::array<SizePair, 3> kSizes{
      {{{5, 4}, {13, 7}}, {{10, 10}, {3, 3}}, {{3, 3}, {1, 1}}}};
  const auto make = [&job](std::size_t index, Random& random) {
    const auto [from, to] = kSizes[index / 512];
    Image src(from.width, from.height, job.formats.src);
    for (int i = 0; i < from.pixels(); ++i)
      src.set(i % from.width, i / from.width, spread(index % 256, index % 512 < 256));
    return case_for(job, std::move(src), to, random);
  };
  return {"constants",
          "all 256 flat levels, opaque and not, at three pairs of sizes",
          sees_whole_images(*job.how.scale()),
          512 * kSizes.size(),
          2e5,
          make};
}

CaseSet impulse_cases(const Job& job) {
  static constexpr Size kFrom{9, 8};
  static constexpr std::array<Size, 4> kSizes{{{9, 8}, {23, 19}, {4, 3}, {16, 5}}};
  constexpr auto kPlaces = static_cast<std::size_t>(kFrom.width) * kFrom.height;
  const auto make = [&job](std::size_t index, Random& random) {
    Image src(kFrom.width, kFrom.height, job.formats.src);
    // Bright on dark, dark on bright, and on grey, where negative lobes are not clamped away.
    for (int i = 0; i < kFrom.width * kFrom.height; ++i) {
      const bool lit = static_cast<std::size_t>(i) == index % kPlaces;
      src.set(i % kFrom.width, i / kFrom.width,
              lit ? Pixel{255, 0, 255, 255} : Pixel{0, 255, 100, 255});
    }
    return case_for(job, std::move(src), kSizes[index / kPlaces], random);
  };
  return {"impulses",
          "one lit pixel at every place of 9x8, to four sizes",
          sees_whole_images(*job.how.scale()),
          kPlaces * kSizes.size(),
          1e5,
          make};
}

// The first few are lengths at which fixed-point steps and weights are known to break.
CaseSet ratio_cases(const Job& job, std::size_t samples) {
  static constexpr std::array<std::pair<int, int>, 6> kKnown{
      {{1000, 613}, {1, 257}, {11, 281}, {341, 170}, {800, 1024}, {4000, 40}}};
  const auto make = [&job](std::size_t index, Random& random) {
    const bool vertical = index % 2 == 1;
    const auto [from, to] = index / 2 < kKnown.size()
                                ? kKnown[index / 2]
                                : std::pair{random.between(1, 4000), random.between(1, 4000)};
    return case_for(job,
                    draw(Content::opaque_noise, along(vertical, from, 1), job.formats.src, random),
                    along(vertical, to, 1), random);
  };
  const std::size_t count = 2 * kKnown.size() + samples;
  return {"ratios",
          "single rows and columns of up to 4,000 pixels",
          false,
          count,
          4000.0 * static_cast<double>(count),
          make};
}

CaseSet image_cases(const Job& job, std::size_t rounds) {
  const auto make = [&job](std::size_t index, Random& random) {
    const auto content = static_cast<Content>(index % kContents);
    Size to = job.size.value_or(Size{random.between(8, 128), random.between(8, 96)});
    Size from{random.between(1, 160), random.between(1, 120)};
    if (has_ties(content)) {
      // An even reduction mixes evenly. One axis at any ratio keeps the ties and hides them in a
      // large denominator.
      if (!job.size) to = {random.between(8, 40), random.between(4, 16)};
      const int factor = 2 * random.between(1, 2);
      const int kind = random.below(4);
      if (!job.size)
        from = {kind == 1 ? from.width : factor * to.width,
                kind == 2 ? from.height : factor * to.height};
    }
    return case_for(job, draw(content, job.from.value_or(from), job.formats.src, random), to,
                    random);
  };
  const std::size_t count = rounds * kContents;
  const double pixels = static_cast<double>(job.size.value_or(Size{100, 100}).pixels());
  return {"images",
          "noise, steps, checkers, low alpha, ties and near ties",
          false,
          count,
          pixels * static_cast<double>(count),
          make,
          usual_placement,
          false,
          true};
}

// Each width comes flush against either guard, and then at each byte offset.
CaseSet width_cases(const Job& job, const Settings& settings) {
  static constexpr std::size_t kWidths = 68;  // past four of the widest vectors
  const std::size_t offsets = settings.effort == Effort::quick ? 4 : 64;
  const std::size_t each = 4 + offsets;
  const auto make = [&job, each](std::size_t index, Random& random) {
    const int width = static_cast<int>(index / each) + 1;
    const Size other{random.between(1, 2 * width), random.between(1, 3)};
    const bool source_has_it = index % each < 2;
    const Size fixed{width, random.between(1, 3)};
    return case_for(job,
                    draw(Content::noise, source_has_it ? fixed : other, job.formats.src, random),
                    source_has_it ? other : fixed, random);
  };
  CaseSet set{"layout",
              fmt::format("every width up to {} against guard pages, and at {} byte offsets each",
                          kWidths, offsets),
              false,
              kWidths * each,
              200.0 * static_cast<double>(kWidths * each),
              make};
  set.place = [each, offsets](std::size_t index) -> Placement {
    const auto variant = static_cast<int>(index % each);
    const auto width = static_cast<int>(index / each);
    if (variant < 4)
      return {.guard_before = variant % 2 == 1,
              .src_gap = width % 5,
              .dst_gap = width % 3,
              .read_only_source = true};
    const int offset = (width * static_cast<int>(offsets) + variant) % 64;
    return at_offset(offset, width);
  };
  return set;
}

CaseSet wide_cases(const Job& job, const Settings& settings) {
  static constexpr std::array<std::pair<int, int>, 5> kLengths{
      {{70'000, 70'000}, {33'001, 300}, {300, 33'001}, {66'003, 40'001}, {40'001, 66'003}}};
  const auto make = [&job](std::size_t index, Random& random) {
    const bool vertical = index >= kLengths.size();
    const auto [from, to] = kLengths[index % kLengths.size()];
    return case_for(job,
                    draw(Content::opaque_noise, along(vertical, from, 1), job.formats.src, random),
                    along(vertical, to, 1), random);
  };
  const std::size_t count = settings.effort == Effort::quick ? 3 : 2 * kLengths.size();
  return {"wide", "lines past 32,767 and 65,535 pixels", false,
          count,  2e5 * static_cast<double>(count),      make};
}

}  // namespace

OwnedCall case_for(const Job& job, Image src, Size size, Random& random) {
  OwnedCall call{job.how, std::move(src), draw(Content::noise, size, job.formats.dst, random)};
  call.make_valid();
  return call;
}

std::vector<CaseSet> case_sets(const Job& job, const Settings& settings) {
  const std::size_t rounds = settings.by_effort(2U, 12U, 120U);
  if (job.size || job.from) return {image_cases(job, settings.effort == Effort::max ? 10 : 1)};
  if (job.subject->is_the_judge) {
    CaseSet few = option_cases(job, 4);
    few.name = "rationals";
    few.covers = "small seeded images with any options, judged in rationals alone";
    few.count = std::min(few.count, 20 * rounds);
    few.other_options = false;
    return {few};
  }
  const int longest = settings.effort == Effort::quick ? 12 : 24;
  const std::optional<CaseSet> newer = newer_option_cases(job, longest);
  if (job.is_brief) {
    std::vector<CaseSet> sets{image_cases(job, 1)};
    if (newer) sets.push_back(*newer);
    return sets;
  }
  std::vector<CaseSet> sets{pair_cases(job, settings),    length_cases(job, settings),
                            constant_cases(job),          impulse_cases(job),
                            ratio_cases(job, 8 * rounds), image_cases(job, rounds),
                            wide_cases(job, settings)};
  if (!job.other_formats.empty() || !job.open_options.empty()) {
    sets.push_back(option_cases(job, longest));
  }

  if (job.subject->is_guarded) sets.push_back(width_cases(job, settings));
  // A set's place is part of its seed, so new ones go last.
  for (CaseSet& set : zoom_case_sets(job, settings)) sets.push_back(std::move(set));
  if (newer) sets.push_back(*newer);
  return sets;
}

}  // namespace pixoracle
