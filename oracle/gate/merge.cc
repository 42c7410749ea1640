#include "oracle/gate/merge.h"

#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/results/conclusion.h"

namespace pixoracle {
namespace {

// A sample of outputs that every shard takes tells whether they ran the same code.
bool behave_alike(const Entry& left, const Entry& right) {
  const bool lacks_sample = left.parts.back().was_stopped || right.parts.back().was_stopped;
  return lacks_sample || left.is_nondeterministic() || right.is_nondeterministic() ||
         left.diagnosis.errors.counts == right.diagnosis.errors.counts;
}

// So do the parts that every shard runs whole, which also reach code that no checksum covers.
bool repeat_alike(const Entry& left, const Entry& right) {
  const auto same_output = [](const Part& one, const Part& other) {
    return !one.is_repeated || one.digest == other.digest;
  };
  return left.stopped_early() || right.stopped_early() || left.is_nondeterministic() ||
         right.is_nondeterministic() || std::ranges::equal(left.parts, right.parts, same_output);
}

// Empty if there is none.
std::string difference(const StoredShard& first, const StoredShard& second) {
  const Result& left = first.result;
  const Result& right = second.result;
  if (first.program != second.program || first.format != second.format)
    return "versions of pixoracle";
  if (left.shard.count != right.shard.count) return "numbers of shards";
  if (left.effort != right.effort) return "efforts";
  if (left.seed != right.seed) return "seeds";
  if (left.entries.size() != right.entries.size()) return "subjects or targets";
  for (std::size_t i = 0; i < left.entries.size(); ++i) {
    const Entry& one = left.entries[i];
    const Entry& other = right.entries[i];
    if (one.id() != other.id()) return "subjects or targets";
    if (one.cpu != other.cpu) return "CPUs";
    if (one.contract != other.contract) return "contracts";
    if (one.replay != other.replay || one.requires_coverage != other.requires_coverage)
      return "options";
    if (one.stopped_early() || other.stopped_early()) continue;
    const auto same_part = [](const Part& a, const Part& b) {
      return a.name == b.name &&
             (a.was_stopped || b.was_stopped || a.cases.has_value() == b.cases.has_value());
    };
    if (!std::equal(one.parts.begin(), one.parts.end(), other.parts.begin(), other.parts.end(),
                    same_part) ||
        one.channels.size() != other.channels.size() || !behave_alike(one, other))
      return "code for " + one.subject;
  }
  if (left.scope.code_checksum != right.scope.code_checksum) return "files of code";
  const auto unlike = std::ranges::mismatch(left.entries, right.entries, repeat_alike).in1;
  return unlike == left.entries.end() ? "" : "code for " + unlike->subject;
}

std::string first_message(const Part& part) {
  return part.findings.empty() ? "" : part.findings.front().message;
}

void merge_part(Part& whole, const Part& part) {
  whole.exhaustive = whole.exhaustive && part.exhaustive;
  whole.seconds += part.seconds;
  // A part that was stopped has only the finding that stopped it, as in a run in one piece.
  if (part.was_stopped && (!whole.was_stopped || first_message(part) < first_message(whole))) {
    const double seconds = whole.seconds;
    whole = part;
    whole.seconds = seconds;
  }
  if (whole.was_stopped) return;
  for (const Finding& finding : part.findings) add_finding(whole.findings, finding);
  if (!part.order.empty() && (whole.order.empty() || part.order < whole.order)) {
    whole.order = part.order;
    whole.explanation = part.explanation;
  }
  if (whole.is_repeated) return;
  if (whole.differences && part.differences) whole.differences->merge(*part.differences);
  if (whole.failed_samples) *whole.failed_samples += part.failed_samples.value_or(0);
  whole.unjudged_calls += part.unjudged_calls;
  if (whole.digest) *whole.digest += part.digest.value_or(0);
  for (std::size_t i = 0; i < std::min(whole.channels.size(), part.channels.size()); ++i)
    whole.channels[i].second.merge(part.channels[i].second);
  if (!whole.cases || !part.cases) return;
  CaseCounts& all = *whole.cases;
  const CaseCounts& more = *part.cases;
  if (more.failed > 0 && (all.failed == 0 || more.first_failed_case < all.first_failed_case)) {
    all.first_failure = more.first_failure;
    all.first_failed_case = more.first_failed_case;
  }
  all.total += more.total;
  all.declined += more.declined;
  all.failed += more.failed;
}

void keep_least_of_each_kind(std::vector<Counterexample>& kept,
                             const std::vector<Counterexample>& offered) {
  for (const Counterexample& item : offered) {
    const auto rival = std::find_if(kept.begin(), kept.end(), [&](const Counterexample& other) {
      return other.kind == item.kind;
    });
    if (rival == kept.end()) {
      kept.push_back(item);
    } else if (item.order < rival->order) {
      *rival = item;
    }
  }
}

// It holds for the whole run if it does for every shard that has such a failure.
std::optional<Precondition> shared_precondition(const Entry& left, const Entry& right) {
  const auto has_none = [](const Entry& entry) {
    return !entry.has_accident() && !entry.has_gross_error();
  };
  if (has_none(left)) return right.precondition;
  if (has_none(right)) return left.precondition;
  if (!left.precondition || !right.precondition ||
      left.precondition->flags != right.precondition->flags)
    return std::nullopt;
  return left.precondition->then_passes ? right.precondition : left.precondition;
}

void merge_entry(Entry& whole, Entry part) {
  whole.precondition = part.precondition = shared_precondition(whole, part);
  if (whole.stopped_early() || part.stopped_early()) {
    if (!whole.stopped_early() ||
        (part.stopped_early() && part.findings.front().message < whole.findings.front().message))
      whole = std::move(part);
    return;
  }
  if (!part.counterexamples.empty() &&
      (whole.counterexamples.empty() ||
       part.counterexamples.front().order < whole.counterexamples.front().order))
    whole.diagnosis = part.diagnosis;
  // A crash in one shard's share of `coverage` leaves it unmeasured for the whole run.
  if (whole.unreached && !part.unreached) {
    whole.unreached.reset();
    whole.why_no_coverage = part.why_no_coverage;
  }
  whole.judged_any = whole.judged_any || part.judged_any;
  whole.was_too_slow = whole.was_too_slow || part.was_too_slow;
  for (std::size_t i = 0; i < whole.parts.size(); ++i) merge_part(whole.parts[i], part.parts[i]);
  for (std::size_t i = 0; i < whole.channels.size(); ++i)
    whole.channels[i].second.merge(part.channels[i].second);
  keep_least_of_each_kind(whole.counterexamples, part.counterexamples);
  for (const Finding& finding : part.findings) add_finding(whole.findings, finding);
  // As a scaler's check lists them. Every shard of a blend has the same ones.
  if (whole.kind == Entry::Kind::scale_kernel) {
    std::stable_partition(whole.findings.begin(), whole.findings.end(), [](const Finding& one) {
      return one.kind == FindingKind::writes_outside;
    });
  }
  for (const std::string& notice : part.notices) add_once(whole.notices, notice);
  if (whole.heat_map && part.heat_map) whole.heat_map->merge(*part.heat_map);
  if (part.images && (!whole.images || part.images->order < whole.images->order))
    whole.images = std::move(part.images);
}

}  // namespace

void Merger::add(StoredShard shard, const std::string& path) {
  const Shard place = shard.result.shard;
  if (const std::string what = paths_.empty() ? "" : difference(whole_, shard); !what.empty()) {
    throw std::invalid_argument(fmt::format(
        "'{}' and '{}' are not of one run: they have different {}; run all shards with one command",
        first_path_, path, what));
  }
  if (const auto [taken, is_new] = paths_.emplace(place.number, path); !is_new) {
    throw std::invalid_argument(
        fmt::format("shard {} of {} is given twice, as '{}' and '{}'; give each once", place.number,
                    place.count, taken->second, path));
  }
  if (paths_.size() == 1) {
    whole_ = std::move(shard);
    first_path_ = path;
    return;
  }
  for (std::size_t i = 0; i < whole_.result.entries.size(); ++i)
    merge_entry(whole_.result.entries[i], std::move(shard.result.entries[i]));
}

Result Merger::finish() {
  Result& result = whole_.result;
  if (paths_.empty())
    throw std::invalid_argument("no shard was given; write: pixoracle merge SHARD.json...");
  constexpr int kMostNamed = 10;
  std::string missing;
  for (int number = 1, count = 0; number <= result.shard.count && count <= kMostNamed; ++number) {
    if (!paths_.contains(number))
      missing += ++count > kMostNamed ? " and more" : fmt::format(" {}", number);
  }
  if (!missing.empty())
    throw std::invalid_argument(
        fmt::format("of {} shards, these are missing:{}; run them, and merge again",
                    result.shard.count, missing));
  result.shard = {};
  for (Entry& entry : result.entries) {
    if (!entry.images) entry.heat_map.reset();
  }
  conclude(result);
  return std::move(result);
}

Result shown_as_part(Result shard) {
  for (Entry& entry : shard.entries) {
    entry.exhaustive = false;
    for (Part& part : entry.parts) part.exhaustive = false;
  }
  return shard;
}

}  // namespace pixoracle
