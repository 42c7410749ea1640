#include "oracle/subjects/job.h"

#include "oracle/results/scale_flags.h"

namespace pixoracle {

Levels BlendDomain::levels_of(Input input, std::size_t channel) const {
  if (input == kK) return opacity;
  if (input == kM) return how.has_mask() ? kAllLevels : Levels{};
  const FormatInfo& format = info_of(input == kS || input == kSa ? formats.src : formats.dst);
  if (input == kSa || input == kDa)
    return format.has_alpha() ? Levels{0, format.top(kAlpha)} : Levels{};
  return {0, format.has_colour() ? format.top(channel) : 0};
}

std::pair<Input, Input> BlendDomain::axes() const {
  if (!info_of(formats.dst).has_colour()) return {kDa, kSa};
  const unsigned named = inputs(0);
  const auto names = [&](unsigned set) { return (named & set) == set; };
  // A row has one source colour.
  if (how.is_solid) return {names(kM) && !names(kDa) ? kM : kD, names(kSa) ? kSa : kS};
  if (op().has(kMixesByOpacity)) return {kS, how.has_mask() ? kM : kK};
  if (is_of_version_1() && names(kDa)) return {kDa, kSa};
  for (const auto& [across, down] :
       {std::pair(kS, kSa), {kD, kDa}, {kS, kD}, {kS, kDa}, {kD, kSa}, {kS, kM}, {kS, kK}}) {
    if (names(across | down) && (down != kK || opacity.count() > 1)) return {across, down};
  }
  return names(kS) ? std::pair(kS, kSa) : std::pair(kD, kDa);
}

Params blending_params(const Blending& how) {
  Params params;
  if (how.has_mask()) params.emplace_back("mask", name_of(how.mask));
  if (how.fade != Fade::source) params.emplace_back("fade", name_of(how.fade));
  if (how.is_solid) params.emplace_back("solid", true);
  if (how.ideal == nullptr) return params;
  params.emplace_back("ideal", how.ideal->colour_text);
  if (!how.ideal->alpha_text.empty()) params.emplace_back("alpha_ideal", how.ideal->alpha_text);
  return params;
}

Params format_params(const FormatPair& formats) {
  return {{"format", name_of(formats.src)}, {"dst_format", name_of(formats.dst)}};
}

Params BlendDomain::params() const {
  Params params = format_params(formats);
  if (opacity.count() > 1) {
    params.emplace_back("opacity", opacity.text());
  } else if (opacity.first != 255 || how.needs_opacity()) {
    params.emplace_back("opacity", opacity.first);
  }
  std::ranges::copy(blending_params(how), std::back_inserter(params));
  return params;
}

Params Job::params() const {
  Params all = how.scale() != nullptr ? scale_params(*how.scale(), formats) : domain().params();
  if (is_brief) all.emplace_back("brief", true);
  return all;
}

}  // namespace pixoracle
