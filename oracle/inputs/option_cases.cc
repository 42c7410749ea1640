// Small cases that cover the options pairwise.
#include <array>
#include <limits>

#include "oracle/inputs/contents.h"
#include "oracle/inputs/scale_cases.h"

namespace pixoracle {
namespace {

enum Factor : std::uint8_t {
  kSrcFormat,
  kDstFormat,
  kAlign,
  kEdge,
  kAlphaMode,
  kBlend,
  kOpacity,
  kGeometry,
  kRect,
  kParameter,
  kContent,
  // The factors of version 1 end here.
  kLight,
  kEnlargeFilter,
  kEnlargeAlign,
  kAntialias,
  kFactors
};

using Choices = std::array<int, kFactors>;

constexpr std::array kNewerFormats{Format::rgba, Format::xrgb, Format::xbgr,
                                   Format::ya8,  Format::a8,   Format::gray};

// How many each factor has, for a kernel of this version. The last blend is `over` with a checker.
Choices count_choices(int version) {
  const auto count = [&]<class Enum>(Enum) {
    return static_cast<int>(values_of<Enum>(version).size());
  };
  const auto formats = static_cast<int>(values_of<Format>(1).size());
  return {formats,
          formats,
          count(Align{}),
          count(Edge{}),
          count(AlphaMode{}),
          count(ScaleBlend{}) + 1,
          /*opacities*/ 4,
          /*geometries*/ 5,
          /*rect or none*/ 2,
          /*parameters*/ 3,
          kContents};
}

// Those of the newer part, which has each edge, and a few formats that the other lacks. The first
// choice for enlarging is none.
Choices count_newer_choices(int version) {
  Choices counts = count_choices(version);
  counts[kSrcFormat] = counts[kDstFormat] = kNewerFormats.size();
  counts[kLight] = counts[kAntialias] = 2;
  counts[kEnlargeFilter] = 1 + static_cast<int>(values_of<Filter>(version).size());
  counts[kEnlargeAlign] = 1 + counts[kAlign];
  return counts;
}

struct Pinned {
  std::size_t factor;
  int choice;
};
using PinnedPair = std::array<Pinned, 2>;

// One case for each pair of choices; its other factors are drawn at random.
std::vector<PinnedPair> all_pairs(const Choices& counts) {
  std::vector<PinnedPair> pairs;
  for (std::size_t first = 0; first < kFactors; ++first) {
    for (std::size_t second = first + 1; second < kFactors; ++second) {
      for (int both = 0; both < counts[first] * counts[second]; ++both) {
        pairs.push_back({{{first, both % counts[first]}, {second, both / counts[first]}}});
      }
    }
  }
  Random(0, 0).shuffle(pairs);
  return pairs;
}

class CaseMaker {
 public:
  CaseMaker(const Job& job, const Choices& counts, const PinnedPair& pinned, Random& random)
      : job_(job), how_(*job.how.scale()), pinned_(pinned), random_(random), counts_(counts) {
    for (std::size_t factor = 0; factor < kFactors && counts[factor] > 0; ++factor)
      choices_[factor] = random.below(counts[factor]);
    for (const auto& [factor, choice] : pinned) choices_[factor] = choice;
  }

  OwnedCall make(int longest) {
    const FormatPair formats = is_newer() ? choose_newer_formats() : choose_formats();
    const auto any_size = [&] {
      return Size{random_.between(1, longest), random_.between(1, longest / 2)};
    };
    Size from = any_size();
    const Size to = any_size();
    const auto content = static_cast<Content>(choices_[kContent]);
    if (has_ties(content)) from = {2 * to.width, 2 * to.height};

    Scale how = how_;
    if (is_open("edge")) how.edge = static_cast<Edge>(choices_[kEdge]);
    if (is_open("edge"))
      how.padding = {random_.below(4), random_.below(3), random_.below(4), random_.below(3)};
    if (is_open("alpha")) how.alpha = static_cast<AlphaMode>(choices_[kAlphaMode]);
    if (is_open("rect") && choices_[kRect] == 1) {
      how.rect = {random_.between(-1, to.width - 1), random_.between(-1, to.height - 1),
                  random_.between(2, to.width + 1), random_.between(2, to.height + 1)};
    }
    choose_parameter(how);
    choose_blend(how, formats.dst);
    choose_geometry(how);
    if (is_newer()) choose_newer_options(how);
    OwnedCall scale{
        how, draw(content, from, formats.src, random_),
        draw(random_.below(2) == 0 ? Content::noise : Content::checkers, to, formats.dst, random_)};
    // A kernel that knows only premultiplied pixels is given no others.
    if (!job_.subject->takes.contains("alpha")) scale.make_valid();
    return scale;
  }

 private:
  [[nodiscard]] bool is_open(const char* option) const {
    return job_.open_options.contains(option);
  }
  [[nodiscard]] bool is_pinned(Factor factor) const {
    return pinned_[0].factor == factor || pinned_[1].factor == factor;
  }

  [[nodiscard]] bool is_newer() const { return counts_[kLight] > 0; }

  // Only a kernel that is open to all formats, and knows these, is given them.
  FormatPair choose_newer_formats() {
    const auto format = [&](Factor factor) {
      return kNewerFormats[static_cast<std::size_t>(choices_[factor])];
    };
    FormatPair pair{format(kSrcFormat), format(kDstFormat)};
    if (job_.other_formats.size() + 1 < all_format_pairs(1).size() || job_.subject->version < 2 ||
        how_.checker)
      return job_.formats;
    if (!pair.is_legal() || (pair.src == Format::ya8 && colour_count(pair.dst) == 3))
      pair.src = pair.dst = is_pinned(kSrcFormat) ? pair.src : pair.dst;
    return pair;
  }

  // What is not defined together is left as it was.
  void choose_newer_options(Scale& how) {
    if (is_open("antialias")) how.antialias = choices_[kAntialias] == 1;
    if (job_.has_open_parameter && choices_[kParameter] > 0) {
      const int bottom = choices_[kParameter] == 1 ? 4 : 1'000'003;
      for (Fraction* parameter : {&how.bc_b, &how.bc_c})
        *parameter = {random_.between(-3 * bottom, 3 * bottom), bottom + random_.below(2)};
    }
    const bool has_mipmaps = how.filter == Filter::trilinear;
    if (is_open("light") && choices_[kLight] == 1 && !has_mipmaps &&
        (how.blend == ScaleBlend::src || (is_open("blend") && !how_.checker))) {
      how.light = Light::linear;
      how.blend = ScaleBlend::src;
      how.checker.reset();
    }
    const auto filter = static_cast<Filter>(std::max(choices_[kEnlargeFilter] - 1, 0));
    if (is_open("enlarge_filter") && choices_[kEnlargeFilter] > 0 && !has_mipmaps &&
        filter != Filter::trilinear)
      how.enlarge_filter = EnlargeFilter{filter, {-3, 4}, 2, {1, 2}, {1, 4}};
    const auto align = static_cast<Align>(std::max(choices_[kEnlargeAlign] - 1, 0));
    if (is_open("enlarge_align") && choices_[kEnlargeAlign] > 0 &&
        (align != Align::ends || (!how.zoom && !is_translated(how))))
      how.enlarge_align = align;
  }

  // Of the pairs that are left open, the one that best fits the choices.
  FormatPair choose_formats() {
    const auto fit = [&](const FormatPair& pair) {
      const auto score = [&](Format format, Factor factor) {
        return static_cast<int>(format) == choices_[factor] ? (is_pinned(factor) ? 4 : 1) : 0;
      };
      const bool spoils_checker =
          info_of(pair.dst).is_grey() && how_.checker && !info_of(job_.formats.dst).is_grey();
      return spoils_checker ? -1 : score(pair.src, kSrcFormat) + score(pair.dst, kDstFormat);
    };
    FormatPair best = job_.formats;
    for (const FormatPair& pair : job_.other_formats) best = fit(pair) > fit(best) ? pair : best;
    return best;
  }

  void choose_parameter(Scale& how) {
    if (!job_.has_open_parameter || choices_[kParameter] == 0) return;
    const bool usual = choices_[kParameter] == 1;
    how.cubic_a = usual ? Fraction{-random_.between(3, 4), 4}
                        : Fraction{random_.between(-3'000'000, 3'000'000), 1'000'003};
    how.lanczos_lobes = usual ? 2 * random_.between(1, 2) : random_.between(1, 8);
  }

  void choose_blend(Scale& how, Format dst_format) {
    const int blend = choices_[kBlend];
    const bool on_checker = blend == counts_[kBlend] - 1;
    if (is_open("blend"))
      how.blend = on_checker || (blend == 0 && how.checker) ? ScaleBlend::over
                                                            : static_cast<ScaleBlend>(blend);
    if (is_open("checker") && on_checker && how.blend != ScaleBlend::src) {
      const auto colour = [&] {
        return static_cast<std::uint32_t>(info_of(dst_format).is_grey() ? random_.byte() * 0x010101
                                                                        : random_.below(1 << 24));
      };
      how.checker = {random_.between(1, 5),
                     {colour(), colour()},
                     random_.between(-20, 20),
                     random_.between(-20, 20)};
    }
    const std::array<int, 4> opacities{255, 0, 170, random_.between(1, 254)};
    if (is_open("opacity"))
      how.opacity = to_byte(opacities[static_cast<std::size_t>(choices_[kOpacity])]);
  }

  // The sizes' own ratio; a simple zoom; a simple zoom and translation; ones with huge terms; or a
  // translation so slight that it turns ties into values that double cannot tell from them.
  void choose_geometry(Scale& how) {
    const int geometry = choices_[kGeometry];
    if (is_open("align")) how.align = static_cast<Align>(choices_[kAlign]);
    const bool must_move = how.zoom || is_translated(how) ||
                           (geometry > 0 && is_pinned(kGeometry) && !is_pinned(kAlign));
    if (how.align == Align::ends && must_move && is_open("align")) how.align = Align::center;
    if (joins_ends(how) || geometry == 0) return;
    constexpr int kHuge = std::numeric_limits<int>::max();
    const auto zoom = [&]() -> Fraction {
      if (geometry == 3)
        return {random_.between(kHuge / 4, kHuge), random_.between(kHuge / 4, kHuge)};
      return {random_.between(1, 5), random_.between(1, 5)};
    };
    const auto shift = [&]() -> Fraction {
      if (geometry == 4) return {random_.between(-1, 1), random_.between(kHuge / 2, kHuge)};
      if (geometry == 3)
        return {random_.between(-kHuge / 2, kHuge / 2), random_.between(kHuge / 8, kHuge)};
      return {random_.between(-8, 8), random_.between(1, 4)};
    };
    if (is_open("zoom") && geometry < 4) how.zoom = {zoom(), zoom()};
    if (is_open("translate") && geometry > 1) how.translate = {shift(), shift()};
  }

  const Job& job_;
  const Scale& how_;
  PinnedPair pinned_;
  Random& random_;
  const Choices& counts_;
  Choices choices_{};
};

}  // namespace

CaseSet option_cases(const Job& job, int longest) {
  const Choices counts = count_choices(std::min(job.subject->version, 1));
  const std::vector<PinnedPair> pairs = all_pairs(counts);
  const auto make = [&job, longest, counts, pairs](std::size_t index, Random& random) {
    return CaseMaker(job, counts, pairs[index], random).make(longest);
  };
  return {"options",
          "every two choices of the options and formats that are left open",
          false,
          pairs.size(),
          static_cast<double>(pairs.size()) * longest * longest,
          make,
          usual_placement,
          true};
}

std::optional<CaseSet> newer_option_cases(const Job& job, int longest) {
  const auto is_open = [&](const char* option) { return job.open_options.contains(option); };
  if (!is_open("light") && !is_open("enlarge_filter") && !is_open("enlarge_align") &&
      !(job.has_open_parameter && job.how.scale()->filter == Filter::bc))
    return std::nullopt;
  const Choices counts = count_newer_choices(job.subject->version);
  std::vector<PinnedPair> pairs = all_pairs(counts);
  // Each case has many pairs by chance, so a sample comes near them all.
  pairs.resize(std::min<std::size_t>(pairs.size(), 32 * static_cast<std::size_t>(longest)));
  const auto make = [&job, longest, counts, pairs](std::size_t index, Random& random) {
    OwnedCall call = CaseMaker(job, counts, pairs[index], random).make(longest);
    call.placement = usual_placement(index);
    return call;
  };
  CaseSet set =
      joined("more-options",
             "a sample of the options with light, enlarging, repeating edges and newer formats",
             static_cast<double>(pairs.size()) * longest * longest, {{pairs.size(), make}});
  set.other_options = true;
  return set;
}

}  // namespace pixoracle
