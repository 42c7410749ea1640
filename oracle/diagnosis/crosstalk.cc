#include "oracle/diagnosis/crosstalk.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "oracle/judging/samples.h"

namespace pixoracle {
namespace {

// One channel of one image.
struct Culprit {
  Input of;  // kS, kD or kM
  std::size_t channel;

  [[nodiscard]] Image& image_in(OwnedCall& call) const {
    return of == kS ? call.src : of == kD ? call.dst : call.mask.value();
  }
  // Turns the level upside down, within what is valid, in the pixels from `first` to before `end`.
  void flip(OwnedCall& call, int first, int end) const {
    Image& image = image_in(call);
    const FormatInfo& format = info_of(image.format());
    const bool is_premultiplied = call.how.needs_premultiplied(of);
    if (of == kS && call.how.is_solid()) first = 0, end = image.width();
    for (int x = first; x < end; ++x) {
      Pixel pixel = image.at(x, 0);
      const int top =
          is_premultiplied ? colour_limit(format, channel, pixel[kAlpha]) : format.top(channel);
      pixel[channel] = to_byte(top - pixel[channel]);
      image.set(x, 0, pixel);
    }
  }
};

struct Leak {
  const Judged* judged = nullptr;
  std::size_t sample = 0;
  Culprit culprit{};

  [[nodiscard]] double size() const {
    return judged == nullptr ? 0 : std::abs(judged->error(sample));
  }
};

// Keeps, for each channel, the largest error that changes when the culprit does in every pixel.
void look_for_leaks(const Probe& probe, const Judged& judged, Culprit culprit,
                    std::array<Leak, 4>& leaks) {
  OwnedCall call = judged.call;
  culprit.flip(call, 0, call.dst.width());
  const std::optional<Image> output = probe.output(call);
  for (int x = 0; output && x < output->width(); ++x) {
    const Pixel before = judged.actual.at(x, 0);
    const Pixel after = output->at(x, 0);
    for (std::size_t channel = 0; channel < leaks.size(); ++channel) {
      const Leak leak{&judged, 4 * static_cast<std::size_t>(x) + channel, culprit};
      if (channel != culprit.channel && before[channel] != after[channel] &&
          judged.failing[leak.sample] && leak.size() > leaks[channel].size())
        leaks[channel] = leak;
    }
  }
}

// Empty unless that one byte of the pixel's own changes the result, and nothing else does.
std::string confirmed_text(const Probe& probe, const Leak& leak) {
  if (leak.judged == nullptr) return "";
  const Judged& judged = *leak.judged;
  const int x = judged.x_of(leak.sample);
  OwnedCall call = judged.call;
  leak.culprit.flip(call, x, x + 1);
  const std::optional<Image> output = probe.output(call);
  if (!output || judged.level_in(*output, leak.sample) == judged.got(leak.sample) ||
      probe.output(judged.call) != judged.actual)
    return "";
  const bool reads_destination = probe.blend()->reads_destination() || call.mask;
  const std::string other = channel_name(leak.culprit.channel, Format::rgba);
  return fmt::format(
      "channel {} depends on the {}'s {}: {}{} gives {} instead of {}, but {} when that {} is {}",
      channel_name(leak.sample % 4, Format::rgba),
      leak.culprit.of == kS   ? "source"
      : leak.culprit.of == kD ? "destination"
                              : "mask",
      other,
      reads_destination ? pixels_at(judged.call, x, 0).text(*probe.blend())
                        : pixel_text(judged.call.src.at(x, 0)),
      call.how.opacity() < 255 ? fmt::format(" at k={}", call.how.opacity()) : "",
      judged.got(leak.sample), judged.level_in(judged.expected, leak.sample),
      judged.level_in(*output, leak.sample), other,
      leak.culprit.image_in(call).at(x, 0)[leak.culprit.channel]);
}

double squared_failures(const SurveyedSamples& samples) {
  double sum = 0;
  for (const SurveyedSample& sample : samples)
    sum += sample.fails ? sample.error * sample.error : 0;
  return sum;
}

// A carry from another colour stops when that is 0, and a shared mask is right when all are equal.
SurveyedSamples isolated(const Probe& probe, const Survey& survey, std::size_t channel) {
  SurveyedSamples best = survey.channels[channel];
  for (const bool as_grey : {false, true}) {
    const auto alone = [&](const Pixel& pixel) {
      Pixel kept = grey(as_grey ? pixel[channel] : 0, pixel[kAlpha]);
      kept[channel] = pixel[channel];
      return kept;
    };
    std::vector<OwnedCall> calls;
    for (const Judged& judged : survey.calls) {
      const OwnedCall& call = judged.call;
      calls.push_back(
          {call.how, changed(call.src, alone), changed(call.dst, alone), {}, call.mask});
      if (probe.blend()->mask == Mask::per_channel) {
        calls.back().mask = changed(call.mask.value(), [&](const Pixel& levels) {
          return grey(levels[channel], levels[channel]);
        });
      }
      calls.back().make_valid();
    }
    SurveyedSamples samples = survey.samples_in(judge_all(probe, calls), channel);
    if (squared_failures(samples) < squared_failures(best)) best = std::move(samples);
    if (squared_failures(best) == 0) break;
  }
  return best;
}

// The few calls that say most: the suspect's, the one with the largest error, and the widest.
std::vector<const Judged*> telling_calls(const Survey& survey) {
  std::vector<std::pair<double, const Judged*>> failing;
  for (const Judged& judged : survey.calls) {
    if (judged.first_failure() && !judged.strayed && judged.actual.height() == 1)
      failing.emplace_back(judged.largest_error(), &judged);
  }
  if (failing.empty()) return {};
  std::vector<const Judged*> calls{std::ranges::max(failing).second};
  for (const auto& [error, judged] : failing) {
    const bool is_suspect = judged == survey.calls.data() + survey.ordinary_calls;
    if (is_suspect || judged->actual.width() > 512 || calls.size() < 4) add_once(calls, judged);
  }
  return calls;
}

}  // namespace

std::optional<Finding> find_crosstalk(const Probe& probe, Survey& survey) {
  if (info_of(probe.formats().dst).is_grey()) return std::nullopt;
  std::array<Leak, 4> leaks{};
  for (const Judged* judged : telling_calls(survey)) {
    for (const Input image : {kS, kD, kM}) {
      // A grey source, and a mask of one byte, are meant to reach all three.
      if (image == kS ? colour_count(probe.formats().src) < 3
                      : image == kM && probe.blend()->mask != Mask::per_channel)
        continue;
      for (std::size_t channel = 0; channel < (image == kM ? 4 : kAlpha); ++channel)
        look_for_leaks(probe, *judged, {image, channel}, leaks);
    }
  }
  std::string example;
  double largest = 0;
  std::vector<std::string> victims;
  for (std::size_t channel = 0; channel < leaks.size(); ++channel) {
    const std::string text = confirmed_text(probe, leaks[channel]);
    if (text.empty()) continue;
    if (leaks[channel].size() > largest) example = text;
    largest = std::max(largest, leaks[channel].size());
    victims.push_back(channel_name(channel, Format::rgba));
    survey.channels[channel] = isolated(probe, survey, channel);
  }
  if (victims.empty()) return std::nullopt;
  survey.is_isolated = true;
  return Finding{FindingKind::crosstalk,
                 fmt::format("{}. That happens in channel {}. Look for a mask, a carry or a test "
                             "that the channels share",
                             example, join({victims.begin(), victims.end()}, ","))};
}

}  // namespace pixoracle
