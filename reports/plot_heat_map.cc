#include <algorithm>
#include <cmath>
#include <functional>

#include "reports/canvas.h"
#include "reports/plots.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

constexpr int kZoom = 2;
constexpr int kSide = HeatMap::kSide * kZoom;
constexpr int kMapLeft = 70;
constexpr int kMapTop = 96;
constexpr int kMapPitch = kSide + 90;
constexpr Pixel kUnvisited{225, 225, 225, 255};
constexpr Pixel kShareColour{70, 20, 110, 255};

// Even the least fault gets a quarter of the colour, so that a lone cell shows.
Pixel shade(const Pixel& colour, double strength) {
  return mixed(kPaper, colour, 0.25 + 0.75 * std::clamp(strength, 0.0, 1.0));
}

// Logarithmic from half a level, since one wrapped value would wash out a linear scale.
Pixel error_colour(double error, double largest) {
  if (std::abs(error) <= 0.5) return kPaper;
  return shade(error < 0 ? kLowColour : kHighColour,
               std::log(2 * std::abs(error)) / std::log(2 * largest));
}

void draw_panel(Canvas& canvas, const Box& box, const HeatMap& map, Size levels,
                std::string_view title,
                const std::function<Pixel(const HeatMap::Cell&)>& colour_of) {
  const int across = kSide / levels.width;
  const int down = kSide / levels.height;
  canvas.text(box.x, box.y - 10, title, {.size = 14});
  for (int y = 0; y < levels.height; ++y) {
    for (int x = 0; x < levels.width; ++x) {
      const HeatMap::Cell& cell = map.at(x, y);
      const Pixel colour = cell.samples == 0      ? kUnvisited
                           : cell.misrounded == 0 ? kPaper
                                                  : colour_of(cell);
      canvas.fill({box.x + x * across, box.y + y * down, across, down}, colour);
    }
  }
  canvas.frame(box);
  for (int quarter = 0; quarter <= 4; ++quarter) {
    const int x = std::min(levels.width * quarter / 4, levels.width - 1);
    const int y = std::min(levels.height * quarter / 4, levels.height - 1);
    canvas.fill({box.x + x * across, box.y + kSide, 1, 5}, kFaintInk);
    canvas.text(box.x + x * across, box.y + kSide + 19, std::to_string(x), {Anchor::centre, 12});
    canvas.fill({box.x - 5, box.y + y * down, 5, 1}, kFaintInk);
    canvas.text(box.x - 8, box.y + y * down + 5, std::to_string(y), {Anchor::right, 12});
  }
  canvas.label_axes(box, map.x_label, map.y_label, 42);
}

// A bar under a panel, coloured from 0 at its left to 1 at its right.
void draw_scale(Canvas& canvas, const Box& panel, const std::function<Pixel(double)>& colour_at,
                const std::array<std::string, 3>& labels) {
  const Box bar{panel.x, panel.y + kSide + 52, kSide, 14};
  for (int x = 0; x < kSide; ++x)
    canvas.fill({bar.x + x, bar.y, 1, bar.height}, colour_at(x / (kSide - 1.0)));
  canvas.frame(bar);
  for (int i = 0; const std::string& label : labels) {
    canvas.text(bar.x + i * kSide / 2, bar.y + 30, label, {static_cast<Anchor>(i), 12});
    ++i;
  }
}

}  // namespace

Size levels_shown(const Entry& entry, const HeatMap& map) {
  if (entry.tops == kAllOnes) return {HeatMap::kSide, HeatMap::kSide};
  Size levels{16, 16};
  for (int y = 0; y < HeatMap::kSide; ++y) {
    for (int x = 0; x < HeatMap::kSide; ++x) {
      while (map.at(x, y).samples > 0 && x >= levels.width) levels.width *= 2;
      while (map.at(x, y).samples > 0 && y >= levels.height) levels.height *= 2;
    }
  }
  return levels;
}

Image plot_heat_map(const Entry& entry, const HeatMap& map) {
  const Tally colours = entry.colour_channels();
  const double largest = std::max({-colours.min_error(), colours.max_error(), 1.0});
  Canvas canvas(kMapLeft + kMapPitch + kSide + 24, kMapTop + kSide + 116);
  canvas.heading(entry_title(entry), colour_caption(entry));

  const Size levels = levels_shown(entry, map);
  const Box errors{kMapLeft, kMapTop, kSide, kSide};
  draw_panel(canvas, errors, map, levels, "Worst error in levels, over the other inputs",
             [&](const HeatMap::Cell& cell) {
               const double worst =
                   -cell.min_error > cell.max_error ? cell.min_error : cell.max_error;
               // A float may have rounded an error just past a half to a half.
               return error_colour(worst * (1 + 1e-6), largest);
             });
  draw_scale(
      canvas, errors,
      [&](double place) {
        const double outward = (std::abs(2 * place - 1) - 0.2) / 0.8;
        return error_colour(std::copysign(0.5 * std::pow(2 * largest, outward), place - 0.5),
                            largest);
      },
      {signed_level(-largest) + ", too low", "within 1/2", "too high, " + signed_level(largest)});

  const Box shares{kMapLeft + kMapPitch, kMapTop, kSide, kSide};
  draw_panel(
      canvas, shares, map, levels, "Share of samples misrounded", [](const HeatMap::Cell& cell) {
        return shade(kShareColour,
                     static_cast<double>(cell.misrounded) / static_cast<double>(cell.samples));
      });
  draw_scale(canvas, shares, [](double place) { return shade(kShareColour, place); },
             {"one", "half", "all"});
  canvas.text(20, kMapTop + kSide + 106, "White: correctly rounded. Grey: no sample there.",
              {.size = 12, .colour = kFaintInk});
  return canvas.image();
}

}  // namespace pixoracle
