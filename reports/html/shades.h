// Colour scales in a few steps. Steps can be read off a legend, and they compress well.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "oracle/support/image.h"

namespace pixoracle::html {

// Five shades, of which the last is for all that is past the last limit.
struct Steps {
  std::array<double, 4> limits;
  std::string_view unit{};

  [[nodiscard]] Pixel shade(const Pixel& colour, double size) const;
  // Blue below zero, and orange above.
  [[nodiscard]] Pixel signed_shade(double value) const;

  [[nodiscard]] std::string legend(const Pixel& colour, std::string_view name) const;
  [[nodiscard]] std::string signed_legend() const;
};

std::string css_colour(const Pixel& colour);

}  // namespace pixoracle::html
