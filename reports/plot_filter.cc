#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "reports/canvas.h"
#include "reports/plots.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

constexpr int kCurveLeft = 80;
constexpr int kCurveWidth = 860;
constexpr int kCurveHeight = 280;
constexpr int kCurvePitch = kCurveHeight + 90;

void draw_shape(Canvas& canvas, int top, const FilterShape& shape) {
  const Box box{kCurveLeft, top, kCurveWidth, kCurveHeight};
  double reach = 1;
  double low = -0.1;
  double high = 0.1;
  for (const auto& [distance, measured, ideal] : shape.points) {
    if (std::max(std::abs(measured), std::abs(ideal)) > 0.004)
      reach = std::max(reach, std::abs(distance));
    low = std::min({low, measured - 0.03, ideal - 0.03});
    high = std::max({high, measured + 0.03, ideal + 0.03});
  }
  const int side = static_cast<int>(std::ceil(reach + 0.25));
  const auto x_of = [&](double distance) {
    return box.x + static_cast<int>(std::lround((distance + side) / (2 * side) * kCurveWidth));
  };
  const auto y_of = [&](double weight) {
    return box.y + static_cast<int>(std::lround((high - weight) / (high - low) * kCurveHeight));
  };
  const double per_unit = high > 4 ? 1 / std::ceil(high / 4) : high > 0.6 ? 4 : 10;
  for (int rule = static_cast<int>(std::ceil(per_unit * low)); rule <= per_unit * high; ++rule) {
    canvas.fill({box.x, y_of(rule / per_unit), kCurveWidth, 1}, rule == 0 ? kFaintInk : kRule);
    canvas.text(box.x - 8, y_of(rule / per_unit) + 4, fmt::format("{:g}", rule / per_unit),
                {Anchor::right, 12});
  }
  const int step = side / 8 + 1;
  for (int distance = -side / step * step; distance <= side; distance += step) {
    canvas.fill({x_of(distance), box.y, 1, kCurveHeight}, distance == 0 ? kFaintInk : kRule);
    canvas.text(x_of(distance), box.y + kCurveHeight + 17, fmt::format("{}", distance),
                {Anchor::centre, 12});
  }
  for (std::size_t i = 1; i < shape.points.size(); ++i) {
    const FilterShape::Point& from = shape.points[i - 1];
    const FilterShape::Point& to = shape.points[i];
    if (from.distance < -side || to.distance > side) continue;
    for (int n = 0; n <= kCurveHeight; ++n) {
      const double share = 1.0 * n / kCurveHeight;
      canvas.fill({x_of(std::lerp(from.distance, to.distance, share)),
                   y_of(std::lerp(from.ideal, to.ideal, share)), 2, 2},
                  kLowColour);
    }
  }
  for (const auto& [distance, measured, ideal] : shape.points) {
    if (std::abs(distance) <= side)
      canvas.fill({x_of(distance) - 1, y_of(measured) - 1, 4, 4}, kHighColour);
  }
  canvas.frame(box);
  canvas.text(box.x, box.y - 10, shape.caption);
  canvas.text(box.x + kCurveWidth, box.y - 10, "line: ideal", {Anchor::right, 13, kLowColour});
  canvas.text(box.x + kCurveWidth - 100, box.y - 10, "dots: measured",
              {Anchor::right, 13, kHighColour});
  canvas.label_axes(box, "from a source pixel's centre to the ideal sample point, in source pixels",
                    "weight", 52);
}

}  // namespace

Image plot_filter(const Identity& identity) {
  constexpr int kTop = 96;
  Canvas canvas(kCurveLeft + kCurveWidth + 30,
                kTop + static_cast<int>(identity.fit.shapes.size()) * kCurvePitch - 36);
  canvas.heading(one_line(identity.subject),
                 "Its filter, over that of " + identity.fit.matches.front().flags());
  for (int top = kTop; const FilterShape& shape : identity.fit.shapes)
    draw_shape(canvas, std::exchange(top, top + kCurvePitch), shape);
  return canvas.image();
}

}  // namespace pixoracle
