// Blends that should leave a level as it is: an opaque source, a clear one, an opacity of 0. A
// wrong weight and a wrong rounding can look alike there, so a repair is named only once it is
// shown.
#include <fmt/format.h>

#include "oracle/diagnosis/questions.h"

namespace pixoracle {
namespace {

// In the failing channel, every level in the opaque image whose colours should come through, and
// one level in the other. The other colours are 0, so that no crosstalk passes for a weight.
std::optional<Judged> judge_ramp(const Probe& probe, const Violation& violation, bool keeps_source,
                                 int other_level) {
  const Judged& judged = violation.judged;
  const int width = probe.output_size({256, 1}).width;
  const auto row = [&](const Image& image, bool is_kept) {
    const int alpha = is_kept ? 255 : judged.level_in(image, violation.sample | kAlpha);
    return drawn(width, 1, image.format(), [&](int x, int /*y*/) {
      Pixel pixel = grey(0, alpha);
      pixel[violation.sample % 4] = to_byte(is_kept ? x : other_level);
      return pixel;
    });
  };
  OwnedCall call{judged.call.how, row(judged.call.src, keeps_source),
                 row(judged.call.dst, !keeps_source)};
  if (const auto& mask = judged.call.mask)
    call.mask = repeating(*mask, judged.x_of(violation.sample), judged.y_of(violation.sample),
                          call.dst.size());
  call.make_valid();
  return probe.judge(call);
}

}  // namespace

std::string advice_on_identity(const Probe& probe, const Violation& violation, FindingKind kind) {
  const std::size_t channel = violation.sample % 4;
  if (probe.blend() == nullptr || channel == kAlpha || probe.blend()->is_solid ||
      probe.formats().is_narrow())
    return "";
  const bool keeps_source = kind == FindingKind::opaque_not_kept;
  const auto on_black = judge_ramp(probe, violation, keeps_source, 0);
  const auto on_white = judge_ramp(probe, violation, keeps_source, 255);
  if (!on_black || !on_white) return "";
  std::vector<int> changed;
  int widest_gap = 0;
  for (std::size_t i = channel; i < on_black->exact.size(); i += 4) {
    if (on_black->failing[i]) changed.push_back(on_black->x_of(i) % 256);
    if (disagree(*on_black, i, *on_white, i))
      widest_gap = std::max(widest_gap, std::abs(on_black->got(i) - on_white->got(i)));
  }
  // A gap of one level may be no more than the rounding of a difference.
  if (widest_gap > 1) {
    return fmt::format(
        "The result changes by up to {} levels with the {}, whose weight must be 0 here",
        widest_gap, keeps_source ? "destination" : "source's colour");
  }
  const int da = violation.judged.inputs_of(violation.sample).da;
  if (changed.empty() && !keeps_source && da < 255)
    return fmt::format("That is with da={}: an opaque destination keeps all its levels", da);
  if (changed.size() < 2) return "";
  return fmt::format("Of the {}'s 256 levels, {} change, from {} to {}",
                     keeps_source ? "source" : "destination", changed.size(), changed.front(),
                     changed.back());
}

std::optional<Finding> find_change_at_zero_opacity(const Probe& probe) {
  if (!probe.blend()->info().composes || !probe.blend()->keeps_at_zero() ||
      probe.opacity().first > 0)
    return std::nullopt;
  Random random(0, 13);
  OwnedCall call = probe.noise({}, {256, 1}, Content::noise, random);
  call.src.set(0, 0, grey(255));
  call.dst.set(0, 0, grey(0, 0));
  call.make_whole();
  call.how.set_opacity(0);
  const auto judged = probe.judge(call);
  const auto sample = judged && !judged->strayed ? judged->first_failure() : std::nullopt;
  if (!judged || !sample) return std::nullopt;
  call.how.set_opacity(probe.opacity().last);
  const auto at_most = probe.opacity().count() > 1 ? probe.judge(call) : std::nullopt;
  bool is_ignored = at_most.has_value();
  for (std::size_t i = *sample % 4; at_most && i < judged->exact.size(); i += 4)
    is_ignored = is_ignored && at_most->got(i) == judged->got(i);
  return Finding{FindingKind::transparent_changes_dest,
                 "an opacity of 0 should change nothing, but " + judged->describe(*sample, false) +
                     (is_ignored ? fmt::format(". That channel ignores the opacity: it comes out "
                                               "the same at k={}",
                                               probe.opacity().last)
                                 : "")};
}

}  // namespace pixoracle
