#include "oracle/inputs/vectors.h"

#include <bit>

#include <fmt/format.h>

#include "oracle/inputs/contents.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

// The nth of `count` levels, `step` apart, and two others that go through them all as well.
Pixel colours(int n, int count, int step, int alpha) {
  const auto level = [&](int channel) {
    return to_byte((n + channel * ((count + 2) / 3)) % count * step);
  };
  return {level(0), level(1), level(2), to_byte(alpha)};
}

// A solid colour is not opaque, so that every term shows.
constexpr Pixel kSolidColour{200, 90, 30, 220};

// For any blend: the tuples of its colours and then those of its alpha, or a seeded sample of
// either.
Vectors listed_vectors(const BlendDomain& blend) {
  constexpr std::size_t kMostTuples = 1 << 24;
  constexpr std::size_t kSampledTuples = 1 << 22;
  std::vector<std::pair<PixelLists, std::size_t>> parts;
  std::size_t total = 0;
  bool is_whole = true;
  const auto tuples_in = [](const PixelLists& lists) {
    return lists.sources.size() * lists.destinations.size() * lists.masks.size();
  };
  for (const std::size_t channel : {std::size_t{0}, kAlpha}) {
    if (channel == kAlpha ? !blend.judges_alpha() : !info_of(blend.formats.dst).has_colour())
      continue;
    PixelLists lists(blend, blend.inputs(channel));
    if (blend.how.is_solid)
      lists.sources = {
          converted(filled(1, 1, Format::rgba, kSolidColour).view(), blend.formats.src).at(0, 0)};
    // The colours have first call on the room.
    const bool fits = tuples_in(lists) <= (parts.empty() ? kMostTuples : kSampledTuples);
    if (parts.empty()) is_whole = fits;
    const std::size_t count = fits ? tuples_in(lists) : kSampledTuples;
    total += count;
    parts.emplace_back(std::move(lists), count);
  }
  const int width = 1 << (std::bit_width(total - 1) + 1) / 2;
  const auto height = static_cast<int>((total - 1) / static_cast<std::size_t>(width)) + 1;
  OwnedCall call{blend.how, Image(width, height, blend.formats.src),
                 Image(width, height, blend.formats.dst)};
  call.mask = Image(width, height, blend.how.mask_format(blend.formats.src));
  Random random(0, 0);
  for (int at = 0; at < width * height; ++at) {
    std::size_t number = static_cast<std::size_t>(at) % total;
    const bool is_second = number >= parts[0].second;
    const auto& [lists, count] = parts[is_second ? 1 : 0];
    number = count < tuples_in(lists) ? random.next() : number - (is_second ? parts[0].second : 0);
    for (const auto& [image, list] : {std::pair(&call.dst, &lists.destinations),
                                      {&*call.mask, &lists.masks},
                                      {&call.src, &lists.sources}}) {
      image->set(at % width, at / width, (*list)[number % list->size()]);
      number /= list->size();
    }
  }
  call.make_valid();
  const std::string inputs =
      fmt::format("{} inputs of a channel{}", with_commas(tuples_in(parts[0].first)),
                  blend.how.is_solid ? ", for one solid colour" : "");
  return {std::move(call.src),
          blend.how.reads_destination() ? std::optional(std::move(call.dst)) : std::nullopt,
          is_whole ? "all " + inputs
                   : fmt::format("a sample of {} of the {}", with_commas(kSampledTuples), inputs),
          blend.how.has_mask() ? std::move(call.mask) : std::nullopt};
}

}  // namespace

Vectors blend_vectors(const BlendDomain& blend) {
  if (!blend.is_of_version_1()) return listed_vectors(blend);
  const OpInfo& op = blend.op();
  const std::uint64_t domain = domain_size(blend);
  const bool is_grid = domain > 1U << 24;
  const int step = is_grid ? 17 : 1;
  const auto levels_of = [&](Input input) {
    return (op.colour_inputs & input) != 0 ? blend.levels_of(input) : Levels{};
  };
  const auto count_at = [&](Input colour, int alpha) {
    return (op.colour_inputs & colour) != 0 ? top_colour(blend, colour, alpha) / step + 1 : 1;
  };
  std::uint64_t tuples = 0;
  for (int sa = levels_of(kSa).first; sa < 256; ++sa) {
    for (int da = levels_of(kDa).first; da < 256; ++da)
      tuples += static_cast<std::uint64_t>(count_at(kS, sa) * count_at(kD, da));
  }
  const int width = 1 << (std::bit_width(tuples - 1) + 1) / 2;
  const auto height = static_cast<int>((tuples - 1) / static_cast<std::uint64_t>(width)) + 1;
  Image src(width, height, blend.formats.src);
  Image dst(width, height, blend.formats.dst);

  int at = 0;
  for (int sa = levels_of(kSa).first; sa < 256; ++sa) {
    const int s_count = count_at(kS, sa);
    for (int da = levels_of(kDa).first; da < 256; ++da) {
      const int d_count = count_at(kD, da);
      for (int pair = 0; pair < s_count * d_count; ++pair, ++at) {
        const int s = pair / d_count;
        const int d = pair % d_count;
        // An alpha that only the result's alpha depends on follows a colour, and so meets every
        // pair.
        const bool da_is_free =
            (op.colour_inputs & kDa) == 0 && op.alpha_inputs != 0 && (op.premultiplied & kD) == 0;
        src.set(at % width, at / width,
                colours(s, s_count, step, (op.colour_inputs & kSa) != 0 ? sa : 255 - s));
        dst.set(at % width, at / width, colours(d, d_count, step, da_is_free ? 255 - d : da));
      }
    }
  }
  // The last row is filled up with clear pixels on opaque black.
  for (; at < width * height; ++at) dst.set(at % width, at / width, {0, 0, 0, 255});

  const std::string covers =
      is_grid ? fmt::format(
                    "a grid of the {} inputs of a colour: every pair of alphas, with colours at "
                    "every 17th level",
                    with_commas(domain))
              : fmt::format("all {} inputs of a colour, on each channel", with_commas(domain));
  return {std::move(src),
          blend.how.reads_destination() ? std::optional(std::move(dst)) : std::nullopt, covers};
}

Vectors scale_vectors(Format format, bool premultiplied, std::uint64_t seed) {
  constexpr Size kPanel{96, 96};
  constexpr int kAcross = 4;
  Image src(kAcross * kPanel.width, kAcross * kPanel.height, format);
  Random random(seed, 0);
  for (int panel = 0; panel < kAcross * kAcross; ++panel) {
    const Image drawn = draw(static_cast<Content>(panel % kContents), kPanel, format, random);
    for (int i = 0; i < kPanel.pixels(); ++i) {
      const int x = i % kPanel.width;
      const int y = i / kPanel.width;
      src.set(panel % kAcross * kPanel.width + x, panel / kAcross * kPanel.height + y,
              drawn.at(x, y));
    }
  }
  if (premultiplied) limit_colours_to_alpha(src);
  return {std::move(src), std::nullopt,
          "a sample: noise, steps, checkers, low alpha, ties and near ties"};
}

}  // namespace pixoracle
