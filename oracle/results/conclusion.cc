#include "oracle/results/conclusion.h"

#include <algorithm>
#include <stdexcept>
#include <tuple>

#include <fmt/core.h>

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
    if (whole.places.size() < 2) continue;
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

void conclude(Entry& entry) {
  // They came in the order of the threads or the shards.
  for (Part& part : entry.parts) std::ranges::sort(part.findings, std::greater{}, &Finding::kind);
  name_all_places(entry);
  std::size_t declined = 0;
  for (const Part& part : entry.parts) declined += part.cases ? part.cases->declined : 0;
  if (!entry.judged_any) {
    throw std::invalid_argument(
        fmt::format("nothing was judged: {} {}; choose other sizes or options", entry.subject,
                    declined > 0 ? "declined every image" : "has no pixel to write"));
  }
  if (declined > 0) {
    entry.notices.push_back(
        fmt::format("the kernel declined {} images, which were not judged", with_commas(declined)));
  }
  if (entry.passed() || !entry.all_findings().empty() || entry.diagnosis.properties.empty()) return;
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
