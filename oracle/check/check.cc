#include "oracle/check/check.h"

#include <map>
#include <mutex>
#include <numeric>

#include <fmt/format.h>

#include "oracle/check/caller_parts.h"
#include "oracle/check/coverage.h"
#include "oracle/check/crash_input.h"
#include "oracle/check/joint_targets.h"
#include "oracle/check/kernel_check.h"
#include "oracle/check/preconditions.h"
#include "oracle/check/twin_watch.h"
#include "oracle/hosting/call_text.h"
#include "oracle/hosting/isolation.h"
#include "oracle/hosting/runner/abi_check.h"
#include "oracle/results/conclusion.h"
#include "oracle/results/stored_entry.h"
#include "oracle/support/process.h"

namespace pixoracle {
namespace {

// The last part, which no plan lists. The pictures are drawn in its stage.
constexpr const char* kProperties = "properties";

std::unique_ptr<KernelCheck> check_of(const Job& job, const Settings& settings) {
  return job.how.blend() != nullptr ? blend_check(job, settings) : scale_check(job, settings);
}

std::vector<PlannedPart> whole_plan(KernelCheck& check, const Job& job, const Settings& settings,
                                    Entry& entry) {
  std::vector<PlannedPart> plan = check.plan(entry);
  std::ranges::move(caller_parts(job, settings), std::back_inserter(plan));
  return plan;
}

// To be looked at, not run.
std::vector<PlannedPart> plan_of(const Job& job, const Settings& settings) {
  Entry unused;
  std::vector<PlannedPart> plan = whole_plan(*check_of(job, settings), job, settings, unused);
  for (PlannedPart& part : plan) part.run = nullptr;
  return plan;
}

double weight_of(const std::vector<PlannedPart>& plan) {
  double weight = 0;
  for (const PlannedPart& part : plan) weight += part.weight;
  return weight;
}

// What a user might wrongly take for tested.
std::vector<std::string> limits_of(const Job& job) {
  const Subject& subject = *job.subject;
  std::vector<std::string> limits;
  if (!subject.abi_note.empty() && !subject.is_formula)
    limits.push_back("of the calling convention, " + subject.abi_note);
  if (subject.cpu == "wasm32" && subject.is_guarded && !subject.is_formula)
    limits.emplace_back(
        "WebAssembly has no guard pages, so canaries show a write outside the images, and nothing "
        "shows a read");
  if (job.twin != nullptr && !subject.writes_alpha && info_of(job.formats.dst).has_alpha() &&
      job.how.blend() != nullptr && job.how.blend()->info().alpha_inputs != 0)
    limits.emplace_back("alpha was not compared, since one of the two has no alpha result");
  if (job.twin != nullptr && job.how.needs_premultiplied(kS))
    limits.emplace_back(
        "only valid premultiplied pixels were compared, in which no colour is above its alpha");
  if (job.how.blend() != nullptr && job.how.blend()->ideal != nullptr &&
      !job.domain().judges_alpha() && info_of(job.formats.dst).has_alpha())
    limits.emplace_back(job.how.blend()->ideal->alpha_text.empty()
                            ? "alpha was not judged, since there is no --alpha-ideal"
                            : "alpha was not judged, since the kernel has no alpha result");
  // The name of a formula is its text, and then that of any formula for alpha.
  const std::string colour =
      subject.is_formula ? subject.name.substr(0, subject.name.rfind("; ")) : "";
  for (const InputInfo& input : kInputs) {
    if (mentions(colour, input.name) && info_of(job.formats.dst).has_colour() &&
        input.input != kK && (job.domain().inputs(0) & input.input) == 0 &&
        job.domain().levels_of(input.input).count() > 1)
      limits.push_back(
          fmt::format("the formula names {}, which is no input of {}, so that was only sampled",
                      input.name, job.how.name()));
  }
  return limits;
}

// What the entry is of, before anything has run.
Entry empty_entry(const Job& job, const Settings& settings) {
  Entry entry;
  entry.kind = job.how.blend() != nullptr ? Entry::Kind::blend_kernel : Entry::Kind::scale_kernel;
  entry.subject = job.subject->name;
  entry.op = job.how.name();
  entry.params = job.params();
  if (job.from) entry.params.emplace_back("from", job.from->text());
  if (job.size) entry.params.emplace_back("size", job.size->text());
  if (job.only_case) entry.params.emplace_back("case", *job.only_case);
  if (job.twin != nullptr) entry.params.emplace_back("same_as", job.same_as);
  entry.twin = job.same_as;
  entry.tops = tops_of(info_of(job.formats.dst));
  if (job.how.blend() != nullptr && job.subject->family.empty())
    entry.since = job.how.blend()->since(job.formats);
  entry.target = job.subject->target;
  entry.is_portable = job.subject->cpu.empty();
  entry.cpu = entry.is_portable ? PIXORACLE_CPU : job.subject->cpu;
  Terms terms = job.subject->terms;
  if (job.opacity.count() > 1) terms.opacity = job.opacity;
  entry.assumed = terms.assumed();
  entry.notices = limits_of(job);
  entry.contract = settings.contract.name();
  entry.replay =
      job.command(settings) + (job.only_case ? to_flags({{"case", *job.only_case}}) : "");
  if (settings.require_coverage) entry.replay += " --require-coverage";
  entry.is_formula = job.subject->is_formula && job.twin == nullptr;
  entry.why_no_coverage = why_no_coverage(job, settings);
  entry.requires_coverage = settings.require_coverage;
  return entry;
}

// Many libraries take the source first.
void hint_at_swapped_arguments(const Job& job, Entry& entry) {
  const auto writes_source = [](const Finding& finding) {
    return contains(finding.places, "writes into the source");
  };
  if (job.how.blend() != nullptr && job.subject->abi == Subject::Abi::arguments_too &&
      std::ranges::any_of(entry.findings, writes_source))
    entry.notices.emplace_back(
        "if the function takes the source first, give its call, as in --call 'f(src, dst, n)'");
}

Entry run_parts(const Job& given_job, const Settings& given_settings, const PropertyTester& tester,
                const Advance& advance) {
  Entry entry = empty_entry(given_job, given_settings);
  const auto twin_watch =
      given_job.twin != nullptr ? std::make_unique<TwinWatch>(given_job, given_settings) : nullptr;
  const Job& job = twin_watch ? twin_watch->job() : given_job;
  const Settings& settings = twin_watch ? twin_watch->settings() : given_settings;
  const auto at_stage = [](std::size_t stage, const std::function<void()>& work) {
    mark_stage(static_cast<int>(stage));
    try {
      work();
    } catch (KernelFailure& failure) {
      failure.stage = static_cast<int>(stage);
      throw;
    }
  };
  const auto run_part = [&](Part& part, const std::function<void()>& work) {
    part.seconds = seconds_of([&] { twin_watch ? twin_watch->run(part, work) : work(); });
  };

  const std::unique_ptr<KernelCheck> check = check_of(job, settings);
  const std::vector<PlannedPart> plan = whole_plan(*check, job, settings, entry);
  entry.parts.resize(plan.size());
  for (const int urgency : {2, 1, 0}) {
    for (std::size_t i = 0; i < plan.size(); ++i) {
      if (plan[i].urgency != urgency) continue;
      const double share = plan[i].weight / weight_of(plan);
      Part& part = entry.parts[i];
      part.name = plan[i].name;
      part.since = plan[i].since;
      part.was_stopped = job.skipped_parts.contains(part.name);
      if (part.was_stopped) continue;
      at_stage(i, [&] {
        run_part(part, [&] { plan[i].run(part, [&](double done) { advance(done * share); }); });
      });
    }
  }
  mark_stage(0);
  const std::optional<OwnedCall> smallest = check->sum_up(entry);
  if (job.skipped_parts.contains(kProperties)) {
    entry.parts.push_back({.name = kProperties, .was_stopped = true});
  } else {
    at_stage(plan.size(), [&] {
      if (!twin_watch && (settings.always_draw || entry.differs())) check->draw(entry);
      // One named case is judged alone.
      if (!tester.test || job.only_case || (job.is_brief && entry.passed())) return;
      run_part(entry.parts.emplace_back(Part{.name = kProperties, .is_repeated = true}),
               [&] { entry.diagnosis = diagnose(job, settings, tester, smallest); });
    });
  }
  if (twin_watch) {
    // The laws were not what it was held to. Their calls only served as inputs.
    entry.diagnosis.properties.clear();
    entry.diagnosis.drift.reset();
    twin_watch->sum_up(entry, tester);
  }
  add_abi_faults(entry);
  hint_at_swapped_arguments(job, entry);
  return entry;
}

Entry run_beside_kernel(const Job& job, const Settings& settings, const PropertyTester& tester,
                        const Advance& advance) {
  if (!job.subject->is_external) return run_parts(job, settings, tester, advance);
  // The whole check runs in the child, so that a call costs no more than one built in.
  const Isolated child = run_isolated(
      [&](const Advance& told) { return to_bytes(run_parts(job, settings, tester, told)); },
      settings.timeout, advance);
  Entry entry = entry_from_bytes(child.bytes);
  if (!child.printed.empty())
    entry.notices.push_back("the kernel printed \"" + child.printed + "\"");
  return entry;
}

// Whether a call was larger than any that version 0.1 made. A kernel may fairly be too slow for it.
bool is_new_size(const KernelFailure& failure, const Job& job, const Settings& settings) {
  return failure.pixels > (job.how.scale() != nullptr
                               ? settings.by_effort(400'000, 660'000, 2'240'000)
                               : 2 * 70'064);
}

// A kernel that is stopped in a part of version 0.1 has no counts. After any later part, the check
// starts again without that part or that size, so that a baseline still has its counts to compare.
Entry check_safely(Job job, const Settings& settings, const PropertyTester& tester,
                   const Advance& advance) {
  std::map<std::string, Finding> stopped_in;
  std::string too_large;
  for (Advance told = advance;; told = [&](double /*share*/) { advance(0); }) {
    try {
      Entry entry = run_beside_kernel(job, settings, tester, told);
      for (Part& part : entry.parts) {
        if (part.was_stopped) part.findings = {stopped_in.at(part.name)};
      }
      entry.was_too_slow = !too_large.empty();
      if (entry.was_too_slow) entry.notices.push_back(too_large);
      return entry;
    } catch (const KernelFailure& failure) {
      std::vector<PlannedPart> plan = plan_of(job, settings);
      plan.push_back({kProperties, 0, nullptr});
      const PlannedPart& part = plan.at(static_cast<std::size_t>(failure.stage));
      // The diagnosis asks more than it did in 0.1, and starts from what the later parts found.
      const bool goes_on = (part.since > 1 || part.name == kProperties) && !job.only_case;
      if (goes_on && part.since > 1 && failure.kind == FindingKind::timeout &&
          failure.pixels < job.too_many_pixels && is_new_size(failure, job, settings)) {
        job.too_many_pixels = failure.pixels;
        too_large = fmt::format("images from this size on were not judged: {}", failure.what());
        continue;
      }
      const auto run_again = [&](const Job& watched, const Settings& slowly) {
        run_parts(watched, slowly, tester, [](double /*share*/) {});
      };
      const Finding finding = describe_crash(job, settings, failure, run_again, tester);
      if (goes_on && job.skipped_parts.insert(part.name).second) {
        stopped_in[part.name] = finding;
        continue;
      }
      Entry entry = empty_entry(job, settings);
      entry.findings = {finding};
      return entry;
    }
  }
}

Entry check_alone(const Job& job, const Settings& settings, const PropertyTester& tester,
                  const Advance& advance) {
  Entry entry = check_safely(job, settings, tester, advance);
  if (!tester.test) return entry;
  entry.precondition =
      find_precondition(job, settings, entry, [](const Job& trial, const Settings& again) {
        return run_beside_kernel(trial, again, {},
                                 [](double /*share*/) { throw_if_interrupted(); });
      });
  return entry;
}

// The entry that holds for each of the targets. There is none if there is anything to tell, since
// that could be true of only one.
std::optional<Entry> check_jointly(const Job& first, const std::vector<const Subject*>& subjects,
                                   const Settings& settings, const PropertyTester& tester,
                                   const Advance& advance) {
  JointTargets joint(first, subjects);
  Entry entry = check_safely(joint.job(), settings, tester, advance);
  if (!joint.agree() || entry.differs() || !entry.all_findings().empty()) return std::nullopt;
  for (Part& part : entry.parts) part.seconds /= static_cast<double>(subjects.size());
  return entry;
}

}  // namespace

Result check(const std::vector<Job>& jobs, const Settings& settings, const PropertyTester& tester,
             const Progress& progress) {
  std::vector<double> weights;
  weights.reserve(jobs.size());
  for (const Job& job : jobs) weights.push_back(weight_of(plan_of(job, settings)));
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);

  Result result{settings.effort, settings.seed, settings.shard, std::vector<Entry>(jobs.size())};
  std::mutex mutex;
  double done = 0;
  for (const std::vector<std::size_t>& group : group_by_target(jobs)) {
    if (group.empty()) continue;
    const Job& first = jobs[group.front()];
    std::vector<const Subject*> subjects;
    std::string running = first.subject->name + " " + first.subject->op_name();
    for (const std::size_t i : group)
      running += " " + subjects.emplace_back(jobs[i].subject)->target;
    double weight = weights[group.front()] * static_cast<double>(group.size()) / total;
    const Advance advance = [&](double share) {
      throw_if_interrupted();
      if (!progress) return;
      const std::lock_guard lock(mutex);
      done += share * weight;
      progress(running, done);
    };
    std::optional<Entry> shared;
    if (group.size() > 1) {
      shared = check_jointly(first, subjects, settings, tester, advance);
      weight = 0;
    }
    for (const std::size_t i : group) {
      Entry& entry = result.entries[i];
      entry = shared ? *shared : check_alone(jobs[i], settings, tester, advance);
      if (!shared) continue;
      const Entry own = empty_entry(jobs[i], settings);
      entry.target = own.target;
      entry.replay = own.replay;
    }
  }
  if (settings.shard.count == 0) conclude(result);
  return result;
}

}  // namespace pixoracle
