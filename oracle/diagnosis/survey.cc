#include "oracle/diagnosis/survey.h"

#include <algorithm>
#include <cmath>

#include "oracle/judging/samples.h"
#include "reference/blend_formulas.h"

namespace pixoracle {
namespace {

// Near misses for a division differ from it only beside a tie, so every other pixel is the nearest
// to one of `tries`.
OwnedCall telling_row(const Probe& probe, int width, int opacity, int tries, Random& random) {
  OwnedCall call = probe.noise({}, {width, 1}, Content::noise, random);
  call.how.set_opacity(opacity);
  const BlendOp op = probe.blend()->op;
  for (int x = 0; x < call.dst.width(); ++x) {
    Pixel src = call.src.at(x, 0);
    Pixel dst = call.dst.at(x, 0);
    if (x % 4 == 1) dst[kAlpha] = 255;
    const int top_s = call.how.needs_premultiplied(kS) ? src[kAlpha] : 255;
    const int top_d = call.how.needs_premultiplied(kD) ? dst[kAlpha] : 255;
    for (std::size_t channel = 0; channel < kAlpha; ++channel) {
      src[channel] = random.level(top_s);
      dst[channel] = random.level(top_d);
      double nearest = 1;
      for (int tried = 0; x % 8 < 4 && tried < tries; ++tried) {
        const int s = random.below(top_s + 1);
        const int d = random.below(top_d + 1);
        const auto value = reference::blend_colour<double>(
            op, {1.0 * s, 1.0 * src[kAlpha], 1.0 * d, 1.0 * dst[kAlpha], 1.0 * opacity});
        const double distance = std::abs(value - static_cast<int>(value) - 0.5);
        if (distance >= nearest) continue;
        nearest = distance;
        src[channel] = to_byte(s);
        dst[channel] = to_byte(d);
      }
    }
    call.src.set(x, 0, src);
    call.dst.set(x, 0, dst);
  }
  return call;
}

OwnedCall suspect_among_noise(const Probe& probe, const OwnedCall& suspect, Random& random) {
  const auto judged = probe.judge(suspect);
  const std::size_t sample = judged ? judged->first_failure().value_or(0) : 0;
  const int x = judged ? judged->x_of(sample) : 0;
  const int y = judged ? judged->y_of(sample) : 0;
  OwnedCall call = probe.noise({}, {64, 1}, Content::noise, random);
  call.how = suspect.how;
  call.src.set(call.src.width() / 3, 0, suspect.src.at(x, y));
  call.dst.set(call.dst.width() / 3, 0, suspect.dst.at(x, y));
  return call;
}

}  // namespace

SurveyedSamples Survey::samples_in(const std::vector<Judged>& judged, std::size_t channel) const {
  SurveyedSamples samples;
  std::size_t count = 0;
  for (const Judged& one : judged) count += one.exact.size() / 4;
  samples.reserve(count);
  for (std::size_t n = 0; n < judged.size(); ++n) {
    const Judged& one = judged[n];
    std::size_t i = channel;
    for (int y = 0; y < one.actual.height(); ++y) {
      for (int x = 0; x < one.actual.width(); ++x, i += 4) {
        if (std::isnan(one.exact[i]) || one.strayed) continue;
        const Pixel src = one.call.src.at(x, y);
        const Pixel dst = one.call.dst.at(x, y);
        const int got = one.actual.at(x, y)[channel];
        // A tie that goes down fails `exact`, but says nothing about the arithmetic.
        const bool fails = one.failing[i] && std::abs(got - one.exact[i]) > 0.5;
        samples.push_back(
            {{src[channel], src[kAlpha], dst[channel], dst[kAlpha], one.call.how.opacity()},
             got,
             got - one.exact[i],
             fails,
             fails,
             n < ordinary_calls});
      }
    }
  }
  return samples;
}

bool Survey::has_unexplained() const {
  return std::ranges::any_of(channels, [](const SurveyedSamples& samples) {
    return std::any_of(samples.begin(), samples.end(),
                       [](const SurveyedSample& sample) { return sample.is_unexplained; });
  });
}

Survey take_survey(const Probe& probe, const std::vector<Judged>& ordinary,
                   const OwnedCall& suspect) {
  Random random(0, 9);
  const Levels range = probe.opacity();
  std::vector<OwnedCall> calls{suspect_among_noise(probe, suspect, random)};
  if (range.count() == 1 || !probe.job().how.has(kMixesByOpacity))
    calls.push_back(telling_row(probe, 2048, range.last, 32, random));
  for (int opacity = range.first; range.count() > 1 && opacity <= range.last; ++opacity)
    calls.push_back(telling_row(probe, 64, opacity, 8, random));

  Survey survey{ordinary, ordinary.size(), range.last};
  for (Judged& judged : judge_all(probe, calls)) survey.calls.push_back(std::move(judged));
  for (std::size_t channel = 0; channel < survey.channels.size(); ++channel)
    survey.channels[channel] = survey.samples_in(survey.calls, channel);
  return survey;
}

}  // namespace pixoracle
