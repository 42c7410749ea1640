// A kernel that computes something else than it is said to, and computes that well.
#include <algorithm>

#include <fmt/format.h>

#include "oracle/diagnosis/questions.h"
#include "oracle/identify/whole_image.h"

namespace pixoracle {
namespace {

Convention other_op(const Observations& seen, bool has_alpha, bool find_opacity) {
  const Blending& how = *seen.front().call.how.blend();
  const Match declared = measure_blend(seen, has_alpha);
  // An ideal takes any pixels, and these are only the premultiplied ones.
  if (declared.errors.largest() <= 2 || how.ideal != nullptr) return {};
  const Match best = match_blends(seen, has_alpha, find_opacity).front();
  if (!fits_much_better(best, declared, info_of(seen.front().actual.format()).is_narrow()))
    return {};
  const bool fades_otherwise = best.how.blend()->fade != how.fade;
  return {
      Finding{FindingKind::other_convention,
              fmt::format(
                  "it is up to {:.0f} levels from {}, but within {:.2f} of {}. Check "
                  "it as that, or change its formula",
                  declared.errors.largest(), declared.op_name(), best.errors.largest(),
                  best.op_name() +
                      (fades_otherwise ? " with --fade " + name_of(best.how.blend()->fade) : ""))},
      best.flags(seen.front().call.formats()), best.errors};
}

Finding shift_finding(const Match& shifted, const Match& declared, const std::string& when) {
  const bool is_slight = std::max(std::abs(shifted.shift_x), std::abs(shifted.shift_y)) < 0.15;
  return {
      FindingKind::shifted,
      fmt::format("{}it samples {} source pixels off centre: allowing for that, the typical error "
                  "falls from {:.2f} levels to {:.2f}. {}",
                  when, shifted.shift_text(), declared.errors.rms(), shifted.errors.rms(),
                  is_slight
                      ? "A phase that is cut to a few bits does that: round it, and keep more bits"
                      : "A pixel's centre is at x + 1/2, in both images")};
}

// `sizes` are the flags of the only sizes at which it is known to hold, if any.
Convention fitting_scale(const Match& best, const Match& declared, const std::string& when,
                         const std::string& sizes, const FormatPair& formats) {
  // Clamping between the passes leaves large errors under the right convention too.
  const bool is_much_better =
      best.errors.rms() * (best.findings.empty() ? 3 : 1.5) < declared.errors.rms() &&
      declared.errors.largest_shown > 2;
  if (!best.fits || !is_much_better || best.flags() == declared.flags()) return {};
  const auto& how = std::get<Scale>(declared.how);
  const auto differs_only_in = [&]<class Option>(Option Scale::*option) {
    Scale other = std::get<Scale>(best.how);
    other.*option = how.*option;
    return Match{other}.flags() == declared.flags();
  };
  Convention found{std::nullopt, best.flags(formats) + sizes, best.errors, best.findings};
  if (differs_only_in(&Scale::translate)) {
    found.finding = shift_finding(best, declared, when);
    found.is_only_shifted = true;
    return found;
  }
  // Colours that leak from under an alpha of 0 have a name of their own.
  if (differs_only_in(&Scale::alpha) && how.alpha == AlphaMode::straight) return found;
  const char* light = std::get<Scale>(best.how).light == how.light ? ""
                      : how.light == Light::stored                 ? "it filters in linear light: "
                                                   : "it filters the bytes as they are stored: ";
  found.finding = {
      FindingKind::other_convention,
      fmt::format(
          "{}{}it is up to {:.0f} levels from what it declares, but within {:.2f} of {}{}. Check "
          "it with those flags if that is meant",
          when, light, declared.errors.largest_shown, best.errors.largest_shown, best.flags(),
          best.is_shifted() ? ", which shifts it by " + best.shift_text() + " source pixels" : "")};
  return found;
}

// A shift that helps much, even if more than rounding is left.
Convention shift_alone(const Observations& seen, const Match& declared, const std::string& when,
                       const std::string& sizes) {
  constexpr double kLeastShift = 1.0 / 200;
  const Match shifted = with_best_shift(seen, declared);
  if (std::max(std::abs(shifted.shift_x), std::abs(shifted.shift_y)) < kLeastShift ||
      shifted.errors.rms() > 0.75 * declared.errors.rms() || shifted.errors.rms() > 6)
    return {};
  return {
      shift_finding(shifted, declared, when),
      fits_much_better(shifted, declared) ? shifted.flags(seen.front().call.formats()) + sizes : "",
      shifted.errors,
      {},
      true};
}

Convention other_scale(const Scale& how, const Observations& seen, bool is_one_image) {
  const Match declared = measure_scale(seen, {how});
  if (declared.errors.largest_shown < 1.5) return {};
  const std::vector<Observations> groups = by_sizes(seen);
  std::vector<ScaleFit> fits;
  fits.reserve(groups.size());
  for (const Observations& group : groups) fits.push_back(fit_scale(group, how, {1, is_one_image}));
  const std::optional<Match> for_all =
      groups.size() == 1 ? fits.front().matches.front() : match_for_both(groups, fits);
  Convention found = for_all
                         ? fitting_scale(*for_all, declared, "", "", seen.front().call.formats())
                         : Convention{};
  // What holds only at one pair of sizes is suggested with them, or two runs could each suggest the
  // other's flags.
  for (std::size_t i = 0; !found.finding && found.flags.empty() && i < groups.size(); ++i) {
    const OwnedCall& call = groups[i].front().call;
    const bool is_one_of_two = groups.size() > 1;
    const std::string when = is_one_of_two ? "from " + call.sizes() + ", " : "";
    const std::string sizes =
        is_one_of_two ? to_flags({{"from", call.src.size_text()}, {"size", call.dst.size_text()}})
                      : "";
    const Match own = is_one_of_two ? measure_scale(groups[i], {how}) : declared;
    if (own.errors.largest_shown < 1.5) continue;
    found = fitting_scale(fits[i].matches.front(), own, when, sizes, call.formats());
    if (found.flags.empty()) found = shift_alone(groups[i], own, when, sizes);
  }
  if (found.finding || !found.flags.empty() || !for_all || !for_all->fits) return found;
  return {std::nullopt, "", for_all->errors, for_all->findings};
}

}  // namespace

Convention find_convention(const Probe& probe, const std::vector<Judged>& samples) {
  if (std::none_of(samples.begin(), samples.end(),
                   [](const Judged& judged) { return judged.first_failure().has_value(); }))
    return {};
  Observations seen;
  for (const Judged& judged : samples) seen.push_back({judged.call, judged.actual});
  if (probe.scale() != nullptr) return other_scale(*probe.scale(), seen, false);
  seen.resize(seen.size() / 2);  // those that every op takes
  return other_op(seen, probe.judges_alpha(probe.formats().dst), false);
}

Diagnosis diagnose_image(const OwnedCall& call, const Image& actual) {
  const Observations seen{{call, actual}};
  const Scale* how = call.how.scale();
  const bool has_alpha = how == nullptr && info_of(actual.format()).has_alpha() &&
                         call.how.blend()->info().alpha_inputs != 0;
  Convention found =
      how != nullptr ? other_scale(*how, seen, true) : other_op(seen, has_alpha, true);
  Diagnosis diagnosis;
  diagnosis.suggested_flags = found.flags;
  if (found.finding) {
    diagnosis.findings.push_back(*found.finding);
  } else if (!found.flags.empty()) {
    diagnosis.findings.push_back(
        {FindingKind::hidden_color_leaks,
         "it filters the colours without their alpha. That is right for premultiplied pixels; "
         "otherwise weigh each colour by its alpha"});
  } else {
    found.errors =
        (how != nullptr ? measure_scale(seen, {*how}) : measure_blend(seen, has_alpha)).errors;
    const auto lattice = how != nullptr && found.errors.rms() < 1.5
                             ? find_premultiplied_lattice(seen, *how)
                             : std::nullopt;
    if (lattice) add_finding(found.causes, *lattice);
  }
  // In a few samples, errors of one sign can be chance.
  const Rounding rounding = found.errors.rounding();
  if (found.errors.count >= 48 && (rounding == Rounding::down || rounding == Rounding::up))
    diagnosis.findings.push_back(describe_rounding(
        found.errors, found.flags.empty() ? "of the image" : "under those flags"));
  diagnosis.findings.insert(diagnosis.findings.end(), found.causes.begin(), found.causes.end());
  if (diagnosis.findings.empty() && found.errors.largest_shown > 2)
    diagnosis.notices.emplace_back(
        "no cause that we know fits; 'pixoracle identify' on the same images looks further");
  return diagnosis;
}

}  // namespace pixoracle
