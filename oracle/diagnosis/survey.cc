#include "oracle/diagnosis/survey.h"

#include <algorithm>
#include <cmath>

#include "oracle/inputs/near_ties.h"
#include "oracle/judging/samples.h"

namespace pixoracle {
namespace {

// Near misses for a division differ from it only beside a tie, so every other pixel is the nearest
// to one of `tries`.
OwnedCall telling_row(const Probe& probe, int width, int opacity, int tries, Random& random) {
  OwnedCall call = probe.noise({}, {width, 1}, Content::noise, random);
  call.how.set_opacity(opacity);
  const BlendDomain blend = probe.job().domain();
  const unsigned colours = blend.how.is_solid ? unsigned{kD} : kS | kD;
  for (int x = 0; x < call.dst.width(); ++x) {
    BlendPixels given = pixels_at(call, x, 0);
    if (x % 4 == 1) given.dst[kAlpha] = tops_of(info_of(blend.formats.dst))[kAlpha];
    if (call.mask && x % 8 == 2) given.mask = x % 16 == 2 ? Pixel{} : kAllOnes;
    for (std::size_t channel = 0; channel < kAlpha; ++channel) {
      if ((colours & kS) != 0)
        given.src[channel] = random.level(top_colour(blend, kS, given.src[kAlpha], channel));
      given.dst[channel] = random.level(top_colour(blend, kD, given.dst[kAlpha], channel));
      if (x % 8 < 4) move_near_a_tie(blend, {colours, tries}, channel, given, random);
    }
    call.src.set(x, 0, given.src);
    call.dst.set(x, 0, given.dst);
    if (call.mask) call.mask->set(x, 0, given.mask);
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
  if (call.mask) call.mask->set(call.dst.width() / 3, 0, suspect.mask_at(x, y));
  if (call.how.is_solid()) call.src = repeating(call.src, call.src.width() / 3, 0, call.src.size());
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
        const int got = one.actual.at(x, y)[channel];
        // A tie that goes down fails `exact`, but says nothing about the arithmetic.
        const bool fails = one.failing[i] && std::abs(got - one.exact[i]) > 0.5;
        samples.push_back({pixels_at(one.call, x, y).inputs(channel), got, got - one.exact[i],
                           fails, fails, n < ordinary_calls});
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
  const int rows = probe.blend()->is_solid ? 32 : 1;
  for (int row = 0; row < rows && (range.count() == 1 || !probe.job().how.needs_opacity()); ++row)
    calls.push_back(telling_row(probe, 2048 / rows, range.last, 32, random));
  for (int opacity = range.first; range.count() > 1 && opacity <= range.last; ++opacity)
    calls.push_back(telling_row(probe, 64, opacity, 8, random));

  Survey survey{ordinary, ordinary.size(), range.last};
  for (Judged& judged : judge_all(probe, calls)) survey.calls.push_back(std::move(judged));
  for (std::size_t channel = 0; channel < survey.channels.size(); ++channel)
    survey.channels[channel] = survey.samples_in(survey.calls, channel);
  return survey;
}

}  // namespace pixoracle
