#include "oracle/gate/gate.h"

#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/gate/changes.h"
#include "oracle/hosting/cpus.h"
#include "oracle/hosting/libraries.h"
#include "oracle/hosting/runner/abi_check.h"
#include "oracle/support/json_input.h"

namespace pixoracle {
namespace {

using Status = Gate::Status;

bool fits_options(const Accepted& entry, const Scope& scope) {
  if (entry.options == valid_utf8(to_flags(scope.options).erase(0, 1))) return true;
  // A run without options had every kernel in its own, and these select those that match.
  return entry.options.empty() &&
         std::all_of(scope.options.begin(), scope.options.end(), [&](const auto& option) {
           const auto own = entry.params.find(option.first);
           const std::string wanted = lower_case(value_text(option.second));
           return own != entry.params.end() &&
                  (own->second == wanted || own->second.starts_with(wanted + ":"));
         });
}

std::string_view vector_length_in(std::string_view target) {
  return target.substr(std::min(target.find(kVectorLengthPrefix), target.size()));
}

// select_jobs.cc adds a sample of masks and formats only where no option is named, and under --op
// it passes over a library's kernels for newer formats.
bool is_passed_over(const Accepted& entry, const Scope& scope) {
  if (entry.params.contains("brief") && entry.options.empty() && !scope.options.empty())
    return true;
  const bool is_of_a_library = std::ranges::any_of(kLibraries, [&](const Library& library) {
    return entry.subject.starts_with(std::string(library.name) + "/");
  });
  const auto is_newer = [&](const char* key) {
    return entry.params.contains(key) &&
           !contains(names_of<Format>(1), std::string_view(entry.params.at(key)));
  };
  return !scope.op.empty() && is_of_a_library && !contains(scope.subjects, entry.subject) &&
         (is_newer("format") || is_newer("dst_format"));
}

bool is_selected(const Accepted& entry, const Result& result) {
  const Scope& scope = result.scope;
  if (is_passed_over(entry, scope)) return false;
  const auto holds_it = [&](const std::string& name) {
    // A formula or a command may hold a slash of its own.
    return entry.subject == valid_utf8(name) ||
           (entry.subject.starts_with(valid_utf8(name) + "/") && !name.starts_with("expr/"));
  };
  const auto on_another_target = [&](const Entry& ran) {
    const Accepted other = accepted_from(ran, scope);
    return other.subject == entry.subject && other.op == entry.op && other.params == entry.params;
  };
  const bool fits_target =
      scope.target == "all" || scope.target == entry.target ||
      (scope.target == "best" &&
       std::none_of(result.entries.begin(), result.entries.end(), on_another_target));
  const auto is_same_cpu = [&](const Entry& ran) {
    return (entry.cpu.empty() || ran.cpu == entry.cpu) &&
           vector_length_in(ran.target) == vector_length_in(entry.target);
  };
  // A kernel's brief sample and its whole check are two records, and a run has only one of them.
  const auto is_of_that_kind = [&](const Entry& ran) {
    return ran.is_brief() == entry.params.contains("brief");
  };
  const auto ran_otherwise = [&](const Entry& ran) {
    Accepted other = accepted_from(ran, scope);
    other.params.erase("brief");
    return !is_of_that_kind(ran) && other.subject == entry.subject && other.op == entry.op &&
           other.params == entry.params;
  };
  if (entry.params.contains("brief") ? std::ranges::none_of(result.entries, is_of_that_kind)
                                     : std::ranges::any_of(result.entries, ran_otherwise))
    return false;
  const bool fits_cpu = std::ranges::any_of(result.entries, is_same_cpu);
  return fits_cpu && std::any_of(scope.subjects.begin(), scope.subjects.end(), holds_it) &&
         (scope.op.empty() || scope.op == entry.op) && fits_options(entry, scope) && fits_target;
}

void require_comparable(const Accepted& before, const Entry& entry, const Scope& scope,
                        GateMode mode) {
  if (before.contract != entry.contract) {
    throw std::invalid_argument(
        fmt::format("the baseline has {} under --contract {}, and this run is under {}; give "
                    "that contract, or keep another file for this one",
                    entry.subject, before.contract, entry.contract));
  }
  const Accepted now = accepted_from(entry, scope);
  if (now.revision < before.revision && !entry.stopped_early()) {
    throw std::invalid_argument(
        fmt::format("these shards are of an older pixoracle than the baseline, and lack parts "
                    "that it holds {} to; run them again",
                    entry.subject));
  }
  if (mode != GateMode::frozen) return;
  if (before.revision == 1) {
    throw std::invalid_argument(
        fmt::format("--frozen needs a digest of the output, and the baseline has none for {}; "
                    "record one with --update-baseline",
                    entry.id()));
  }
  if (before.options != now.options) {
    const auto quoted = [](const std::string& flags) {
      return flags.empty() ? "no options" : "'" + flags + "'";
    };
    throw std::invalid_argument(
        fmt::format("--frozen needs the same inputs, but the baseline has {} with {}, and this run "
                    "with {}; give the flags that recorded it",
                    entry.subject, quoted(before.options), quoted(now.options)));
  }
}

// A record that names no CPU stands for any that has none of its own.
const Accepted* record_for(const Baseline& baseline, const std::string& id, const Entry& entry) {
  for (const std::string& cpu : {entry.cpu.empty() ? PIXORACLE_CPU : entry.cpu, std::string()}) {
    if (const auto found = baseline.entries.find({id, cpu}); found != baseline.entries.end())
      return &found->second;
  }
  return nullptr;
}

// An upgrade brings more kernels of a library that is gated already, and must not turn that gate
// red.
bool is_newer_than(const Baseline& baseline, const Entry& entry) {
  const std::string library = entry.subject.substr(0, entry.subject.find('/')) + "/";
  int latest = 0;
  for (const auto& [key, record] : baseline.entries) {
    if (record.subject.starts_with(library)) latest = std::max(latest, record.revision);
  }
  return latest > 0 && latest < entry.since;
}

Gate::Item new_item(const Baseline& baseline, const std::string& id, const Entry& entry,
                    const Scope& scope, GateMode mode) {
  std::string absent = "it is not in the baseline";
  Gate::Item item{id, Status::added};
  // Another CPU's record says nothing of this one's faults, unless the output is the very same.
  for (auto other = baseline.entries.lower_bound({id, ""});
       other != baseline.entries.end() && other->first.first == id; ++other) {
    const Accepted& record = other->second;
    absent = "it is not in the baseline for " + entry.cpu;
    if (record.contract != entry.contract || record.options != accepted_from(entry, scope).options)
      continue;
    const Gate::Item beside = changes_since(record, entry, scope);
    if (beside.status < Status::worse && !beside.output_changed)
      return {id, Status::added, {"it gives the output that is recorded for " + record.cpu}};
    if (!beside.output_changed || mode != GateMode::frozen) continue;
    item.changes.push_back("beside the record for " + record.cpu + ":");
    item.changes.push_back(beside.status == Status::worse ? beside.changes.back()
                                                          : beside.changes.front());
  }
  if (mode != GateMode::updating && mode != GateMode::frozen && is_newer_than(baseline, entry))
    return {id, Status::added, {"the baseline is of a version that did not have it"}};
  item.output_changed = mode == GateMode::frozen;
  if (mode != GateMode::updating && !entry.passed()) item.status = Status::worse;
  if (item.status == Status::worse || item.output_changed) {
    item.changes.insert(
        item.changes.begin(),
        absent + (item.status == Status::worse ? ", and fails" : ", so its output is not frozen"));
  }
  return item;
}

}  // namespace

void require_digests(const Baseline& baseline) {
  if (std::ranges::any_of(baseline.entries,
                          [](const auto& entry) { return entry.second.revision > 1; }))
    return;
  throw std::invalid_argument(
      "--frozen needs digests of the output, and the baseline has none, as in version 0.1; record "
      "them with --update-baseline");
}

void require_alike(const Baseline& baseline, Effort effort, std::uint64_t seed) {
  if (baseline.effort == effort && baseline.seed == seed) return;
  throw std::invalid_argument(
      fmt::format("the baseline is of --effort {} --seed {}, and this run of --effort {} --seed "
                  "{}, so their counts "
                  "are not alike; give those flags, or keep another file for these",
                  enum_name(baseline.effort, effort_names()), baseline.seed,
                  enum_name(effort, effort_names()), seed));
}

std::vector<Gate::Item> compare_with(const Baseline& baseline, const Result& result,
                                     GateMode mode) {
  require_alike(baseline, result.effort, result.seed);
  std::vector<Gate::Item> items;
  std::set<std::string> ran;
  for (const Entry& entry : result.entries) {
    const std::string id = valid_utf8(entry.id());
    ran.insert(id);
    const Accepted* before = record_for(baseline, id, entry);
    if (before == nullptr) {
      items.push_back(new_item(baseline, id, entry, result.scope, mode));
      continue;
    }
    require_comparable(*before, entry, result.scope, mode);
    items.push_back(changes_since(*before, entry, result.scope));
    // The file is about to hold all of it.
    if (mode == GateMode::updating) items.back().unrecorded.clear();
  }
  const auto& lacked = result.scope.lacked_targets;
  for (const auto& [key, entry] : baseline.entries) {
    const std::string& id = key.first;
    if (ran.contains(id) || !is_selected(entry, result)) continue;
    if (contains(lacked, entry.target)) {
      items.push_back({id, Status::skipped, {"this CPU lacks " + entry.target}});
    } else {
      items.push_back(
          {id, Status::vanished, {"it is in the baseline and was selected, but did not run"}});
    }
    items.back().cpu = entry.cpu;
  }
  return items;
}

Baseline updated(Baseline baseline, const Result& result, const std::vector<Gate::Item>& items) {
  for (const Gate::Item& item : items) {
    if (item.status == Status::vanished) baseline.entries.erase({item.id, item.cpu});
  }
  for (const Entry& entry : result.entries) {
    if (entry.stopped_early()) {
      throw std::invalid_argument(
          fmt::format("a baseline cannot accept {}, which stopped early ({}) and has no counts to "
                      "be held to; mend it, or leave it out",
                      entry.subject, name_of(entry.findings.front().kind)));
    }
    const std::string id = valid_utf8(entry.id());
    const Accepted accepted = accepted_from(entry, result.scope);
    // A record of version 0.1 is most likely this machine's, so a run on another CPU leaves it.
    if (entry.cpu == PIXORACLE_CPU) baseline.entries.erase({id, ""});
    baseline.entries[{id, accepted.cpu}] = accepted;
  }
  return baseline;
}

}  // namespace pixoracle
