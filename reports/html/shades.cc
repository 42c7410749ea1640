#include "reports/html/shades.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "reports/canvas.h"

namespace pixoracle::html {

Pixel Steps::shade(const Pixel& colour, double size) const {
  const auto step = std::lower_bound(limits.begin(), limits.end(), size) - limits.begin();
  // The first must stand out from white, so that a lone pixel shows.
  if (step < std::ssize(limits))
    return mixed(kPaper, colour, 0.4 + 0.2 * static_cast<double>(step));
  return mixed(colour, kInk, 0.45);
}

Pixel Steps::signed_shade(double value) const {
  return value == 0 ? kPaper : shade(value < 0 ? kLowColour : kHighColour, std::abs(value));
}

std::string Steps::legend(const Pixel& colour, std::string_view name) const {
  std::string keys;
  const auto add = [&](double size, std::string_view relation, double limit) {
    keys += fmt::format(R"(<span style="border-color:{}">{}{}{}</span>)",
                        css_colour(shade(colour, size)), relation, limit, unit);
  };
  for (const double limit : limits) add(limit, "&le;", limit);
  add(limits.back() + 1, "&gt;", limits.back());
  return fmt::format("<div class=\"legend\"><b>{}</b>{}</div>\n", name, keys);
}

std::string Steps::signed_legend() const {
  return legend(kLowColour, "too low by") + legend(kHighColour, "too high by");
}

std::string css_colour(const Pixel& colour) {
  return fmt::format("#{:02x}{:02x}{:02x}", colour[0], colour[1], colour[2]);
}

}  // namespace pixoracle::html
