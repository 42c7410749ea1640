#include "oracle/gate/gate.h"

#include <algorithm>
#include <stdexcept>

#include <fmt/core.h>

#include "oracle/gate/changes.h"
#include "oracle/support/json_input.h"

namespace pixoracle {
namespace {

using Status = Gate::Status;

bool fits_options(const Accepted& entry, const Scope& scope) {
  if (entry.options == to_flags(scope.options).erase(0, 1)) return true;
  // A run without options had every kernel in its own, and these select those that match.
  return entry.options.empty() &&
         std::all_of(scope.options.begin(), scope.options.end(), [&](const auto& option) {
           const auto own = entry.params.find(option.first);
           const std::string wanted = lower_case(value_text(option.second));
           return own != entry.params.end() &&
                  (own->second == wanted || own->second.starts_with(wanted + ":"));
         });
}

bool is_selected(const Accepted& entry, const Result& result) {
  const Scope& scope = result.scope;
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
  return std::any_of(scope.subjects.begin(), scope.subjects.end(), holds_it) &&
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

Gate::Item new_item(const std::string& id, const Entry& entry, GateMode mode) {
  if (mode != GateMode::updating && !entry.passed())
    return {id, Status::worse, {"it is not in the baseline, and fails"}};
  if (mode != GateMode::frozen) return {id, Status::added};
  return {id, Status::added, {"it is not in the baseline, so its output is not frozen"}, {}, true};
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
    const auto before = baseline.entries.find(id);
    if (before == baseline.entries.end()) {
      items.push_back(new_item(id, entry, mode));
      continue;
    }
    require_comparable(before->second, entry, result.scope, mode);
    items.push_back(changes_since(before->second, entry, result.scope));
    // The file is about to hold all of it.
    if (mode == GateMode::updating) items.back().unrecorded.clear();
  }
  const auto& lacked = result.scope.lacked_targets;
  for (const auto& [id, entry] : baseline.entries) {
    if (ran.contains(id) || !is_selected(entry, result)) continue;
    if (contains(lacked, entry.target)) {
      items.push_back({id, Status::skipped, {"this CPU lacks " + entry.target}});
    } else {
      items.push_back(
          {id, Status::vanished, {"it is in the baseline and was selected, but did not run"}});
    }
  }
  return items;
}

Baseline updated(Baseline baseline, const Result& result, const std::vector<Gate::Item>& items) {
  for (const Gate::Item& item : items) {
    if (item.status == Status::vanished) baseline.entries.erase(item.id);
  }
  for (const Entry& entry : result.entries) {
    if (entry.stopped_early()) {
      throw std::invalid_argument(
          fmt::format("a baseline cannot accept {}, which stopped early ({}) and has no counts to "
                      "be held to; mend it, or leave it out",
                      entry.subject, name_of(entry.findings.front().kind)));
    }
    baseline.entries[valid_utf8(entry.id())] = accepted_from(entry, result.scope);
  }
  return baseline;
}

}  // namespace pixoracle
