#include "oracle/diagnosis/diagnose.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "oracle/diagnosis/crosstalk.h"
#include "oracle/diagnosis/formula_text.h"
#include "oracle/diagnosis/questions.h"
#include "oracle/diagnosis/remainder.h"
#include "oracle/diagnosis/stages.h"
#include "oracle/diagnosis/surroundings.h"
#include "oracle/judging/samples.h"

namespace pixoracle {
namespace {

using enum FindingKind;

class Examination {
 public:
  Examination(const Job& job, const Settings& settings, const std::optional<OwnedCall>& smallest)
      : probe_(job, settings), settings_(settings), smallest_(smallest) {}

  Diagnosis run(const PropertyTester& tester) {
    samples_ = judge_all(probe_, ordinary_calls(probe_));
    for (const Judged& judged : samples_) {
      for (std::size_t i = 0; i < judged.exact.size(); ++i) {
        if (i % 4 != kAlpha && !std::isnan(judged.exact[i])) diagnosis_.errors.add(judged.error(i));
      }
    }
    diagnosis_.drift = find_drift(probe_);
    broken_ = tester.test(probe_, settings_.seed, smallest_, diagnosis_.properties);
    if (smallest_ || !broken_.empty()) name_findings();
    for (const Finding& finding : probe_.memory_findings()) add(finding);
    return diagnosis_;
  }

 private:
  bool add(const std::optional<Finding>& finding) {
    if (finding) add_finding(diagnosis_.findings, *finding);
    return finding.has_value();
  }

  [[nodiscard]] bool has(FindingKind kind) const {
    return std::ranges::count(diagnosis_.findings, kind, &Finding::kind) > 0;
  }

  [[nodiscard]] Finding described(const BrokenProperty& broken, FindingKind kind) const {
    if (kind == constant_not_kept)
      return describe_changed_constants(probe_, broken.judged, broken.sample);
    std::string advice = broken.repair;
    if (kind == asymmetric) advice = advice_on_edges(samples_);
    if (kind == opaque_not_kept || kind == transparent_changes_dest)
      advice = advice_on_identity(probe_, broken, kind);
    return {kind, broken.text() + (advice.empty() ? "" : ". ") + advice};
  }

  bool add_broken(FindingKind kind) {
    const std::size_t before = diagnosis_.findings.size();
    for (const BrokenProperty& broken : broken_) {
      // In a blend, a hidden colour is only another way to say that a clear source changes the
      // destination.
      if (broken.kind != kind || (kind == hidden_color_leaks && probe_.blend() != nullptr))
        continue;
      add(described(broken, kind));
    }
    return diagnosis_.findings.size() > before;
  }

  // A fault that spoils everything breaks other properties too. Those are its effects, and get no
  // name.
  void name_findings() {
    const OwnedCall suspect = smallest_ ? *smallest_ : broken_.front().judged.call;
    const Levels own_opacity = probe_.opacity();
    if (!probe_.has_own_options(suspect) || own_opacity.count() == 1) {
      probe_.follow(suspect);
      samples_ = judge_all(probe_, ordinary_calls(probe_));
    }
    if (add_broken(nondeterministic) || add(find_nondeterminism(probe_, suspect))) return;
    if (add_broken(ignores_stride) || add(find_channel_swap(samples_))) return;
    // A clip that moves the samples would pass for a shift.
    if (suspect.how.scale() != nullptr && suspect.how.scale()->rect &&
        add_broken(position_dependent))
      return;
    const Convention convention = find_convention(probe_, samples_);
    diagnosis_.suggested_flags = convention.flags;
    if (add(convention.finding) && !convention.flags.empty() && !convention.is_only_shifted) {
      const Rounding rounding = convention.errors.rounding();
      if ((rounding == Rounding::down || rounding == Rounding::up) &&
          !probe_.contract().allows(-99, 100))
        add(describe_rounding(convention.errors, "under those flags"));
      add_broken(hidden_color_leaks);
      return;
    }
    // What fails only at some sizes breaks any property there.
    if (suspect.how.scale() != nullptr && ordinary_sizes_pass() &&
        add(explain_by_size(probe_, suspect))) {
      const auto has_wrong_weights = [&](const BrokenProperty& broken) {
        return broken.kind == constant_not_kept &&
               changes_dim_constants(probe_, broken.judged.call);
      };
      if (std::ranges::any_of(broken_, has_wrong_weights)) add_broken(constant_not_kept);
      return;
    }
    const bool by_position = add(find_position(suspect)) || add_broken(position_dependent);
    std::optional<Survey> survey;
    if (probe_.blend() != nullptr) {
      if (probe_.opacity() != own_opacity) open_every_opacity();
      survey = take_survey(probe_, samples_, suspect);
      name_blend_arithmetic(*survey);
    } else {
      name_lost_precision();
    }
    if (!has(divides_by_256) && !has(drops_bits)) add(find_rounding(probe_, samples_));
    // A stray byte or a skipped pixel can land at the other end of the range too.
    const auto failure =
        has(crosstalk) || has(wrong_shortcut) ? std::nullopt : probe_.judge(suspect);
    const bool does_wrap = add(find_wrapping(probe_, samples_, failure ? &*failure : nullptr));
    if (probe_.scale() != nullptr) add(find_clamping_between_passes(probe_));
    if (survey) drop_properties_that_a_shortcut_breaks();
    // A path that only long rows take breaks the identities there, whatever its fault is.
    if (by_position || (survey && ordinary_sizes_pass() && suspect.dst.width() > 256))
      drop_properties_that_depend_on_position();
    for (const FindingKind kind :
         {opaque_not_kept, transparent_changes_dest, hidden_color_leaks, constant_not_kept})
      add_broken(kind);
    if (!does_wrap && !by_position) add_broken(asymmetric);
    if (survey) {
      if (!by_position) add(find_change_at_zero_opacity(probe_));
      if (auto notice = describe_remainder(probe_, std::move(*survey), diagnosis_))
        diagnosis_.notices.push_back(std::move(*notice));
    }
    for (const BrokenProperty& broken : broken_) {
      if (broken.hint == Meaning::kFormatsDisagree)
        diagnosis_.notices.push_back("formats disagree: " + broken.text());
    }

    const int longest = std::max(
        {suspect.src.width(), suspect.src.height(), suspect.dst.width(), suspect.dst.height()});
    if (suspect.how.scale() != nullptr && ordinary_sizes_pass() && longest > 256) {
      diagnosis_.notices.push_back(
          fmt::format("small images pass, and the smallest that fails is {}: see to steps that add "
                      "up, and to the types of coordinates and weights",
                      suspect.sizes()));
    }
  }

  // For a kernel that takes any opacity, and failed only at another than the job's.
  void open_every_opacity() {
    for (const Finding& finding : probe_.memory_findings()) add(finding);
    Job job = probe_.job();
    job.opacity = kAllLevels;
    job.how.set_opacity(kAllLevels.last);
    probe_ = Probe(job, settings_);
  }

  // Each cause is fitted to the errors that those before it leave.
  void name_blend_arithmetic(Survey& survey) {
    if (!survey.has_unexplained()) return;
    add(find_crosstalk(probe_, survey));
    const std::vector<WeightSteps> weights = measure_weight_steps(probe_);
    const std::vector<FittedFormula> fits = fit_formulas(probe_, weights, survey);
    for (const WeightSteps& steps : weights) add_to_its_kind(find_threshold(steps, survey));
    describe_formulas(probe_, fits, survey.is_isolated ? ", once free of crosstalk," : "",
                      diagnosis_);
    for (const Finding& finding : find_byte_stages(probe_, survey)) add(finding);
    for (const WeightSteps& steps : weights) {
      if (!has(coarse_weights)) add(find_coarse_steps(steps, survey));
    }
  }

  void name_lost_precision() {
    add(find_premultiplied_bytes(probe_));
    for (const Finding& finding : find_lost_precision(probe_)) add_to_its_kind(finding);
  }

  // For a kind that can have two causes at once, since a report holds each kind only once.
  void add_to_its_kind(const std::optional<Finding>& finding) {
    if (!finding) return;
    const auto earlier = std::ranges::find(diagnosis_.findings, finding->kind, &Finding::kind);
    if (earlier == diagnosis_.findings.end()) return diagnosis_.findings.push_back(*finding);
    earlier->message += ". Also, " + finding->message;
  }

  [[nodiscard]] bool ordinary_sizes_pass() const {
    return std::none_of(samples_.begin(), samples_.end(),
                        [](const Judged& judged) { return judged.first_failure().has_value(); });
  }

  [[nodiscard]] std::optional<Finding> find_position(const OwnedCall& suspect) const {
    if (const Scale* how = probe_.scale()) {
      std::optional<Finding> finding = find_scale_position(probe_);
      return finding || how->blend != ScaleBlend::src ? finding : find_unwritten_pixels(samples_);
    }
    for (const BrokenProperty& broken : broken_) {
      if (broken.hint != Meaning::kLookAtPosition) continue;
      if (std::optional<Finding> finding = find_blend_position(probe_, broken.judged.call))
        return finding;
    }
    if (std::optional<Finding> finding = find_blend_position(probe_, suspect)) return finding;
    const bool is_one_row = !broken_.empty() && broken_.front().judged.actual.height() == 1;
    return is_one_row ? find_blend_position(probe_, broken_.front().judged.call) : std::nullopt;
  }

  // The properties make runs of clear and opaque pixels, which is just what a shortcut waits for.
  void drop_properties_that_a_shortcut_breaks() {
    std::erase_if(broken_, [&](const BrokenProperty& broken) {
      if (broken.kind != opaque_not_kept && broken.kind != transparent_changes_dest) return false;
      const Judged& judged = broken.judged;
      const std::size_t sample = broken.sample;
      const Failure failure{judged.call, judged.x_of(sample), judged.y_of(sample), sample % 4,
                            judged.got(sample)};
      return add(find_x_byte(probe_, failure)) || add(find_shortcut(probe_, failure));
    });
  }

  // A property stays broken if it fails in every pixel of whole vectors.
  void drop_properties_that_depend_on_position() {
    std::erase_if(broken_, [&](const BrokenProperty& broken) {
      const Judged& judged = broken.judged;
      const std::size_t sample = broken.sample;
      if (!broken.kind) return false;
      if (judged.call.how.blend() == nullptr) return broken.kind != hidden_color_leaks;
      const auto row = probe_.judge(
          pixels_at(judged.call, judged.x_of(sample), 0).row(*judged.call.how.blend(), 64));
      for (std::size_t i = sample % 4; row && i < row->failing.size(); i += 4) {
        if (!row->failing[i]) return true;
      }
      return false;
    });
  }

  Probe probe_;
  const Settings& settings_;
  const std::optional<OwnedCall>& smallest_;
  std::vector<Judged> samples_;
  std::vector<BrokenProperty> broken_;
  Diagnosis diagnosis_;
};

}  // namespace

Diagnosis diagnose(const Job& job, const Settings& settings, const PropertyTester& tester,
                   const std::optional<OwnedCall>& smallest) {
  return Examination(job, settings, smallest).run(tester);
}

}  // namespace pixoracle
