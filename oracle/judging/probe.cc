#include "oracle/judging/probe.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "oracle/hosting/placed_call.h"
#include "oracle/judging/blend_judge.h"
#include "oracle/judging/scale_judge.h"
#include "oracle/results/scale_flags.h"
#include "oracle/subjects/fixed_step.h"

namespace pixoracle {

double Judged::largest_error() const {
  double largest = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) largest = std::fmax(largest, std::abs(error(i)));
  return largest;
}

std::optional<std::size_t> Judged::first_failure() const {
  const auto found = std::find(failing.begin(), failing.end(), true);
  if (found == failing.end()) return std::nullopt;
  return found - failing.begin();
}

std::string Judged::describe(std::size_t sample, bool with_place) const {
  const int x = x_of(sample);
  const int y = y_of(sample);
  const std::size_t channel = sample % 4;
  std::string text = fmt::format("x={} y={} of {}", x, y, call.sizes());
  if (const Blending* blend = call.how.blend()) {
    const std::string words = input_words(*blend, channel, inputs_of(sample));
    text = exact.size() == 4 || !with_place ? words : fmt::format("{} at {}", words, text);
  }
  return fmt::format("{} gives {} instead of {} in channel {}", text, got(sample),
                     level_in(expected, sample), channel_name(channel, actual.format()));
}

bool disagree(const Judged& left, std::size_t left_sample, const Judged& right,
              std::size_t right_sample) {
  return (left.failing[left_sample] || right.failing[right_sample]) &&
         std::abs(left.exact[left_sample] - right.exact[right_sample]) <=
             2 * reference::kValueBound &&
         left.got(left_sample) != right.got(right_sample);
}

std::optional<std::size_t> disagreement(const Judged& left, const Judged& right) {
  for (std::size_t i = 0; i < left.exact.size(); ++i) {
    if (disagree(left, i, right, i)) return i;
  }
  return std::nullopt;
}

Probe Probe::allowing_ties() const {
  Probe copy = *this;
  if (contract_.kind == Contract::Kind::exact) copy.contract_ = {};
  return copy;
}

void Probe::follow(const OwnedCall& call) {
  job_.how = call.how;
  job_.formats = call.formats();
  const int level = call.how.opacity();
  if (level < job_.opacity.first || level > job_.opacity.last) job_.opacity = {level, level};
}

bool Probe::has_own_options(const OwnedCall& call) const {
  return call.formats() == formats() &&
         (scale() == nullptr ||
          scale_params(*call.how.scale(), formats()) == scale_params(*scale(), formats()));
}

Size Probe::output_size(Size wanted) const {
  return job_.size.value_or(Size{job_.subject->width_from(wanted.width), wanted.height});
}

OwnedCall Probe::noise(Size from, Size to, Content content, Random& random) const {
  to = output_size(to);
  OwnedCall call{
      job_.how,
      draw(content, blend() != nullptr ? to : source_size(from), job_.formats.src, random),
      draw(Content::noise, to, job_.formats.dst, random)};
  call.how.set_opacity(random.between(job_.opacity.first, job_.opacity.last));
  give_mask(call, content == Content::noise ? MaskContent::noise : MaskContent::any, random);
  call.make_valid();
  return call;
}

bool Probe::judges_alpha(Format dst_format) const {
  return info_of(dst_format).has_alpha() &&
         (scale() != nullptr || (job_.subject->writes_alpha && blend()->info().alpha_inputs != 0));
}

std::optional<Image> Probe::output(const OwnedCall& call) const {
  if (!call.is_whole() || source_size(call.src.size()) != call.src.size() ||
      output_size(call.dst.size()) != call.dst.size() ||
      job_.opacity_for(call.how.opacity()) != call.how.opacity())
    return std::nullopt;
  try {
    auto [actual, finding] = run_placed(*job_.subject, call);
    if (finding) add_finding(memory_findings_, *finding);
    last_call_strayed_ = finding.has_value();
    return std::move(actual);
  } catch (const Declined&) {
    return std::nullopt;
  }
}

std::optional<Judged> Probe::judge(const OwnedCall& call) const {
  const std::optional<Image> actual = output(call);
  if (!actual) return std::nullopt;
  const std::size_t samples =
      4 * static_cast<std::size_t>(actual->width()) * static_cast<std::size_t>(actual->height());
  Judged judged{call,
                *actual,
                *actual,
                std::vector<double>(samples, NAN),
                std::vector<bool>(samples),
                last_call_strayed_};
  if (blend() != nullptr) {
    judge_blend(judged);
  } else {
    judge_scale(judged);
  }
  return judged;
}

bool Probe::for_each_failure(
    const OwnedCall& call,
    const std::function<void(const Spot&, const Image& actual)>& visit) const {
  const std::optional<Image> actual = output(call);
  if (!actual || last_call_strayed_) return false;
  const ConstImageView dst = call.dst.view();
  const reference::ScalePlan plan(call.src.view(), dst.width, dst.height, dst.format,
                                  scale_given_to(*job_.subject, call));
  ScaleJudge judge(plan, dst, actual->view(), contract_);
  std::vector<Spot> in_row;
  judge.every_failure = &in_row;
  Tallies unused;
  for (int y = 0; y < dst.height; ++y) {
    in_row.clear();
    judge.judge_row(y, unused);
    for (const Spot& spot : in_row) visit(spot, *actual);
  }
  return true;
}

void Probe::judge_blend(Judged& judged) const {
  const OwnedCall& call = judged.call;
  const Blending& how = *call.how.blend();
  const bool alpha_judged = judges_alpha(call.dst.format());
  for (std::size_t first = 0; first < judged.exact.size(); first += 4) {
    const int x = judged.x_of(first);
    const int y = judged.y_of(first);
    const BlendPixels given = pixels_at(call, x, y);
    Pixel pixel = judged.actual.at(x, y);
    const bool hidden = !judges_colour(contract_, how, given.inputs(0));
    for (std::size_t channel = 0; channel < 4; ++channel) {
      if (channel == kAlpha ? !alpha_judged : hidden || channel >= colour_count(call.dst.format()))
        continue;
      const BlendFraction exact = fraction_of(how, channel, given.inputs(channel));
      judged.exact[first + channel] =
          static_cast<double>(exact.numerator) / static_cast<double>(exact.denominator);
      judged.failing[first + channel] =
          !contract_.allows(exact.residual(pixel[channel]), exact.denominator);
      pixel[channel] = to_byte(exact.level());
    }
    judged.expected.set(x, y, pixel);
  }
}

void Probe::judge_scale(Judged& judged) const {
  const OwnedCall& call = judged.call;
  const ConstImageView dst = call.dst.view();
  const reference::ScalePlan plan(call.src.view(), dst.width, dst.height, dst.format,
                                  scale_given_to(*job_.subject, call));
  ScaleJudge judge(plan, dst, judged.actual.view(), contract_);
  std::vector<Spot> failures;
  judge.every_failure = &failures;
  Tallies unused;
  Image expected(dst.width, dst.height, Format::rgba);
  const std::size_t row_samples = 4 * static_cast<std::size_t>(dst.width);
  for (int y = 0; y < dst.height; ++y) {
    judge.judge_row(y, unused, expected.view().row(y));
    std::copy_n(judge.values(), row_samples,
                &judged.exact[row_samples * static_cast<std::size_t>(y)]);
  }
  judged.expected = relaid(expected.view(), dst.format);
  for (const Spot& spot : failures)
    judged.failing[4 * static_cast<std::size_t>(spot.y * dst.width + spot.x) + spot.channel] = true;
  const double limit = static_cast<double>(contract_.limit.numerator) / contract_.limit.denominator;
  for (std::size_t i = 0; i < judged.exact.size(); ++i) {
    const bool stored = i % 4 == kAlpha ? plan.dst_has_alpha : i % 4 < colour_count(dst.format);
    // What passes from so far away is a hidden colour, or the other pixel of a tie.
    const bool excused = !judged.failing[i] && std::abs(judged.error(i)) > limit + 1e-3;
    if (!stored || excused) judged.exact[i] = NAN;
  }
}

}  // namespace pixoracle
