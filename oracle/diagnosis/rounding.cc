// Faults in the last step: how a value is rounded, and how it is brought into 0..255.
#include <cmath>

#include <fmt/format.h>

#include "oracle/diagnosis/questions.h"
#include "oracle/identify/matches.h"
#include "oracle/judging/samples.h"
#include "oracle/support/numbers.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

// Between these sizes no position needs rounding, so only the arithmetic can be wrong.
std::vector<Judged> doubled_and_halved(const Probe& probe, Content content) {
  const int ends = probe.scale()->align == Align::ends ? 1 : 0;
  const Size small{32 + ends, 16 + ends};
  const Size large{64 + ends, 32 + ends};
  Random random(0, 1);
  std::vector<OwnedCall> calls{probe.noise(small, large, content, random),
                               probe.noise(large, small, content, random)};
  for (OwnedCall& call : calls) call.src = with_alpha(call.src, 255);
  return judge_all(probe, calls);
}

bool keeps_white(const Probe& probe, OwnedCall call) {
  call.src = filled(call.src.width(), call.src.height(), call.src.format(), grey(255));
  const auto judged = probe.judge(call);
  return judged && judged->largest_error() < 0.5;
}

// Each pass is correct, and stores its result in bytes.
Image in_two_passes(const OwnedCall& call, bool across_first) {
  const Scale& how = *call.how.scale();
  Image between(across_first ? call.dst.width() : call.src.width(),
                across_first ? call.src.height() : call.dst.height(), call.src.format());
  reference::scale_exactly(between.view(), call.src.view(), how);
  Image result = call.dst;
  reference::scale_exactly(result.view(), between.view(), how);
  return result;
}

std::optional<Finding> rounding_in(const Probe& probe, const std::vector<Judged>& evidence,
                                   const char* where) {
  const bool is_scaler = probe.scale() != nullptr;
  std::array<Errors, 4> errors;
  std::array<bool, 4> fails{};
  for (const Judged& judged : evidence) {
    for (std::size_t i = 0; i < judged.exact.size(); ++i) {
      errors[i % 4].add(judged.error(i));
      fails[i % 4] = fails[i % 4] || judged.failing[i];
    }
  }
  for (const Rounding kind : {Rounding::down, Rounding::up}) {
    Errors fitting;
    std::vector<std::string> channels;
    for (std::size_t channel = 0; channel < errors.size(); ++channel) {
      const Errors& own = errors[channel];
      const bool truncates_twice = is_scaler && kind == Rounding::down && own.highest < 0.3 &&
                                   own.lowest > -2.3 && own.mean() < -0.3 &&
                                   keeps_white(probe, evidence[0].call);
      if (!fails[channel] || (own.rounding() != kind && !truncates_twice)) continue;
      fitting.merge(own);
      channels.push_back(channel_name(channel, probe.formats().dst));
    }
    if (channels.empty()) continue;
    return describe_rounding(fitting,
                             "in channel " + join({channels.begin(), channels.end()}, ",") + where);
  }
  return std::nullopt;
}

}  // namespace

std::optional<Finding> find_rounding(const Probe& probe, const std::vector<Judged>& samples) {
  if (std::optional<Finding> finding = rounding_in(probe, samples, "")) return finding;
  if (probe.scale() == nullptr) return std::nullopt;
  std::optional<Finding> finding =
      rounding_in(probe, doubled_and_halved(probe, Content::opaque_noise), " at zooms 2 and 1/2");
  // Those zooms may have code of their own, which then says nothing of a bias the other way.
  Errors elsewhere;
  for (const Judged& judged : samples) {
    for (std::size_t i = 0; i < judged.exact.size(); ++i) elsewhere.add(judged.error(i));
  }
  if (finding && elsewhere.mean() * (finding->kind == FindingKind::truncates ? 1 : -1) > 0.1)
    finding.reset();
  return finding;
}

Finding describe_rounding(const Errors& errors, const std::string& what) {
  const bool down = errors.mean() < 0;
  return {
      down ? FindingKind::truncates : FindingKind::rounds_up,
      fmt::format(
          "all {} samples {} err by {:+.2f} to {:+.2f}, and by {:+.2f} on average: the exact "
          "value, rounded {}{}. {}",
          with_commas(errors.count), what, errors.lowest, errors.highest, errors.mean(),
          down ? "down" : "up", errors.lowest < -1.1 ? " more than once" : "",
          down ? "Add half the divisor before the last shift, division or cast, and round only once"
               : "Add half the divisor before the last shift or division, not all but one of it")};
}

std::optional<Finding> find_wrapping(const Probe& probe, const std::vector<Judged>& samples,
                                     const Judged* failure) {
  const bool is_scaler = probe.scale() != nullptr;
  std::vector<Judged> evidence = samples;
  if (is_scaler) {
    for (Judged& judged : doubled_and_halved(probe, Content::steps))
      evidence.push_back(std::move(judged));
  } else {
    Random random(0, 2);
    // The ends of the range, at every pair of alphas.
    OwnedCall extremes = probe.noise({}, {64, 1}, Content::noise, random);
    const auto ends = [&](int alpha) {
      return Pixel{255, random.level(), grey(255 * random.below(2))[0], to_byte(alpha)};
    };
    extremes.src =
        drawn(1 << 16, 1, probe.formats().src, [&](int x, int /*y*/) { return ends(x >> 8); });
    extremes.dst =
        drawn(1 << 16, 1, probe.formats().dst, [&](int x, int /*y*/) { return ends(x); });
    extremes.make_valid();
    if (auto judged = probe.judge(extremes)) evidence.push_back(std::move(*judged));
  }
  if (failure != nullptr) evidence.push_back(*failure);
  // At a step, the other pixel of a tie is at the other end of the range too.
  if (is_scaler && probe.contract().kind == Contract::Kind::exact) {
    const Probe lenient = probe.allowing_ties();
    for (Judged& judged : evidence) {
      if (auto again = lenient.judge(judged.call)) judged = std::move(*again);
    }
  }
  // One bit has nothing but ends.
  if (info_of(probe.formats().dst).top(kAlpha) == 1) return std::nullopt;
  // Ringing can take a scaler far past the end of the range, and a blend's round-off only a little.
  // So can a sum.
  const bool overshoots = is_scaler || probe.blend()->ideal != nullptr ||
                          probe.blend()->info().composes == Operator::plus;
  const double least_jump = overshoots ? 120 : 248;
  std::size_t count = 0;
  std::string example;
  for (const Judged& judged : evidence) {
    for (std::size_t i = 0; i < judged.exact.size(); ++i) {
      // As for a byte.
      const double scale = 255.0 / info_of(judged.actual.format()).top(i % 4);
      const double error = scale * std::abs(judged.error(i));
      if (!judged.failing[i] || error < (is_scaler ? 100 : 130)) continue;
      const bool at_an_end = std::abs(scale * judged.exact[i] - 127.5) > 122;
      if (!at_an_end || (!overshoots && error < least_jump)) return std::nullopt;
      if (error >= least_jump && count++ == 0) example = judged.describe(i, is_scaler);
    }
  }
  if (count < (is_scaler ? 16U : 1U)) return std::nullopt;
  return Finding{
      FindingKind::wraps,
      fmt::format(
          "the largest errors come only where the value is at an end of its range, and land "
          "towards the other: {}. Clamp the result before it is stored",
          example)};
}

std::optional<Finding> find_clamping_between_passes(const Probe& probe) {
  const Scale& how = *probe.scale();
  if (how.zoom || is_translated(how) || how.rect || !info_of(how.edge).has(kKeepsFlatImages) ||
      how.blend != ScaleBlend::src)
    return std::nullopt;
  Random random(0, 3);
  std::vector<OwnedCall> calls;
  for (const auto& [from, to] : {std::pair<Size, Size>{{12, 10}, {31, 27}}, {{40, 32}, {29, 23}}}) {
    OwnedCall& call = calls.emplace_back(probe.noise(from, to, Content::opaque_noise, random));
    call.src = changed(call.src, [](Pixel pixel) {
      for (std::uint8_t& level : pixel) level = level < 128 ? 0 : 255;
      return pixel;
    });
  }
  for (bool has_fitted = false; const Judged& judged : judge_all(probe, calls)) {
    const double declared = judged.largest_error();
    if (declared < 6 || !judged.first_failure()) continue;
    for (const bool across_first : {true, false}) {
      const Image clamped = in_two_passes(judged.call, across_first);
      int largest = 0;
      for (std::size_t i = 0; i < judged.exact.size(); ++i)
        largest = std::max(largest, std::abs(judged.got(i) - judged.level_in(clamped, i)));
      if (largest > 2) continue;
      return Finding{
          FindingKind::clamps_between_passes,
          fmt::format(
              "on hard edges from {} it is {:.1f} levels off, but within {} of a pass {} that is "
              "clamped to 0..255 before the other. Keep the first pass in a wider, signed type",
              judged.call.sizes(), declared, largest, across_first ? "across" : "down")};
    }
    if (std::exchange(has_fitted, true)) continue;
    // The first pass may also keep its fraction, or clamp at one end alone.
    const Match best = fit_scale({{judged.call, judged.actual}}, how).matches.front();
    const auto clamping =
        std::ranges::find(best.findings, FindingKind::clamps_between_passes, &Finding::kind);
    if (clamping != best.findings.end() &&
        best.errors.rms() >
            0.99 * measure_scale({{judged.call, judged.actual}}, {how}).errors.rms())
      return Finding{clamping->kind,
                     "on hard edges from " + judged.call.sizes() + ", " + clamping->message};
  }
  return std::nullopt;
}

}  // namespace pixoracle
