#include "oracle/check/preconditions.h"

#include <fmt/format.h>

#include "oracle/check/twin_evidence.h"
#include "oracle/hosting/isolation.h"
#include "oracle/inputs/painted_call.h"
#include "oracle/support/process.h"

namespace pixoracle {
namespace {

// The job under other terms, which any twin of the user's own shares.
class JobOnTerms {
 public:
  JobOnTerms(const Job& original, const Terms& terms) : job(original), subject_(*original.subject) {
    job.subject = &subject_;
    subject_.terms = terms;
    subject_.reconnect(subject_);
    if (original.twin != nullptr && !original.twin->family.empty()) {
      job.twin = &(twin_ = *original.twin);
      twin_.terms = twin_.terms.with(terms);
      twin_.reconnect(twin_);
    }
    if (terms.opacity == original.subject->terms.opacity) return;
    job.opacity = terms.opacity;
    job.how.set_opacity(terms.opacity.last);
    job.open_options.erase("opacity");
  }
  JobOnTerms(const JobOnTerms&) = delete;
  JobOnTerms& operator=(const JobOnTerms&) = delete;
  ~JobOnTerms() = default;

  Job job;

 private:
  Subject subject_;
  Subject twin_;
};

class TermSearch {
 public:
  TermSearch(const Job& job, const Settings& settings, bool minds_errors)
      : job_(job),
        settings_(settings),
        own_(job.subject->terms),
        minds_errors_(minds_errors),
        levels_(job.how.blend() != nullptr && job.open_options.contains("opacity") ? kAllLevels
                                                                                   : job.opacity) {}

  // Nothing if the trials always fail, or never do.
  std::optional<Terms> weakest() {
    Terms terms =
        own_.with({Terms::kMostMultiple, Terms::kMostMultiple, Terms::kMostMinWidth, 256});
    // Only our own runner can be asked for slack.
    if (job_.subject->abi == Subject::Abi::nothing) terms.row_slack = own_.row_slack;
    opacity_ = (levels_.first + levels_.last) / 2;
    if (!passes(terms)) return std::nullopt;
    if (passes(own_)) {
      terms = own_;
    } else {
      // Of two terms that would each do, the one that is relaxed later stays.
      relax_multiple(terms, &Terms::address_multiple);
      relax_multiple(terms, &Terms::width_multiple);
      relax_count(terms, &Terms::row_slack);
      relax_count(terms, &Terms::min_width);
    }
    // A kernel that copes with every short row does not need a multiple. It has a fault in long
    // ones.
    Terms any_width = terms;
    any_width.width_multiple = own_.width_multiple;
    if (terms.width_multiple != own_.width_multiple &&
        passes(any_width, 2 * Terms::kMostMultiple + terms.min_width))
      return std::nullopt;
    if (const Levels good{last_good_opacity(terms, -1), last_good_opacity(terms, 1)};
        good != levels_) {
      // Errors at many opacities are those of a formula.
      if (good.count() < (minds_errors_ ? 224 : 16)) return std::nullopt;
      terms.opacity = good;
    }
    return terms.assumed() == own_.assumed() ? std::nullopt : std::optional(terms);
  }

 private:
  void relax_multiple(Terms& terms, int Terms::*term) const {
    const int enough = terms.*term;
    for (terms.*term = own_.*term; terms.*term < enough && !passes(terms);) terms.*term *= 2;
  }

  void relax_count(Terms& terms, int Terms::*term) const {
    int enough = terms.*term;
    // The first two tries are the likely answers.
    for (int least = own_.*term, tries = 0; least < enough; ++tries) {
      terms.*term = tries < 2 ? least : (least + enough) / 2;
      if (passes(terms)) {
        enough = terms.*term;
      } else {
        least = terms.*term + 1;
      }
    }
    terms.*term = enough;
  }

  // Throws KernelFailure if the call shows what is looked for.
  void try_call(const Job& job, const OwnedCall& call) const {
    const Probe probe(job, settings_);
    bool is_far_off = false;
    if (!minds_errors_) {
      (void)probe.output(call);
    } else if (job.twin == nullptr) {
      const std::optional<Judged> judged = probe.judge(call);
      is_far_off = judged && judged->first_failure() && judged->largest_error() >= kGrossError;
    } else if (probe.output(call)) {
      const auto found = TwinEvidence(job, settings_).mismatches_in(call);
      is_far_off = found && found->worst.size() >= kGrossError;
    }
    if (is_far_off || !probe.memory_findings().empty()) throw KernelFailure(FindingKind::crash, "");
  }

  [[nodiscard]] OwnedCall trial_call(const Job& job, int width, int opacity) const {
    Random random(0, static_cast<unsigned>(width));
    const Size from{width % 2 == 0 ? 2 * width + 1 : 1 + width / 3, 1 + width % 4};
    OwnedCall call = Probe(job, settings_).noise(from, {width, 2}, Content::noise, random);
    call.how.set_opacity(opacity);
    return call;
  }

  // Returns the stage at which the work failed.
  [[nodiscard]] std::optional<int> failure_of(const std::function<void()>& work) const {
    // Each hang has to be waited for.
    const double timeout = std::min(settings_.timeout, job_.subject->run_elsewhere ? 4.0 : 1.0);
    try {
      run_isolated([&](const Advance& /*advance*/) { return work(), std::string(); }, timeout);
      return std::nullopt;
    } catch (const KernelFailure& failure) {
      return failure.stage;
    }
  }

  [[nodiscard]] bool passes(const Terms& terms, int widest = 330) const {
    const JobOnTerms trial(job_, terms);
    const bool is_blend = job_.how.blend() != nullptr;
    return !failure_of([&] {
      for (int width = is_blend ? 0 : 1; width <= widest; ++width) {
        if (is_blend ? !trial.job.subject->takes_widths(width, width)
                     : width > 70 && width % 9 != 0)
          continue;
        OwnedCall call = trial_call(trial.job, width, opacity_);
        // At the guards, and at an offset that each power of two in turn is the first not to
        // divide.
        for (const Placement& placement : {Placement{}, Placement{.guard_before = true},
                                           at_offset(1 << width % 7 & 63, width)}) {
          call.placement = placement;
          try_call(trial.job, call);
        }
        call.placement = {.guard_before = true};
        for (int offset = terms.address_multiple; width % 64 == 0 && offset < 64; offset *= 2) {
          call.placement.src_slack = call.placement.dst_slack = offset;
          try_call(trial.job, call);
        }
      }
    });
  }

  [[nodiscard]] int last_good_opacity(const Terms& terms, int step) const {
    const int end = step > 0 ? levels_.last : levels_.first;
    if (end == opacity_) return end;
    const JobOnTerms trial(job_, terms);
    const std::optional<int> failed = failure_of([&] {
      for (int level = opacity_; levels_.holds(level); level += step) {
        mark_stage(level);
        try_call(trial.job, trial_call(trial.job, 131, level));
      }
    });
    return failed ? *failed - step : end;
  }

  const Job& job_;
  const Settings& settings_;
  const Terms& own_;
  bool minds_errors_;
  Levels levels_;
  int opacity_ = 255;  // of the trials of the other terms
};

Precondition in_words(const Terms& terms, const Terms& own, bool then_passes) {
  std::vector<std::string> cases;
  if (terms.address_multiple != own.address_multiple)
    cases.push_back(fmt::format("at addresses that {} does not divide", terms.address_multiple));
  if (terms.width_multiple != own.width_multiple)
    cases.push_back(fmt::format("at widths that {} does not divide", terms.width_multiple));
  if (terms.min_width != own.min_width)
    cases.push_back(terms.min_width == 1
                        ? "on an empty row"
                        : fmt::format("on rows of under {} pixels", terms.min_width));
  if (terms.row_slack != own.row_slack)
    cases.push_back(fmt::format("where it may not touch the {} byte{} after each row",
                                terms.row_slack, terms.row_slack == 1 ? "" : "s"));
  if (terms.opacity != own.opacity)
    cases.push_back("at an opacity outside " + terms.opacity.text());
  Params flags = terms.assumed();
  std::erase_if(flags, [&](const auto& flag) { return contains(own.assumed(), flag); });
  return {to_flags(flags).substr(1), join({cases.begin(), cases.end()}, ", or "), then_passes};
}

bool part_has_accident(const Part& part) {
  return std::ranges::any_of(part.findings, &Finding::is_accident);
}

}  // namespace

std::optional<Precondition> find_precondition(
    const Job& job, const Settings& settings, const Entry& entry,
    const std::function<Entry(const Job&, const Settings&)>& run_check) {
  const Subject& subject = *job.subject;
  if (subject.family.empty() || subject.family.starts_with("expr/") || job.from || job.size ||
      job.only_case)
    return std::nullopt;
  for (const bool minds_errors : {true, false}) {
    if (!entry.has_accident() && !(minds_errors && entry.has_gross_error())) continue;
    const std::optional<Terms> terms = TermSearch(job, settings, minds_errors).weakest();
    if (!terms) continue;
    JobOnTerms trial(job, *terms);
    for (const Part& part : entry.parts) {
      // The first parts leave their memory faults with the entry.
      const bool may_have_strayed =
          part_has_accident(part) ||
          (part.since == 1 && part.name != "sweep" && entry.has_accident());
      if (!may_have_strayed && !(minds_errors && part.has_gross_error()))
        trial.job.skipped_parts.insert(part.name);
    }
    Settings again = settings;
    again.always_draw = false;
    if (entry.stopped_early()) again.effort = Effort::quick;
    try {
      const Entry after = run_check(trial.job, again);
      if (after.has_accident() || (minds_errors && after.has_gross_error())) continue;
      return in_words(*terms, subject.terms, after.passed());
    } catch (const std::runtime_error&) {
      throw_if_interrupted();
    }
  }
  return std::nullopt;
}

}  // namespace pixoracle
