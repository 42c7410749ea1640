#include "oracle/diagnosis/stages.h"

#include <fmt/format.h>

#include "oracle/judging/fractions.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

enum ByteStage : std::uint8_t {
  kInBytes = 1,      // narrow levels repeat their bits, and the result drops its low ones
  kFadesSource = 2,  // which is then bytes again
  kFadesResult = 4,  // which is a byte first
};

int byte_product(int left, int right) { return (left * right + 127) / 255; }

// Repeated without end, the bits are the binary fraction level/top.
int with_repeated_bits(int level, int top) { return std::min(level * 256 / top, 255); }

// Which values had a fraction to lose, in any sample. The others are not to blame.
struct RoundedValues {
  bool weight = false;
  bool source = false;
  bool result = false;
};

int staged_level(const Blending& how, std::size_t channel, BlendInputs in, unsigned stages,
                 RoundedValues& rounded) {
  const int top = in.result_top(channel);
  if ((stages & kInBytes) != 0) {
    const Tops tops = std::exchange(in.tops, {});
    in.s = with_repeated_bits(in.s, tops.s);
    in.sa = with_repeated_bits(in.sa, tops.sa);
    in.d = with_repeated_bits(in.d, tops.d);
    in.da = with_repeated_bits(in.da, tops.da);
  }
  const int weight = byte_product(in.k, in.m);
  if ((stages & (kFadesSource | kFadesResult)) != 0) {
    rounded.weight |= in.k * in.m % 255 != 0;
    in.k = in.m = 255;
  }
  if ((stages & kFadesSource) != 0) {
    const bool is_premultiplied = how.info().kind == OpKind::premul;
    rounded.source |= in.sa * weight % 255 != 0 || (is_premultiplied && in.s * weight % 255 != 0);
    if (is_premultiplied) in.s = byte_product(in.s, weight);
    in.sa = byte_product(in.sa, weight);
  }
  const BlendFraction exact = fraction_of(how, channel, in);
  int level = exact.level();
  rounded.result |= (stages & kFadesResult) != 0 && exact.residual(level) != 0;
  if ((stages & kFadesResult) != 0)
    level = (level * weight + (channel == kAlpha ? in.da : in.d) * (255 - weight) + 127) / 255;
  return (stages & kInBytes) != 0 ? level * (top + 1) / 256 : level;
}

std::vector<Finding> findings_of(const Blending& how, unsigned stages, const RoundedValues& rounded,
                                 std::size_t count) {
  Names steps;
  if (rounded.weight) steps.emplace_back("the mask times the opacity");
  if (rounded.source)
    steps.emplace_back(rounded.weight   ? "the source times that weight"
                       : how.has_mask() ? "the source times the mask"
                                        : "the source times the opacity");
  if (rounded.result) steps.emplace_back("the result before it is faded");
  if ((stages & kInBytes) != 0) steps.emplace_back("the result before it is made narrower");
  if (steps.empty()) return {};
  const std::string statement = fmt::format(
      "all {} sampled results are those of the exact formula, with these rounded to a byte on the "
      "way: {}",
      with_commas(count), join(steps, ", and "));
  std::vector<Finding> findings{{FindingKind::rounds_twice, statement + ". " + kDivideOnce}};
  if ((stages & kInBytes) != 0)
    findings.push_back(
        {FindingKind::drops_bits, statement + ". " + kOnDroppedBits + ". " + kDivideOnce});
  return findings;
}

}  // namespace

std::vector<Finding> find_byte_stages(const Probe& probe, Survey& survey) {
  const Blending& how = *probe.blend();
  if (!how.info().composes || !survey.has_unexplained()) return {};
  const unsigned depth = info_of(probe.formats().dst).is_narrow() ? unsigned{kInBytes} : 0U;
  const bool fades_result = how.fade == Fade::result && !how.info().has(kStraightResult);
  for (const unsigned stages : {depth, depth | (fades_result ? kFadesResult : kFadesSource)}) {
    std::size_t count = 0;
    RoundedValues rounded;
    bool fits = stages != 0;
    for (std::size_t channel = 0; fits && channel < survey.channels.size(); ++channel) {
      count += survey.channels[channel].size();
      fits = std::ranges::all_of(survey.channels[channel], [&](const SurveyedSample& sample) {
        return staged_level(how, channel, sample.inputs, stages, rounded) == sample.got;
      });
    }
    if (!fits) continue;
    survey.explain([](const SurveyedSample& /*sample*/) { return true; });
    return findings_of(how, stages, rounded, count);
  }
  return {};
}

}  // namespace pixoracle
