#include "oracle/identify/matches.h"
#include "reference/blend_formulas.h"

namespace pixoracle {
namespace {

// Every `step`th pixel. Without an opacity, each observation has its own.
Errors measure(const Observations& seen, BlendOp op, std::optional<int> opacity, bool alpha_judged,
               std::int64_t step) {
  Errors errors;
  for (const auto& [call, actual] : seen) {
    const double k = opacity.value_or(call.how.blend()->opacity);
    for (std::int64_t at = 0; at < std::int64_t{actual.width()} * actual.height(); at += step) {
      const auto x = static_cast<int>(at % actual.width());
      const auto y = static_cast<int>(at / actual.width());
      const Pixel src = call.src.at(x, y);
      const Pixel dst = call.dst.at(x, y);
      const Pixel got = actual.at(x, y);
      BlendValues<double> inputs{0, 1.0 * src[kAlpha], 0, 1.0 * dst[kAlpha], k};
      const double alpha = reference::blend_alpha(op, inputs);
      // A blend onto opaque pixels may keep the fourth byte, or set it.
      if (alpha_judged)
        errors.add(info_of(op).alpha_inputs == 0 && got[kAlpha] == 255 ? 0 : got[kAlpha] - alpha);
      for (std::size_t channel = 0; channel < colour_count(actual.format()); ++channel) {
        inputs.s = src[channel];
        inputs.d = dst[channel];
        const bool hidden = info_of(op).has(kStraightResult) && alpha < 0.5;
        errors.add(hidden ? 0
                          : got[channel] - std::min(reference::blend_colour(op, inputs), 255.0));
      }
    }
  }
  return errors;
}

int best_opacity(const Observations& seen, BlendOp op, bool alpha_judged) {
  constexpr std::int64_t kPixels = 4096;
  const std::int64_t step = seen.front().call.pixels() / 2 / kPixels | 1;
  int best = 255;
  double least = 0.9 * measure(seen, op, best, alpha_judged, step).rms();
  for (int opacity = 254; opacity >= 0; --opacity) {
    const double rms = measure(seen, op, opacity, alpha_judged, step).rms();
    if (rms >= least) continue;
    least = rms;
    best = opacity;
  }
  return best;
}

}  // namespace

std::vector<Match> match_blends(const Observations& seen, bool alpha_judged, bool find_opacity) {
  std::vector<Match> matches;
  if (seen.empty()) return matches;
  for (const BlendOp op : values_of<BlendOp>()) {
    std::optional<int> opacity;
    if (find_opacity && info_of(op).takes_opacity()) opacity = best_opacity(seen, op, alpha_judged);
    matches.push_back({Blend{op, to_byte(opacity.value_or(255))}, 0, 0,
                       measure(seen, op, opacity, alpha_judged, 1)});
  }
  std::stable_sort(matches.begin(), matches.end(), [](const Match& left, const Match& right) {
    return left.score() < right.score();
  });
  return matches;
}

}  // namespace pixoracle
