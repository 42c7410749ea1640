#include "oracle/gate/accepted.h"

#include <algorithm>
#include <cmath>

#include "oracle/results/failures.h"
#include "oracle/support/json_input.h"

namespace pixoracle {
namespace {

double rounded(double error) { return std::round(error * 1e9) / 1e9; }

Accepted::Figures figures_of(const Tally& tally) {
  std::uint64_t levels = 0;
  for (int size = 1; size <= Tally::kMaxDeviation; ++size)
    levels += static_cast<unsigned>(size) * (tally.count(size) + tally.count(-size));
  return {tally.misrounded(), tally.ties_down(), rounded(tally.largest_error()),
          rounded(tally.min_error()), rounded(tally.max_error()),
          // A tie that goes down is one level off. The other choice at a tie of `nearest` may be
          // many, and then this overstates, but alike in every run.
          tally.misrounded() == 0 ? 0 : levels - tally.ties_down()};
}

Accepted::Part record_of(const Part& part) {
  Accepted::Part record;
  record.since = part.since;
  record.was_stopped = part.was_stopped;
  record.follows_code = part.follows_code;
  record.unjudged_calls = part.unjudged_calls;
  record.worst_error = rounded(error_in(part.order));
  if (!part.follows_code) record.digest = part.digest;
  record.count =
      part.cases ? Accepted::Cases{part.cases->total, part.cases->failed}
                 : Accepted::Cases{part.all_channels().samples(), part.failed_samples.value_or(0)};
  if (const auto& differences = part.differences) {
    record.differing = differences->all_differing() + differences->repeated;
    record.worst_error = differences->largest();
    record.count = {differences->all_compared(), differences->failing};
    return record;
  }
  std::map<std::string, Tally> pooled;
  for (const auto& [name, tally] : part.channels)
    pooled[name == Channel::a ? "alpha" : "colour"].merge(tally);
  for (const auto& [name, tally] : pooled) {
    if (tally.count(0) != tally.samples()) record.figures[name] = figures_of(tally);
  }
  return record;
}

void add_parts(const Entry& entry, Accepted& accepted) {
  for (const Part& part : entry.parts) {
    if (part.digest || part.was_stopped) accepted.parts[part.name] = record_of(part);
    if (part.since > 1 || !entry.twin.empty()) continue;
    accepted.worst_error = std::max(accepted.worst_error, rounded(error_in(part.order)));
    if (part.failed_samples.value_or(0) > 0)
      accepted.failed_samples[part.name] = part.failed_samples.value_or(0);
    if (part.cases) accepted.cases[part.name] = {part.cases->total, part.cases->failed};
  }
  // Only the shards of version 0.1 have no digests, and no worst error for each part.
  accepted.revision = accepted.parts.empty() ? 1 : Accepted::kRevision;
  if (accepted.revision > 1) return;
  for (const Counterexample& example : entry.counterexamples)
    accepted.worst_error = std::max(accepted.worst_error, rounded(std::abs(example.sample.error)));
}

// These were once judged at the ratio of the sizes, and now at the step that they are given.
bool has_second_ideal(const Entry& entry) {
  return entry.twin.empty() &&
         contains(Names{"pixman/nearest", "pixman/bilinear", "pixman/bilinear-pad"},
                  std::string_view(entry.subject));
}

}  // namespace

std::set<std::string> memory_faults_in(const std::vector<Finding>& findings) {
  std::set<std::string> places;
  for (const Finding& finding : findings) {
    if (!finding.is_of_memory()) continue;
    places.insert(finding.places.begin(), finding.places.end());
    // A program that guards its own images need not say where.
    if (finding.places.empty() && finding.kind == FindingKind::reads_outside)
      places.insert("reads outside its images");
    if (finding.places.empty() && finding.kind == FindingKind::writes_outside)
      places.insert("writes outside its images");
  }
  return places;
}

Accepted accepted_from(const Entry& entry, const Scope& scope) {
  Accepted accepted;
  accepted.subject = valid_utf8(entry.subject);
  accepted.op = entry.op;
  for (const auto& [name, value] : entry.params)
    accepted.params[name] = valid_utf8(value_text(value));
  accepted.target = entry.target;
  if (!entry.is_portable) accepted.cpu = entry.cpu;
  accepted.contract = entry.contract;
  accepted.options = valid_utf8(to_flags(scope.options).erase(0, 1));
  accepted.passed = entry.passed();
  // Beside a twin, it only matters that the channel is compared.
  for (const auto& [name, tally] : entry.channels)
    accepted.channels[name_of(name)] = figures_of(entry.twin.empty() ? tally : Tally{});
  add_parts(entry, accepted);
  if (accepted.revision > 1 && has_second_ideal(entry)) accepted.ideal_revision = 2;
  const std::vector<Finding> findings = entry.all_findings();
  for (const Finding& finding : findings) {
    accepted.findings.insert(name_of(finding.kind));
    if (finding.kind == FindingKind::breaks_abi)
      accepted.abi_faults.insert(finding.places.begin(), finding.places.end());
  }
  accepted.memory_faults = memory_faults_in(findings);
  for (const PropertyOutcome& property : entry.diagnosis.properties) {
    if (!property.failure.empty()) accepted.broken_properties.insert(property.name);
  }
  accepted.lacks_coverage =
      entry.requires_coverage && (!entry.unreached || !entry.unreached->empty());
  return accepted;
}

}  // namespace pixoracle
