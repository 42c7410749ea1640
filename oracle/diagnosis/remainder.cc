#include "oracle/diagnosis/remainder.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "oracle/diagnosis/region.h"
#include "oracle/identify/errors.h"
#include "oracle/judging/blend_judge.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

using enum FindingKind;

// Whether a finding that does not mark the survey itself accounts for that error.
bool accounts_for(FindingKind kind, const OpInfo& op, const SurveyedSample& sample) {
  const BlendInputs& inputs = sample.inputs;
  const int alpha = op.has(kMixesByOpacity) ? inputs.tops.sa : inputs.sa;
  switch (kind) {
    case truncates: return -1.05 < sample.error && sample.error < 0;
    case rounds_up: return 0 < sample.error && sample.error < 1.05;
    case wraps:
      return std::abs(sample.error) * 255 >= 248 * inputs.tops.d ||
             (op.composes == Operator::plus && sample.got - sample.error == inputs.tops.d);
    case opaque_not_kept: return alpha == inputs.tops.sa && inputs.k == 255 && inputs.m == 255;
    case transparent_changes_dest: return alpha == 0 || inputs.k == 0 || inputs.m == 0;
    default: return false;
  }
}

bool fails_alone(const Probe& probe, const SurveyedSample& sample, std::size_t channel) {
  const auto output = probe.output(grey_pixels(sample.inputs, probe.formats())
                                       .row(*probe.blend(), probe.output_size({1, 1}).width));
  return output && output->at(0, 0)[channel] == sample.got;
}

struct Remainder {
  Errors errors{};
  std::size_t judged = 0;
  std::vector<std::size_t> channels{};
  SurveyedSample worst{};
  std::size_t worst_channel = 0;
};

Remainder remainder_of(const Survey& survey) {
  Remainder left;
  for (std::size_t channel = 0; channel < survey.channels.size(); ++channel) {
    left.judged += survey.channels[channel].size();
    for (const SurveyedSample& sample : survey.channels[channel]) {
      if (!sample.is_unexplained) continue;
      left.errors.add(sample.error);
      add_once(left.channels, channel);
      if (std::abs(sample.error) <= std::abs(left.worst.error)) continue;
      left.worst = sample;
      left.worst_channel = channel;
    }
  }
  return left;
}

// Alpha has other inputs than the colours, so only the worst one's kind is located.
std::string place_of(const Probe& probe, const Survey& survey, const Remainder& left) {
  SurveyedSamples pooled;
  std::vector<std::string> names;
  for (const std::size_t channel : left.channels) {
    if ((channel == kAlpha) != (left.worst_channel == kAlpha)) continue;
    pooled.insert(pooled.end(), survey.channels[channel].begin(), survey.channels[channel].end());
    names.push_back(channel_name(channel, probe.formats().dst));
  }
  const unsigned inputs = probe.job().domain().inputs(left.worst_channel);
  const Region region(pooled, inputs | kDa, &SurveyedSample::is_unexplained);
  std::string worst = " " + input_words(*probe.blend(), left.worst_channel, left.worst.inputs);
  if ((inputs & kDa) == 0 && region.bounds(kDa))
    worst += fmt::format(" da={}", left.worst.inputs.da);
  return fmt::format("{}The worst of them is{}, which gives {} instead of {:.8g} in channel {}",
                     region.is_everywhere()
                         ? ""
                         : fmt::format("In channel {} they come only where {}. ",
                                       join({names.begin(), names.end()}, ","), region.text()),
                     worst, left.worst.got, left.worst.got - left.worst.error,
                     channel_name(left.worst_channel, probe.formats().dst));
}

}  // namespace

std::optional<std::string> describe_remainder(const Probe& probe, Survey survey,
                                              const Diagnosis& diagnosis) {
  const auto has = [&](FindingKind kind) {
    return std::ranges::count(diagnosis.findings, kind, &Finding::kind) > 0;
  };
  const OpInfo& op = probe.blend()->info();
  for (const Finding& finding : diagnosis.findings) {
    survey.explain(
        [&](const SurveyedSample& sample) { return accounts_for(finding.kind, op, sample); });
  }
  const Remainder left = remainder_of(survey);
  if (left.errors.count == 0) {
    // These two cover only some inputs, so the reader cannot tell that nothing is left.
    if (!has(threshold) && !survey.is_isolated) return std::nullopt;
    return fmt::format("that leaves none of {} sampled results unexplained",
                       with_commas(left.judged));
  }
  if ((has(position_dependent) || has(wrong_shortcut) || has(size_dependent)) &&
      !fails_alone(probe, left.worst, left.worst_channel))
    return std::nullopt;
  const bool has_cause = !diagnosis.findings.empty() || !diagnosis.notices.empty();
  return fmt::format("{} {} of {} sampled results{}, which are up to {:.6g} levels off. {}",
                     has_cause ? "that leaves" : "no known cause fits these errors, seen in",
                     with_commas(left.errors.count), with_commas(left.judged),
                     has_cause ? " unexplained" : "", left.errors.largest(),
                     place_of(probe, survey, left));
}

}  // namespace pixoracle
