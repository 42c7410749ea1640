#include "oracle/check/coverage.h"

#include <sys/mman.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include <fmt/format.h>

#include "oracle/check/coverage_search.h"
#include "oracle/check/kernel_check.h"
#include "oracle/hosting/isolation.h"

namespace pixoracle {
namespace {

// Zeros at first. What a child process writes there is seen here.
template <class Item>
std::shared_ptr<Item> shared_memory(std::size_t count) {
  const std::size_t bytes = std::max<std::size_t>(count, 1) * sizeof(Item);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  return {new (memory) Item, [bytes](Item* items) { munmap(items, bytes); }};
}

// The copy has a process of its own, so nothing that it does can harm the check. Returns what
// stopped it, if anything did.
std::string why_stopped(const std::function<void()>& work, const Settings& settings) {
  constexpr double kSlowdown = 4;
  try {
    const auto failure = run_apart(work, kSlowdown * settings.timeout);
    if (!failure) return "";
    return failure->kind == FindingKind::timeout ? "the instrumented copy gave no answer"
                                                 : "the instrumented copy crashed";
  } catch (const std::runtime_error&) {
    throw_if_interrupted();
    return "the instrumented copy could not be run";
  }
}

// A way counts as taken if it was in any copy of its branch.
std::vector<std::string> unreached_places(const CodeMap& map,
                                          std::span<const std::uint8_t> passed) {
  const auto is_passed = [&](ProbeNumber probe) { return passed[probe] != 0; };
  using Way = std::tuple<std::string_view, std::size_t, std::size_t>;
  std::set<Way> taken;
  std::vector<std::pair<Way, const Branch*>> missed;
  for (const Branch& branch : map.branches) {
    for (std::size_t i = 0; branch.is_named && is_passed(branch.block) && i < branch.ways.size();
         ++i) {
      const Way way{branch.identity, branch.ways.size(), i};
      if (std::ranges::any_of(branch.ways[i], is_passed)) {
        taken.insert(way);
      } else {
        missed.emplace_back(way, &branch);
      }
    }
  }
  std::set<std::pair<std::string_view, int>> places;
  for (const auto& [way, branch] : missed) {
    if (!taken.contains(way)) places.emplace(branch->file, branch->line);
  }
  std::vector<std::string> names;
  names.reserve(places.size());
  for (const auto& [file, line] : places) names.push_back(fmt::format("{}:{}", file, line));
  return names;
}

// Unoptimised code is slow, so a part's inputs all go through it only where a verdict hangs on it.
int shards_of(const PlannedPart& part, const Job& job, const Settings& settings) {
  if (settings.require_coverage || settings.effort == Effort::max) return 1;
  const double allowance =
      part.name == "sweep" ? 0x1p25
                           : settings.by_effort(1e6, job.how.blend() != nullptr ? 4e6 : 2e7, 0.0);
  return static_cast<int>(std::ceil(part.weight / allowance)) | 1;
}

// Before a branch is named, the copy is given what the ordinary build gets: the calls that were
// found, and then the other parts. It stops when no branch is left.
void repeat_check(const Job& job, Settings settings, const CaseSet& found,
                  std::span<std::uint8_t> passed) {
  struct AllTaken {};
  const InstrumentedCopy& copy = *job.subject->instrumented;
  thread_local const std::uint8_t* probes = nullptr;
  Subject probed = copy.twin_of(*job.subject, [](Trace&, std::uint8_t* own) { probes = own; });
  std::mutex mutex;
  probed.run = [&, run = probed.run](const Call& call) {
    run(call);
    thread_local std::vector<std::uint8_t> merged;
    if (std::equal(merged.begin(), merged.end(), probes, probes + passed.size())) return;
    merged.assign(probes, probes + passed.size());
    const std::lock_guard lock(mutex);
    std::ranges::transform(passed, merged, passed.begin(), std::bit_or{});
    if (unreached_places(copy.map(), passed).empty()) throw AllTaken();
  };
  Job repeated = job;
  repeated.subject = &probed;
  repeated.only_case.reset();
  repeated.sweep_both = nullptr;
  Entry unused;
  const auto check = (job.how.blend() != nullptr ? blend_check : scale_check)(repeated, settings);
  std::vector<PlannedPart> plan = check->plan(unused);
  std::ranges::stable_sort(plan, {}, &PlannedPart::weight);
  try {
    for (std::size_t i = 0; settings.require_coverage && i < found.count; ++i) {
      try {
        (void)run_placed(probed, found.call(i, settings.seed, 0));
      } catch (const Declined&) {
        // The check counts these.
      }
    }
    for (const PlannedPart& planned : plan) {
      settings.shard = {1, shards_of(planned, job, settings)};
      Part part;
      if (!job.skipped_parts.contains(planned.name)) planned.run(part, [](double /*share*/) {});
    }
  } catch (const AllTaken&) {
    // No later input could change the answer.
  }
}

CaseSet cases_of(const std::shared_ptr<const CallMaker>& maker, const Discoveries& discoveries) {
  std::vector<Recipe> recipes;
  for (const Recipe& recipe : discoveries.found.all()) {
    for (const Recipe& variant : maker->variants(recipe)) recipes.push_back(variant);
  }
  for (const Recipe& recipe : discoveries.guessed.all()) {
    Recipe sprinkled = recipe;
    sprinkled.is_sprinkled = true;
    recipes.insert(recipes.end(), {recipe, sprinkled});
  }
  // What stopped the copy may well stop the kernel.
  if (discoveries.running) recipes.push_back(*discoveries.running);
  // Smaller ones come first, so that a timeout on one leaves out no smaller one.
  std::ranges::stable_sort(recipes, {}, &Recipe::pixels);
  return joined(
      "coverage",
      "calls that take the branches of its source, made from the constants that it compares with",
      1e5, {{recipes.size(), [maker, recipes](std::size_t index, Random& /*random*/) {
               return maker->call(recipes[index]);
             }}});
}

CaseSet search_and_measure(const Job& job, const Settings& settings,
                           const std::vector<CaseSet>& others, Entry& entry) {
  const InstrumentedCopy& copy = *job.subject->instrumented;
  const CodeMap& map = copy.map();
  const auto maker = std::make_shared<const CallMaker>(job, settings, others);
  const auto discoveries = shared_memory<Discoveries>(1);
  const auto probes = shared_memory<std::uint8_t>(map.probes);
  const std::span passed(probes.get(), map.probes);

  std::string why_not =
      why_stopped([&] { search(*maker, settings, passed, *discoveries); }, settings);
  CaseSet cases = cases_of(maker, *discoveries);
  if (why_not.empty()) why_not = copy.shortfall();
  // A way that only a forgotten call took has not been judged.
  if (discoveries->found.is_full()) why_not = "it has too many branches";
  if (why_not.empty() && !unreached_places(map, passed).empty())
    why_not = why_stopped([&] { repeat_check(job, settings, cases, passed); }, settings);
  const auto is_passed = [&](ProbeNumber block) { return passed[block] != 0; };
  if (map.has_assembly_functions || std::ranges::any_of(map.inline_branches, is_passed))
    why_not = "it has branches in inline assembly";
  entry.why_no_coverage = why_not;
  if (why_not.empty()) entry.unreached = unreached_places(map, passed);
  return cases;
}

}  // namespace

std::string why_no_coverage(const Job& job, const Settings& settings) {
  const Subject& subject = *job.subject;
  if (!subject.why_no_coverage.empty()) return subject.why_no_coverage;
  if (subject.instrumented && (job.from || job.size)) return "--from or --size leaves no choice";
  if (job.skipped_parts.contains("coverage")) return "the kernel was stopped in that part";
  if (!settings.require_coverage) return "";
  if (subject.is_formula) return "it is a formula";
  if (!subject.instrumented) return "it is not given as source";
  return job.only_case ? "only one case was run" : "the check stopped early";
}

CaseSet coverage_cases(const Job& job, const Settings& settings, const std::vector<CaseSet>& others,
                       Entry& entry) {
  CaseSet own = search_and_measure(job, settings, others, entry);
  if (job.twin == nullptr || !job.twin->instrumented) return own;
  // A special case that only the twin has is a difference too.
  const auto of_twin = std::make_shared<std::pair<Subject, Job>>(*job.twin, job);
  of_twin->first.terms = job.subject->terms;
  of_twin->second.subject = &of_twin->first;
  const auto maker = std::make_shared<const CallMaker>(of_twin->second, settings, others);
  const auto discoveries = shared_memory<Discoveries>(1);
  const std::size_t count = job.twin->instrumented->map().probes;
  const auto probes = shared_memory<std::uint8_t>(count);
  why_stopped([&] { search(*maker, settings, {probes.get(), count}, *discoveries); }, settings);
  const CaseSet more = cases_of(maker, *discoveries);
  const auto make = [of_twin, more](std::size_t index, Random& random) {
    return more.make(index, random);
  };
  return joined(own.name, own.covers, own.pixels, {{own.count, own.make}, {more.count, make}});
}

}  // namespace pixoracle
