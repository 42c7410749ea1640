#include "oracle/diagnosis/formula_text.h"

#include <fmt/format.h>

#include "oracle/diagnosis/stages.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

using enum FindingKind;

constexpr const char* kDivideBy255 =
    "for a sum of products x, (x + 128) * 257 >> 16 is x/255, correctly rounded";

struct Remark {
  std::optional<FindingKind> kind;
  std::string text;
};

bool has(const FittedFormula& fit, unsigned flaws) { return (fit.candidate.flaws & flaws) != 0; }

// The bias as a part of a level, which is a half for rounding to nearest.
double bias_share(const FittedFormula& fit) {
  if (fit.candidate.divisor == 0) return has(fit, kDropsRemainder) ? 0 : 0.5;
  return static_cast<double>(fit.bias) / fit.candidate.divisor;
}

std::string on_white(const FittedFormula& fit, const BlendDomain& blend) {
  const OpInfo& op = blend.op();
  if (!blend.is_of_version_1()) return "";
  if (fit.channels.front() == kAlpha || !(op.has(kGoesOver) || op.has(kMixesByOpacity))) return "";
  const int s = (op.premultiplied & kS) != 0 ? 8 : 255;
  const std::int64_t white =
      fit.candidate.formula.value({s, 8, 255, 255, op.has(kMixesByOpacity) ? 8 : 255}, fit.bias);
  if (white >= 255) return "";
  return fmt::format(", so white over white comes out as {}, and turns grey as layers add up",
                     white);
}

// What a formula rounds to a byte before its last step.
Names rounded_steps(const FittedFormula& fit, bool has_mask) {
  Names steps;
  if (has(fit, kMaskTimesOpacity)) steps.emplace_back("the mask times the opacity");
  if (has(fit, kFoldedOpacity))
    steps.emplace_back(has(fit, kMaskTimesOpacity) ? "the source times that weight"
                       : has_mask                  ? "the source times the mask"
                                                   : "the source times the opacity");
  if (has(fit, kFadedResult)) steps.emplace_back("the result at full opacity");
  if (has(fit, kPremultipliedBytes)) steps.emplace_back("each colour times its alpha");
  if (has(fit, kRoundedAlpha)) steps.emplace_back("the new alpha that it divides by");
  if (has(fit, kProductsApart)) steps.emplace_back("each product on its own");
  if (has(fit, kResultIsAByte)) steps.emplace_back("the result before it is made narrower");
  return steps;
}

// One remedy for all the flaws of a formula that rounds on the way.
std::string whole_division(const FittedFormula& fit, const BlendDomain& blend) {
  const Tops tops = tops_of(blend.formats, fit.channels.front());
  const std::string advice = "Keep the products whole, and divide once";
  if (has(fit, kMaskTimesOpacity) && blend.op().has(kMixesByOpacity) && tops.s == tops.d &&
      fit.channels.front() != kAlpha)
    return advice + ", by 255*255: (s*m*k + d*(65025 - m*k) + 32512) / 65025";
  if (tops != Tops{} || blend.op().since > 1 || blend.op().has(kStraightResult) ||
      has(fit, kMaskTimesOpacity))
    return kDivideOnce;
  if (has(fit, kFoldedOpacity | kFadedResult))
    return advice + ", by 255*255: for their sum x, that is (x + 32512) / 65025";
  return advice + ": " + kDivideBy255;
}

Remark on_shift(const FittedFormula& fit, const BlendDomain& blend, const std::string& remedy) {
  const char* remainders = bias_share(fit) > 0        ? ""
                           : has(fit, kProductsApart) ? ", and drops two remainders"
                                                      : ", and drops the remainder";
  const std::string usual =
      fmt::format("Sum the products with weights out of 255, and divide once: {}", kDivideBy255);
  return {divides_by_256,
          fmt::format("That divides by 256 where a level is 1/255{}{}. {}", remainders,
                      on_white(fit, blend), remedy.empty() ? usual : remedy)};
}

std::optional<Remark> on_bias(const FittedFormula& fit, const BlendDomain& blend) {
  const double share = bias_share(fit);
  if (has(fit, kSignedDivision) && share < 0.1)
    return Remark{truncates,
                  "That truncates towards the destination. Sum the products, which "
                  "cannot be negative, and add half the divisor"};
  if (has(fit, kSignedDivision))
    return Remark{{},
                  "C divides a negative difference towards zero, so the bias then works the "
                  "wrong way. Sum the products, which cannot be negative"};
  if (share < 0.1)
    return Remark{
        truncates,
        fmt::format("That drops the remainder{}{}. Add half the divisor before the last "
                    "shift or division",
                    has(fit, kProductsApart) ? " of each product" : "", on_white(fit, blend))};
  if (share > 0.9)
    return Remark{rounds_up,
                  "That rounds up. Add half the divisor before the last shift or division, not "
                  "nearly all of it"};
  if (has(fit, kLateBias) && fit.bias == 128)
    return Remark{{},
                  "The bias comes too late: the inner shift needs it too. With t = x + 128, "
                  "(t + (t >> 8)) >> 8 is x/255, correctly rounded"};
  if (has(fit, kLateBias | kNearDivisor) || fit.candidate.divisor == 0 ||
      fit.bias == fit.candidate.divisor / 2)
    return std::nullopt;
  return Remark{{},
                fmt::format("The bias is {}, where rounding to nearest needs {}", fit.bias,
                            fit.candidate.divisor / 2)};
}

std::vector<Remark> remarks_on(const FittedFormula& fit, const BlendDomain& blend) {
  const OpInfo& op = blend.op();
  std::vector<Remark> remarks;
  const int bits = fit.candidate.bits;
  const char* remainder = bias_share(fit) < 0.1 ? ", and drops the remainder" : "";
  if (has(fit, kCoarseWeight))
    remarks.push_back(
        {coarse_weights,
         fmt::format(
             "That cuts the weight to {} bits{}. Use all 8 bits, as a weight out of 255: {}", bits,
             remainder, kDivideBy255)});
  if (has(fit, kCoarseReciprocal))
    remarks.push_back({coarse_weights, fmt::format("That cuts the reciprocal of alpha to {} bits "
                                                   "of fraction{}. (s*255 + sa/2) / sa is exact",
                                                   bits, remainder)});
  const Names steps = rounded_steps(fit, blend.how.has_mask());
  const std::string remedy = steps.empty() ? "" : whole_division(fit, blend);
  if (has(fit, kDividesBy256)) remarks.push_back(on_shift(fit, blend, remedy));
  if (has(fit, kDropsBits))
    remarks.push_back(
        {drops_bits,
         fmt::format("{}. {}", kOnDroppedBits,
                     remedy.empty()
                         ? "For a byte x, (x*top + 127) / 255 is the nearest level out of `top`"
                         : remedy)});
  if (!steps.empty())
    remarks.push_back({rounds_twice, fmt::format("That rounds to a byte on the way: {}. {}",
                                                 join(steps, ", and "), remedy)});
  if (!has(fit, kDividesBy256 | kCoarseWeight | kCoarseReciprocal)) {
    if (const auto remark = on_bias(fit, blend)) remarks.push_back(*remark);
  }
  const auto mention = [&](const std::string& text) {
    if (remarks.empty()) return remarks.push_back({{}, text});
    remarks.back().text += ". " + text;
  };
  if (has(fit, kLacksOpacity))
    mention(blend.how.has_mask() ? "The mask has no part in it" : "The opacity has no part in it");
  if (fit.needs_wrap && op.composes == Operator::plus)
    remarks.push_back({wraps, "Clamp the sum before it is stored"});
  if (has(fit, kWidensBits))
    mention("It widens a level by moving its bits, where the value of n out of `top` is n*255/top");
  if (op.id == BlendOp::unpremultiply && has(fit, kNearDivisor))
    mention("It scales to 256, where white is 255");
  if (remarks.empty() || (op.id != BlendOp::unpremultiply && has(fit, kNearDivisor)))
    mention(fmt::format("Its quotient is only near the exact one: {}", kDivideBy255));
  return remarks;
}

std::string statement_of(const FittedFormula& fit, Format format, const std::string& circumstance) {
  std::vector<std::string> names;
  for (const std::size_t channel : fit.channels) names.push_back(channel_name(channel, format));
  return fmt::format(
      "all {} sampled results in channel {}{}{} equal {}{}", with_commas(fit.samples),
      join({names.begin(), names.end()}, ","), circumstance, fit.scope,
      fit.candidate.formula.with_bias(fit.bias).text(),
      fit.needs_wrap
          ? (info_of(format).is_narrow() ? ", cut to its low bits" : ", cut to its low byte")
      : fit.needs_clamp ? fmt::format(", clamped to 0..{}", info_of(format).top(fit.channels[0]))
                        : "");
}

}  // namespace

void describe_formulas(const Probe& probe, const std::vector<FittedFormula>& fits,
                       const std::string& circumstance, Diagnosis& diagnosis) {
  std::vector<std::string> said;
  for (const FittedFormula& fit : fits) {
    const std::vector<Remark> remarks = remarks_on(fit, probe.job().domain());
    // Alpha and the other opacities mostly repeat the first formula's flaws.
    for (const auto& [kind, text] : remarks) {
      const std::string message =
          statement_of(fit, probe.formats().dst, circumstance) + ". " + text;
      if (kind) add_finding(diagnosis.findings, {*kind, message});
      if (!kind && !contains(said, text)) diagnosis.notices.push_back(message);
      said.push_back(text);
    }
  }
}

}  // namespace pixoracle
