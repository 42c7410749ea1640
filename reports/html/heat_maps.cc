#include "reports/html/heat_maps.h"

#include <fmt/format.h>

#include "reports/canvas.h"
#include "reports/html/markup.h"
#include "reports/html/shades.h"
#include "reports/png.h"

namespace pixoracle::html {
namespace {

// The same for every entry, so that two maps can be compared.
constexpr Steps kErrorSteps{{0.75, 1, 2, 8}};
constexpr Steps kShareSteps{{10, 25, 50, 90}, "%"};
constexpr Pixel kUnvisited{225, 225, 225, 255};
constexpr Pixel kShareColour{70, 20, 110, 255};

Pixel error_colour(const HeatMap::Cell& cell) {
  return kErrorSteps.signed_shade(-cell.min_error > cell.max_error ? cell.min_error
                                                                   : cell.max_error);
}

Pixel share_colour(const HeatMap::Cell& cell) {
  return kShareSteps.shade(
      kShareColour, 100 * static_cast<double>(cell.misrounded) / static_cast<double>(cell.samples));
}

std::string figure(const HeatMap& map, Size levels, std::string_view title,
                   Pixel (*colour_of)(const HeatMap::Cell&), const std::string& legend) {
  const Image picture = drawn(HeatMap::kSide, HeatMap::kSide, Format::rgb, [&](int x, int y) {
    const HeatMap::Cell& cell =
        map.at(x * levels.width / HeatMap::kSide, y * levels.height / HeatMap::kSide);
    return cell.samples == 0 ? kUnvisited : cell.misrounded == 0 ? kPaper : colour_of(cell);
  });
  return fmt::format(
      "<figure class=\"heat\"><figcaption>{}</figcaption><div class=\"axes\">"
      "<div class=\"down\"><span>0</span>{}<span>{}</span></div>{}"
      "<div class=\"across\"><span>0</span>{}<span>{}</span></div></div>\n{}"
      "<p class=\"aside\">White: correctly rounded. Grey: no sample.</p></figure>\n",
      title, element("span", map.y_label), levels.height - 1,
      png_element(small_png_bytes(picture, true), title), element("span", map.x_label),
      levels.width - 1, legend);
}

}  // namespace

std::string heat_maps(const HeatMap& map, Size levels) {
  return figure(map, levels, "Worst colour error, over the other inputs", error_colour,
                kErrorSteps.signed_legend()) +
         figure(map, levels, "Share of samples misrounded", share_colour,
                kShareSteps.legend(kShareColour, "share"));
}

}  // namespace pixoracle::html
