#include "oracle/gate/gate.h"

#include <algorithm>
#include <stdexcept>

#include <fmt/core.h>

#include "oracle/support/json_input.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

using Status = Gate::Status;

class Changes {
 public:
  Changes(const Accepted& before, const Accepted& now) {
    if (before.passed != now.passed)
      (now.passed ? better_ : worse_)
          .emplace_back(now.passed ? "it passes now" : "it passed, and fails now");
    names("finding", before.findings, now.findings);
    if (now.channels.empty()) {
      worse_.emplace_back("it stopped early, so nothing of it was judged");
      return;
    }
    names("broken property", before.broken_properties, now.broken_properties);
    for (const auto& [name, old] : before.channels) {
      if (!now.channels.contains(name))
        worse_.push_back(fmt::format("channel {} is no longer judged", name));
    }
    for (const auto& [name, channel] : now.channels) {
      const Accepted::Channel old =
          before.channels.contains(name) ? before.channels.at(name) : Accepted::Channel{};
      count("misrounded in " + name, old.misrounded, channel.misrounded);
      if (now.contract == "exact")
        count("misrounded or tied down in " + name, old.misrounded + old.ties_down,
              channel.misrounded + channel.ties_down, old.ties_down != channel.ties_down);
      // Up to a half, an error is only rounding.
      error("largest error in " + name, std::max(old.largest_error, 0.5),
            std::max(channel.largest_error, 0.5));
    }
    // Named options change which images the parts that are not counted run.
    if (before.options != now.options) return;
    if (!now.passed && !before.passed) error("worst error", before.worst_error, now.worst_error);
    for (const std::string name : {"layout", "options"}) {
      const auto failed = [&](const Accepted& entry) {
        return entry.failed_samples.contains(name) ? entry.failed_samples.at(name) : 0;
      };
      count("failing samples in " + name, failed(before), failed(now));
    }
    for (const auto& [name, old] : before.parts) {
      const Accepted::Cases cases =
          now.parts.contains(name) ? now.parts.at(name) : Accepted::Cases{};
      count("failing images in " + name, old.failed, cases.failed);
      if (cases.judged < old.judged)
        worse_.push_back(fmt::format("images judged in {}: {}, from {}", name,
                                     with_commas(cases.judged), with_commas(old.judged)));
    }
  }

  [[nodiscard]] Gate::Item item(const std::string& id) const {
    if (!worse_.empty()) return {id, Status::worse, worse_};
    return {id, better_.empty() ? Status::same : Status::better, better_};
  }

 private:
  void count(const std::string& what, std::uint64_t before, std::uint64_t now,
             bool matters = true) {
    if (now != before && matters)
      (now > before ? worse_ : better_)
          .push_back(fmt::format("{}: {}, from {}", what, with_commas(now), with_commas(before)));
  }

  void error(const std::string& what, double before, double now) {
    // Less than any two errors of a blend differ by, and more than libm's versions do.
    constexpr double kSlack = 1e-8;
    if (std::abs(now - before) > kSlack)
      (now > before ? worse_ : better_)
          .push_back(fmt::format("{}: {:.9g}, from {:.9g}", what, now, before));
  }

  void names(const char* what, const std::set<std::string>& before,
             const std::set<std::string>& now) {
    for (const std::string& name : now) {
      if (!before.contains(name)) worse_.push_back(fmt::format("new {}: {}", what, name));
    }
    for (const std::string& name : before) {
      if (!now.contains(name)) better_.push_back(fmt::format("{} gone: {}", what, name));
    }
  }

  std::vector<std::string> worse_;
  std::vector<std::string> better_;
};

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

}  // namespace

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
                                     bool records_new_ones) {
  require_alike(baseline, result.effort, result.seed);
  std::vector<Gate::Item> items;
  std::set<std::string> ran;
  for (const Entry& entry : result.entries) {
    const std::string id = valid_utf8(entry.id());
    ran.insert(id);
    const auto before = baseline.entries.find(id);
    if (before == baseline.entries.end()) {
      items.push_back(
          entry.passed() || records_new_ones
              ? Gate::Item{id, Status::added}
              : Gate::Item{id, Status::worse, {"it is not in the baseline, and fails"}});
      continue;
    }
    if (before->second.contract != entry.contract) {
      throw std::invalid_argument(
          fmt::format("the baseline has {} under --contract {}, and this run is under {}; give "
                      "that contract, or keep "
                      "another file for this one",
                      entry.subject, before->second.contract, entry.contract));
    }
    items.push_back(Changes(before->second, accepted_from(entry, result.scope)).item(id));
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
