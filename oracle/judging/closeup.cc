#include "oracle/judging/closeup.h"

#include <cmath>

#include "reference/blend_piece.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

bool has_straight_result(const OwnedCall& call) {
  return call.how.blend() != nullptr ? call.how.has(kStraightResult)
                                     : call.how.scale()->alpha == AlphaMode::straight &&
                                           info_of(call.dst.format()).has_alpha();
}

std::vector<double> blended_values(OwnedCall call) {
  using reference::BlendPiece;
  std::vector<double> all(4 * static_cast<std::size_t>(call.dst.size().pixels()));
  BlendPiece piece;
  BlendPiece::Row<double> values;
  piece.for_each(call.onto(call.dst), call.dst.view(), [&](int first, int y) {
    double* out = &all[4 * static_cast<std::size_t>(std::int64_t{y} * call.dst.width() + first)];
    for (std::size_t channel = 0; channel <= kAlpha; ++channel) {
      piece.estimate(channel, values);
      for (std::size_t x = 0; x < piece.size; ++x) out[4 * x + channel] = values[x];
    }
  });
  return all;
}

std::vector<float> sample_points(const reference::ScaleAxis& axis, int first, int count) {
  std::vector<float> points;
  for (int x = first; x < first + count; ++x) {
    points.push_back(static_cast<float>(static_cast<double>(axis.sample_point(x)) /
                                        static_cast<double>(axis.denominator)));
  }
  return points;
}

void add_scale_inputs(const OwnedCall& call, const Scale& how, Closeup& closeup) {
  const Rect& window = closeup.window;
  closeup.across =
      sample_points({how, false, call.src.width(), call.dst.width()}, window.x, window.width);
  closeup.down =
      sample_points({how, true, call.src.height(), call.dst.height()}, window.y, window.height);
  const auto index = [](const std::vector<float>& points, int place, int length) {
    return static_cast<int>(
        std::clamp(points[static_cast<std::size_t>(place)], 0.0F, static_cast<float>(length - 1)));
  };
  closeup.src = drawn(window.width, window.height, Format::rgba, [&](int x, int y) {
    return call.src.at(index(closeup.across, x, call.src.width()),
                       index(closeup.down, y, call.src.height()));
  });
  if (how.blend == ScaleBlend::src) return;
  closeup.dst = drawn(window.width, window.height, Format::rgba, [&](int x, int y) {
    return how.checker ? reference::checker_pixel(*how.checker, window.x + x, window.y + y)
                       : call.dst.at(window.x + x, window.y + y);
  });
}

}  // namespace

std::vector<double> estimated_values(const OwnedCall& call, const Rect& window) {
  if (call.how.blend() != nullptr) return blended_values(call.window(window));
  std::vector<double> values;
  values.reserve(4 * static_cast<std::size_t>(window.width) *
                 static_cast<std::size_t>(window.height));
  const reference::ScalePlan plan(call.src.view(), call.dst.width(), call.dst.height(),
                                  call.dst.format(), *call.how.scale());
  reference::ScaledRows rows(plan, call.dst.view());
  for (int y = window.y; y < window.y + window.height; ++y) {
    rows.compute_roughly(y);
    const double* first = rows.values() + std::ptrdiff_t{4} * window.x;
    values.insert(values.end(), first, first + std::ptrdiff_t{4} * window.width);
  }
  return values;
}

std::vector<double> estimated_values(const OwnedCall& call) {
  return estimated_values(call, {0, 0, call.dst.width(), call.dst.height()});
}

Rect closeup_window(const Image& image, int x, int y, int side) {
  const int width = std::min(image.width(), side);
  const int height = std::min(image.height(), side);
  return {std::clamp(x - width / 2, 0, image.width() - width),
          std::clamp(y - height / 2, 0, image.height() - height), width, height};
}

Closeup closeup_of(const OwnedCall& call, int x, int y, bool alpha_judged,
                   const Contract& contract) {
  Closeup closeup{closeup_window(call.dst, x, y)};
  const Rect& window = closeup.window;
  const std::vector<double> values = estimated_values(call, window);
  const bool hides = has_straight_result(call) && !contract.judges_hidden_colours();
  const bool has_voids = call.how.blend() != nullptr && call.how.blend()->info().has_void_colours();
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double alpha = values[i | kAlpha];
    const bool judged = i % 4 == kAlpha ? alpha_judged
                                        : info_of(call.dst.format()).has_colour() &&
                                              (hides ? alpha >= 0.5 : !has_voids || alpha > 0);
    closeup.exact.push_back(judged ? static_cast<float>(values[i]) : NAN);
  }
  if (const Scale* scale = call.how.scale()) {
    add_scale_inputs(call, *scale, closeup);
    return closeup;
  }
  const Blending& how = *call.how.blend();
  closeup.src = relaid(cropped(call.src, window).view(), Format::rgba);
  if (how.reads_destination()) closeup.dst = relaid(cropped(call.dst, window).view(), Format::rgba);
  if (call.mask) {
    closeup.mask = drawn(window.width, window.height, Format::rgba, [&](int across, int down) {
      return call.mask_at(window.x + across, window.y + down);
    });
  }
  if (how.info().takes_opacity())
    closeup.opacity.assign(static_cast<std::size_t>(window.height), call.how.blend()->opacity);
  return closeup;
}

}  // namespace pixoracle
