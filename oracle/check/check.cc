#include "oracle/check/check.h"

#include <mutex>
#include <numeric>

#include "oracle/check/crash_input.h"
#include "oracle/check/kernel_check.h"
#include "oracle/hosting/isolation.h"
#include "oracle/hosting/placed_call.h"
#include "oracle/results/conclusion.h"
#include "oracle/results/stored_entry.h"
#include "oracle/support/process.h"

namespace pixoracle {
namespace {

std::unique_ptr<KernelCheck> check_of(const Job& job, const Settings& settings) {
  return job.how.blend() != nullptr ? blend_check(job, settings) : scale_check(job, settings);
}

double weight_of(const std::vector<PlannedPart>& plan) {
  double weight = 0;
  for (const PlannedPart& part : plan) weight += part.weight;
  return weight;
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
  entry.target = job.subject->target;
  entry.contract = settings.contract.name();
  entry.replay =
      job.command(settings) + (job.only_case ? to_flags({{"case", *job.only_case}}) : "");
  entry.is_formula = job.subject->is_formula;
  return entry;
}

Entry run_parts(const Job& job, const Settings& settings, const PropertyTester& tester,
                const Advance& advance) {
  Entry entry = empty_entry(job, settings);
  const std::unique_ptr<KernelCheck> check = check_of(job, settings);
  const std::vector<PlannedPart> plan = check->plan();
  entry.parts.resize(plan.size());
  for (const bool first : {true, false}) {
    for (std::size_t i = 0; i < plan.size(); ++i) {
      if (plan[i].runs_first != first) continue;
      const double share = plan[i].weight / weight_of(plan);
      Part& part = entry.parts[i];
      part.name = plan[i].name;
      part.seconds =
          seconds_of([&] { plan[i].run(part, [&](double done) { advance(done * share); }); });
    }
  }
  const std::optional<OwnedCall> smallest = check->sum_up(entry);
  if (settings.always_draw || entry.differs()) check->draw(entry);
  // One named case is judged alone.
  if (tester.test && !job.only_case) {
    entry.parts.push_back({"properties", false, seconds_of([&] {
                             entry.diagnosis = diagnose(job, settings, tester, smallest);
                           })});
  }
  return entry;
}

Entry check_safely(const Job& job, const Settings& settings, const PropertyTester& tester,
                   const Advance& advance) {
  try {
    if (!job.subject->is_external) return run_parts(job, settings, tester, advance);
    // The whole check runs beside the kernel, so that a call costs no more than one built in.
    const Isolated child = run_isolated(
        [&](const Advance& told) { return to_bytes(run_parts(job, settings, tester, told)); },
        settings.timeout, advance);
    Entry entry = entry_from_bytes(child.bytes);
    if (!child.printed.empty())
      entry.notices.push_back("the kernel printed \"" + child.printed + "\"");
    return entry;
  } catch (const KernelFailure& failure) {
    Entry entry = empty_entry(job, settings);
    const auto run_again = [&](const Job& watched, const Settings& slowly) {
      run_parts(watched, slowly, tester, [](double /*share*/) {});
    };
    entry.findings = {describe_crash(job, settings, failure, run_again, tester)};
    return entry;
  }
}

}  // namespace

Result check(const std::vector<Job>& jobs, const Settings& settings, const PropertyTester& tester,
             const Progress& progress) {
  std::vector<double> weights;
  for (const Job& job : jobs) weights.push_back(weight_of(check_of(job, settings)->plan()));
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);

  Result result{settings.effort, settings.seed, settings.shard, {}};
  std::mutex mutex;
  double done = 0;
  for (const Job& job : jobs) {
    const Subject& subject = *job.subject;
    const std::string running = subject.name + " " + subject.op_name() + " " + subject.target;
    const double weight = weights[result.entries.size()] / total;
    const Advance advance = [&](double share) {
      throw_if_interrupted();
      if (!progress) return;
      const std::lock_guard lock(mutex);
      done += share * weight;
      progress(running, done);
    };
    result.entries.push_back(check_safely(job, settings, tester, advance));
  }
  if (settings.shard.count == 0) conclude(result);
  return result;
}

}  // namespace pixoracle
