#include "oracle/results/conclusion.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <tuple>

#include <fmt/format.h>

#include "oracle/results/difference_text.h"
#include "oracle/results/failures.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

// Fewest misrounded samples first, then the smallest error. Equals share a rank.
void rank_candidates(std::vector<Entry>& entries) {
  const auto merit = [](const Entry& entry) {
    const Tally all = entry.all_channels();
    return std::tuple(all.samples() == 0, all.misrounded(), all.largest_error(), all.ties_down());
  };
  std::vector<Entry*> candidates;
  for (Entry& entry : entries) {
    if (entry.is_formula) candidates.push_back(&entry);
  }
  if (candidates.size() < 2) return;
  for (Entry* entry : candidates) {
    entry->rank = 1 + static_cast<int>(std::count_if(
                          candidates.begin(), candidates.end(),
                          [&](const Entry* other) { return merit(*other) < merit(*entry); }));
  }
}

// A memory fault's message is of one call. Other calls may have strayed elsewhere.
void name_all_places(Entry& entry) {
  for (const Finding& whole : entry.all_findings()) {
    const auto is_named = [&](const std::string& place) {
      return whole.message.find(place) != std::string::npos;
    };
    if (whole.places.size() < 2 || std::ranges::all_of(whole.places, is_named)) continue;
    const auto extend = [&](std::vector<Finding>& findings) {
      const auto found = std::ranges::find(findings, whole.kind, &Finding::kind);
      if (found != findings.end())
        found->message += ". In all, it " + join({whole.places.begin(), whole.places.end()}, ", ");
    };
    extend(entry.findings);
    for (Part& part : entry.parts) extend(part.findings);
    extend(entry.diagnosis.findings);
  }
}

// The diagnosis knows only its own samples and the smallest failure. A cause of round-off that it
// found there must not pass for the cause of a far larger error on some rare input.
void note_rare_large_error(Entry& entry) {
  using enum FindingKind;
  const auto is_slight = [](const Finding& finding) {
    return contains(std::array{truncates, rounds_up, divides_by_256, rounds_twice, opaque_not_kept,
                               transparent_changes_dest},
                    finding.kind);
  };
  const auto& counts = entry.diagnosis.errors.counts;
  if (entry.counterexamples.empty() || counts.front() + counts.back() > 0 ||
      !std::ranges::all_of(entry.all_findings(), is_slight))
    return;
  const Counterexample& worst = entry.counterexamples.back();
  if (worst.channel == name_of(Channel::a) || std::abs(worst.sample.error) < 5) return;
  entry.diagnosis.notices.push_back(
      fmt::format("on noise the colours are within 2.5 levels, so the worst error, of {:+.0f}, has "
                  "a cause of its own, which stays unexplained",
                  worst.sample.error));
}

// What a kernel keeps between calls is not there when one case runs alone.
void replay_whole_if_erratic(Entry& entry) {
  if (!entry.is_nondeterministic()) return;
  for (Counterexample& example : entry.counterexamples) example.replay = entry.replay;
}

// A sweep that is held at one opacity has spotless counts if the fault needs another.
void note_failing_opacities(Entry& entry) {
  if (entry.kind != Entry::Kind::blend_kernel || entry.stopped_early()) return;
  const Part& sweep = entry.parts.front();
  if (sweep.covers.empty() ||
      (sweep.differences ? sweep.differences->failing > 0 : error_in(sweep.order) > 0))
    return;
  std::vector<std::string> opacities;
  for (const Counterexample& example : entry.counterexamples) {
    for (const auto& [name, value] : example.inputs) {
      if (name == "k" && value < 255) add_once(opacities, std::to_string(value));
    }
  }
  if (opacities.empty()) return;
  const bool is_exact = entry.twin.empty() && entry.all_channels().misrounded() == 0;
  entry.notices.push_back(
      fmt::format("it {} in the sweep, {}, but fails at opacity {}, and perhaps at others. "
                  "--opacity all sweeps every opacity",
                  is_exact ? "is exact" : "passes", sweep.covers,
                  join({opacities.begin(), opacities.end()}, " and ")));
}

void conclude_comparison(Entry& entry) {
  if (!entry.all_differences().any()) return;
  if (entry.counterexamples.empty()) {
    entry.notices.push_back("within the contract, " + describe_differences(entry));
  } else {
    entry.findings.insert(entry.findings.begin(),
                          {FindingKind::differs, describe_differences(entry)});
  }
}

void conclude(Entry& entry) {
  // They came in the order of the threads or the shards.
  for (Part& part : entry.parts) std::ranges::sort(part.findings, std::greater{}, &Finding::kind);
  name_all_places(entry);
  replay_whole_if_erratic(entry);
  std::size_t declined = 0;
  for (const Part& part : entry.parts) declined += part.cases ? part.cases->declined : 0;
  if (!entry.judged_any) {
    throw std::invalid_argument(
        fmt::format("nothing was judged: {} {}; choose other sizes or options", entry.subject,
                    declined > 0                              ? "declined every image"
                    : entry.kind == Entry::Kind::blend_kernel ? "stores no level that has a value"
                                                              : "has no pixel to write"));
  }
  if (declined > 0) {
    entry.notices.push_back(
        fmt::format("the kernel declined {} images, which were not judged", with_commas(declined)));
  }
  note_failing_opacities(entry);
  if (!entry.twin.empty()) return conclude_comparison(entry);
  if (entry.passed() || entry.diagnosis.properties.empty()) return;
  const bool is_blend = entry.kind == Entry::Kind::blend_kernel;
  // A blend's notices give a formula that has no kind, or say themselves that no cause fits.
  if (!entry.all_findings().empty() || (is_blend && !entry.diagnosis.notices.empty())) {
    if (is_blend) note_rare_large_error(entry);
    return;
  }
  // Coverage alone may have failed it.
  if (entry.counterexamples.empty() && entry.shrunk_failure() == nullptr && entry.requires_coverage)
    return;
  const Tally all = entry.all_channels();
  const bool only_ties = entry.contract == "exact" && all.misrounded() == 0 && all.ties_down() > 0;
  entry.diagnosis.notices.emplace_back(
      only_ties ? "the counted errors are all ties that go down, which only 'exact' refuses"
                : "no known cause fits these errors");
}

}  // namespace

void conclude(Result& result) {
  for (Entry& entry : result.entries) conclude(entry);
  rank_candidates(result.entries);
}

}  // namespace pixoracle
