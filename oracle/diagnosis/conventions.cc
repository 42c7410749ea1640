// A kernel that computes something else than it is said to, and computes that well.
#include <algorithm>

#include <fmt/core.h>

#include "oracle/diagnosis/questions.h"
#include "oracle/identify/matches.h"

namespace pixoracle {
namespace {

Convention other_op(const Probe& probe, Observations seen) {
  seen.resize(seen.size() / 2);  // those that every op takes
  const bool has_alpha = probe.judges_alpha(probe.formats().dst);
  const Match declared = measure_blend(seen, has_alpha);
  // An ideal takes any pixels, and these are only the premultiplied ones.
  if (declared.errors.largest() <= 2 || probe.blend()->ideal != nullptr) return {};
  const Match best = match_blends(seen, has_alpha, false).front();
  if (!fits_much_better(best, declared, info_of(probe.formats().dst).is_narrow())) return {};
  const bool fades_otherwise = best.how.blend()->fade != probe.blend()->fade;
  return {
      Finding{FindingKind::other_convention,
              fmt::format(
                  "it is up to {:.0f} levels from {}, but within {:.2f} of {}. Check "
                  "it as that, or change its formula",
                  declared.errors.largest(), declared.op_name(), best.errors.largest(),
                  best.op_name() +
                      (fades_otherwise ? " with --fade " + name_of(best.how.blend()->fade) : ""))},
      best.flags(), best.errors};
}

Convention other_scale(const Scale& how, const Observations& seen, const std::string& when) {
  const Match declared = measure_scale(seen, {how});
  if (declared.errors.largest() < 1.5) return {};
  const Match shifted = with_best_shift(seen, declared);
  const Match best = match_scales(seen, how).front();
  const auto& other = std::get<Scale>(best.how);
  if (fits_much_better(best, declared) &&
      (!shifted.is_shifted() || best.errors.rms() < 0.8 * shifted.errors.rms() ||
       (!best.is_shifted() && best.errors.rms() < 1.05 * shifted.errors.rms()))) {
    // Colours that leak from under an alpha of 0 have a name of their own.
    Scale as_declared = other;
    as_declared.alpha = how.alpha;
    if (Match{as_declared}.flags() == declared.flags() && how.alpha == AlphaMode::straight &&
        !best.is_shifted())
      return {std::nullopt, best.flags()};
    if (best.flags() != declared.flags()) {
      return {
          Finding{FindingKind::other_convention,
                  fmt::format("{}it is up to {:.0f} levels from what it declares, but within "
                              "{:.2f} of {}{}. Check it with those "
                              "flags if that is meant",
                              when, declared.errors.largest(), best.errors.largest(), best.flags(),
                              best.is_shifted() ? ", shifted by " + best.shift_text() : "")},
          best.flags(), best.errors};
    }
  }
  constexpr double kLeastShift = 1.0 / 200;
  if (std::max(std::abs(shifted.shift_x), std::abs(shifted.shift_y)) < kLeastShift ||
      shifted.errors.rms() > 0.75 * declared.errors.rms() || shifted.errors.rms() > 6)
    return {};
  const bool is_slight = std::max(std::abs(shifted.shift_x), std::abs(shifted.shift_y)) < 0.15;
  return {
      Finding{FindingKind::shifted,
              fmt::format(
                  "{}it samples {} source pixels off centre: allowing for that, the typical error "
                  "falls from {:.2f} levels "
                  "to {:.2f}. {}",
                  when, shifted.shift_text(), declared.errors.rms(), shifted.errors.rms(),
                  is_slight
                      ? "A phase that is cut to a few bits does that: round it, and keep more bits"
                      : "A pixel's centre is at x + 1/2, in both images")},
      ""};
}

}  // namespace

Convention find_convention(const Probe& probe, const std::vector<Judged>& samples) {
  if (std::none_of(samples.begin(), samples.end(),
                   [](const Judged& judged) { return judged.first_failure().has_value(); }))
    return {};
  Observations seen;
  for (const Judged& judged : samples) seen.push_back({judged.call, judged.actual});
  if (probe.blend() != nullptr) return other_op(probe, seen);
  Convention found = other_scale(*probe.scale(), seen, "");
  const std::vector<Observations> groups = by_sizes(seen);
  // Some scalers enlarge in one way and reduce in another.
  for (std::size_t i = 0;
       !found.finding && found.flags.empty() && groups.size() > 1 && i < groups.size(); ++i)
    found = other_scale(*probe.scale(), groups[i], "from " + groups[i].front().call.sizes() + ", ");
  return found;
}

}  // namespace pixoracle
