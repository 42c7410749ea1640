#include "oracle/inputs/vectors.h"

#include <bit>

#include <fmt/core.h>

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

}  // namespace

Vectors blend_vectors(const BlendDomain& blend) {
  const OpInfo& op = info_of(blend.op);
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
  return {std::move(src), op.reads_destination() ? std::optional(std::move(dst)) : std::nullopt,
          covers};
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
