#include "oracle/diagnosis/weight_steps.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/format.h>

namespace pixoracle {
namespace {

constexpr int kPixels = 64;
// For each level of the weight, the colours that came out. Empty where it was not tried.
using Outputs = std::array<std::vector<Pixel>, 256>;

// Opaque, and with black onto white among them, which shows every change of the weight.
OwnedCall telling_pixels(const Probe& probe, int width, Input weight) {
  Random random(0, 10);
  std::array<Pixel, kPixels> sources{};
  std::array<Pixel, kPixels> destinations{};
  for (std::size_t i = 0; i < kPixels; ++i) {
    sources[i] = {random.level(), random.level(), random.level(), 255};
    destinations[i] = {random.level(), random.level(), random.level(), 255};
  }
  sources[1] = destinations[2] = grey(0);
  sources[2] = destinations[1] = grey(255);
  // Only black is a valid premultiplied colour at every alpha.
  if (weight == kSa && probe.job().how.needs_premultiplied(kS)) sources.fill(grey(0));
  const auto tiled = [&](const std::array<Pixel, kPixels>& pixels, Format format) {
    return drawn(probe.output_size({width, 1}).width, 1, format,
                 [&](int x, int /*y*/) { return pixels[static_cast<std::size_t>(x % kPixels)]; });
  };
  OwnedCall call{probe.job().how, tiled(sources, probe.formats().src),
                 tiled(destinations, probe.formats().dst)};
  call.make_whole();
  return call;
}

// For the source's alpha or the mask.
Outputs outputs_by_level(const Probe& probe, Input weight) {
  OwnedCall call = telling_pixels(probe, 256 * kPixels, weight);
  // Neighbours get unlike alphas, so that no shortcut for a run is taken.
  const auto alpha_at = [](int x) { return to_byte(x / kPixels + 37 * (x % kPixels)); };
  for (int x = 0; x < call.src.width(); ++x) {
    if (weight == kSa) call.src.set(x, 0, with_alpha(call.src.at(x, 0), alpha_at(x)));
    if (weight == kM && call.mask) call.mask->set(x, 0, grey(alpha_at(x), alpha_at(x)));
  }
  Outputs outputs;
  const std::optional<Image> output = probe.output(call);
  if (!output || output->width() < 256 * kPixels) return outputs;
  outputs.fill(std::vector<Pixel>(kPixels));
  for (int x = 0; x < 256 * kPixels; ++x)
    outputs[alpha_at(x)][static_cast<std::size_t>(x % kPixels)] = with_alpha(output->at(x, 0), 0);
  return outputs;
}

Outputs outputs_by_opacity(const Probe& probe) {
  OwnedCall call = telling_pixels(probe, kPixels, kK);
  Outputs outputs;
  for (int level = probe.opacity().first; level <= probe.opacity().last; ++level) {
    call.how.set_opacity(level);
    const std::optional<Image> output = probe.output(call);
    for (int x = 0; output && x < output->width(); ++x)
      outputs[to_byte(level)].push_back(with_alpha(output->at(x, 0), 0));
  }
  return outputs;
}

WeightSteps steps_in(const Outputs& outputs, Input weight, bool is_faded) {
  WeightSteps steps{weight};
  for (int first = 0, last = 0; first < 256; first = ++last) {
    const std::vector<Pixel>& own = outputs[to_byte(first)];
    while (last < 255 && !own.empty() && outputs[to_byte(last + 1)] == own) ++last;
    ++steps.count;
    if (first == 0) steps.last_like_none = last;
    if (last == 255) steps.first_like_all = first;
    if (first > 0 && last < 255)
      steps.longest_inner = std::max(steps.longest_inner, last - first + 1);
  }
  if (is_faded || std::ranges::any_of(outputs, [](const auto& own) { return own.empty(); }))
    steps.count = 0;
  return steps;
}

// Of the unexplained colours at those levels of the weight, but for any that wrap.
double largest_error(const Survey& survey, const WeightSteps& steps, int first, int last) {
  double largest = 0;
  for (std::size_t channel = 0; channel < kAlpha; ++channel) {
    for (const SurveyedSample& sample : survey.channels[channel]) {
      const int level = steps.level_of(sample);
      // The other weight may have a threshold of its own.
      const bool is_alone = (steps.weight == kK || sample.inputs.k == survey.top_opacity) &&
                            (steps.weight == kM || sample.inputs.m == 255);
      if (sample.is_unexplained && std::abs(sample.error) < 128 && is_alone && first <= level &&
          level <= last)
        largest = std::max(largest, std::abs(sample.error));
    }
  }
  return largest;
}

// A change of the weight by one level moves a result by one at most, and rounding adds to that.
bool is_within(const SurveyedSample& sample, int levels) {
  return std::abs(sample.error) <= levels + 2;
}

int folded_level(const WeightSteps& steps, const SurveyedSample& sample) {
  const BlendInputs& in = sample.inputs;
  return steps.weight == kSa ? in.sa * in.k * in.m / (255 * 255) : steps.level_of(sample);
}

}  // namespace

bool WeightSteps::is_inner(const SurveyedSample& sample) const {
  return folded_level(*this, sample) > last_like_none && level_of(sample) < first_like_all;
}

std::vector<WeightSteps> measure_weight_steps(const Probe& probe) {
  const Blending& how = *probe.blend();
  const OpInfo& op = how.info();
  const FormatInfo& src = info_of(probe.formats().src);
  std::vector<WeightSteps> all;
  // Under other operators, a right kernel's levels may come out alike too.
  if (!op.has(kGoesOver) && !op.has(kMixesByOpacity) && op.id != BlendOp::premultiply) return all;
  if (!info_of(probe.formats().dst).has_colour()) return all;
  const bool is_faded = probe.opacity().last < 255;
  if (!op.has(kMixesByOpacity) && src.has_alpha() && !src.is_narrow() && !how.is_solid)
    all.push_back(steps_in(outputs_by_level(probe, kSa), kSa, is_faded));
  if (probe.opacity().count() > 1) all.push_back(steps_in(outputs_by_opacity(probe), kK, false));
  if (how.has_mask()) all.push_back(steps_in(outputs_by_level(probe, kM), kM, is_faded));
  // Near either end, several levels rightly give one narrow result.
  for (WeightSteps& steps : all) {
    if (info_of(probe.formats().dst).is_narrow())
      steps.last_like_none = 0, steps.first_like_all = 255;
  }
  return all;
}

std::optional<Finding> find_threshold(const WeightSteps& steps, Survey& survey) {
  const int low = steps.last_like_none;
  const int high = steps.first_like_all;
  if (low >= high) return std::nullopt;  // the weight does nothing at all
  // An end's step must stand out from the others in its errors, and in its length too unless those
  // beside it are all explained.
  const auto stands_out = [&](int length, double error, double error_beside) {
    return error > error_beside + 0.25 && (length > steps.longest_inner || error_beside == 0);
  };
  constexpr int kBeside = 8;
  const double low_error = largest_error(survey, steps, 1, low);
  const double high_error = largest_error(survey, steps, high, 254);
  const bool snaps_low = stands_out(
      low + 1, low_error, largest_error(survey, steps, low + 1, std::min(low + kBeside, high - 1)));
  const bool snaps_high =
      stands_out(256 - high, high_error,
                 largest_error(survey, steps, std::max(high - kBeside, low + 1), high - 1));
  if (!snaps_low && !snaps_high) return std::nullopt;
  survey.explain([&](const SurveyedSample& sample) {
    return (snaps_low && folded_level(steps, sample) <= low && is_within(sample, low)) ||
           (snaps_high && steps.level_of(sample) >= high && is_within(sample, 255 - high));
  });
  const std::string_view name = info_of(steps.weight).name;
  const std::string low_text = fmt::format("{} <= {} gives what 0 does", name, low);
  const std::string high_text = fmt::format("{} >= {} gives what 255 does", name, high);
  return Finding{
      FindingKind::threshold,
      fmt::format("every {}, which is up to {:.1f} levels off in the samples. Take a shortcut only "
                  "at exactly 0 or 255",
                  snaps_low && snaps_high ? low_text + ", and every " + high_text
                  : snaps_low             ? low_text
                                          : high_text,
                  std::max(snaps_low ? low_error : 0, snaps_high ? high_error : 0))};
}

std::optional<Finding> find_coarse_steps(const WeightSteps& steps, Survey& survey) {
  const bool is_even = steps.count >= 4 && steps.longest_inner <= 512 / steps.count;
  if (!is_even || steps.count > 129 || steps.longest_inner < 2 ||
      largest_error(survey, steps, 0, 255) == 0)
    return std::nullopt;
  survey.explain(
      [&](const SurveyedSample& sample) { return is_within(sample, steps.longest_inner); });
  // A weight of n bits has 2^n values, or one more if it reaches 1.
  const auto bits = std::bit_width(static_cast<unsigned>(steps.count - 2));
  return Finding{
      FindingKind::coarse_weights,
      fmt::format("the 256 levels of {} give only {} different outputs, so the {} is "
                  "cut to {} bits. Keep all 8",
                  info_of(steps.weight).name, steps.count, info_of(steps.weight).meaning, bits)};
}

}  // namespace pixoracle
