// Pixels as real pictures have them, which is what kernels take shortcuts for. A look is one rule
// for the colours and one for the alphas.
#pragma once

#include <array>

#include "oracle/support/image.h"
#include "oracle/support/random.h"

namespace pixoracle {

struct Look {
  enum class Colours : std::uint8_t {
    noise,
    black,
    white,
    one_colour,
    one_grey,
    one_primary,
    greys,
    one_channel_at_an_end,
    dark,
    bright,
    gradient,
    two_in_turn,
  };
  enum class Alphas : std::uint8_t {
    noise,
    clear,
    opaque,
    one_alpha,
    one_beside_an_end,
    nearly_opaque,
    nearly_clear,
    clear_or_opaque,
    as_red,
    gradient,
  };
  static constexpr std::size_t kColourRules = 12;
  static constexpr std::size_t kCount = kColourRules * 10;

  static Look numbered(std::size_t number) {
    return {static_cast<Colours>(number % kColourRules),
            static_cast<Alphas>(number % kCount / kColourRules)};
  }

  Colours colours = Colours::noise;
  Alphas alphas = Alphas::noise;
};

// The runs that kernels have shortcuts for.
inline constexpr std::array<Look, 9> kRuns{{{Look::Colours::noise, Look::Alphas::clear},
                                            {Look::Colours::black, Look::Alphas::clear},
                                            {Look::Colours::noise, Look::Alphas::opaque},
                                            {Look::Colours::black, Look::Alphas::opaque},
                                            {Look::Colours::white, Look::Alphas::opaque},
                                            {Look::Colours::greys, Look::Alphas::opaque},
                                            {Look::Colours::noise, Look::Alphas::one_alpha},
                                            {Look::Colours::one_colour, Look::Alphas::one_alpha},
                                            {Look::Colours::one_colour, Look::Alphas::opaque}}};

// What a rule leaves open, such as the one colour, is drawn once for the image.
Image paint(Look look, Size size, Format format, Random& random);
// A checker of two bright neighbouring levels. Its mean over any block is as near to a tie as that
// block allows, where a reciprocal that is too short shows: from below in red and blue, and from
// above in green. For even blocks, one in `odd_one_in` pixels of the right half is out of turn.
Image paint_dither(Size size, Format format, int odd_one_in, Random& random);
// Valid as a premultiplied pixel too.
Pixel translucent_grey(Random& random);
// Rectangles of any looks.
Image paint_patches(Size size, Format format, Random& random);

}  // namespace pixoracle
