#include "reports/summary.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "oracle/support/numbers.h"
#include "reports/entry_text.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

constexpr std::ptrdiff_t kMostListed = 12;

// Entries that differ in their target alone, and came out alike, share their lines.
struct Group {
  const Entry* entry;
  bool accepted;
  std::string body;
  std::vector<std::string> targets;
};

// A hundred brief samples that pass would bury the other lines.
bool is_counted_only(const Result& result, std::size_t index) {
  const Entry& entry = result.entries[index];
  return entry.is_brief() && result.scope.op.empty() && entry.passed() && result.accepts(index) &&
         (!result.gate || result.gate->items[index].changes.empty());
}

std::vector<Group> grouped(const Result& result) {
  std::vector<Group> groups;
  for (std::size_t i = 0; i < result.entries.size(); ++i) {
    const Entry& entry = result.entries[i];
    const bool accepted = result.accepts(i);
    if (is_counted_only(result, i)) continue;
    // What a baseline accepts needs no more than its size, and what has changed.
    std::string body = result.gate ? change_lines(result.gate->items[i]) : "";
    if (result.gate && !accepted && result.gate->items[i].status < Gate::Status::worse)
      body += "      frozen   it is no worse, but --frozen refuses any other output\n";
    if (result.gate && !entry.passed()) body += unrecorded_line(result.gate->items[i]);
    if (result.gate && accepted && !entry.passed()) body += known_line(entry);
    body += result.gate && accepted ? limit_lines(entry) : details(entry);
    auto group = std::find_if(groups.begin(), groups.end(), [&](const Group& other) {
      return entry_title(*other.entry) == entry_title(entry) && other.body == body &&
             other.entry->passed() == entry.passed();
    });
    if (group == groups.end()) group = groups.insert(group, {&entry, accepted, body, {}});
    if (!entry.is_image()) group->targets.push_back(target_label(entry));
  }
  // Failures come last, where the eye lands.
  std::stable_sort(groups.begin(), groups.end(), [](const Group& left, const Group& right) {
    return std::pair(left.accepted, left.entry->passed()) >
           std::pair(right.accepted, right.entry->passed());
  });
  return groups;
}

std::string badge(bool accepted, bool passed, bool in_colour) {
  const char* word = !accepted ? "FAIL " : passed ? "PASS " : "KNOWN";
  return in_colour ? fmt::format("\x1b[1;{}m{}\x1b[0m",
                                 !accepted ? 31
                                 : passed  ? 32
                                           : 33,
                                 word)
                   : word;
}

std::string brief_line(const Result& result, bool in_colour) {
  std::set<std::string> titles;
  Names subjects;
  for (std::size_t i = 0; i < result.entries.size(); ++i) {
    if (!is_counted_only(result, i)) continue;
    const std::string_view subject = result.entries[i].subject;
    titles.insert(entry_title(result.entries[i]));
    add_once(subjects, subject.substr(0, subject.find('/')));
  }
  if (titles.empty()) return "";
  return fmt::format(
      "{} {} more kernels of {}, each on a brief sample. Name one with --op for its whole check\n",
      badge(true, true, in_colour), titles.size(), one_line(join(subjects, ", ")));
}

// "pixman" for pixman/over. Our two built-in subjects are each a family of their own.
std::string_view family_of(const Entry& entry) {
  const std::string_view subject = entry.subject;
  return subject == "reference/double" ? subject : subject.substr(0, subject.find('/'));
}

// Takes the plain passes of any family that has many out of the groups, and gives a line for each.
std::string bulk_lines(std::vector<Group>& groups, bool in_colour) {
  // With what they assume, which the line has to keep.
  std::set<std::pair<std::string_view, std::string>> families;
  const auto is_plain = [](const Group& group) {
    return group.accepted && group.entry->passed() && !group.entry->is_image() &&
           group.body == limit_lines(*group.entry) && !branch_note(*group.entry);
  };
  for (const Group& group : groups) {
    if (is_plain(group)) families.emplace(family_of(*group.entry), group.body);
  }
  std::string text;
  for (const auto& family : families) {
    const auto belongs = [&](const Group& group) {
      return is_plain(group) && family_of(*group.entry) == family.first &&
             group.body == family.second;
    };
    const auto count = std::ranges::count_if(groups, belongs);
    if (count <= kMostListed) continue;
    Names ops;
    std::vector<std::string> targets;
    for (const Group& group : groups) {
      if (!belongs(group)) continue;
      add_once(ops, std::string_view(group.entry->op));
      for (const std::string& target : group.targets) add_once(targets, target);
    }
    text += fmt::format(
        "{} {}  {} kernels  {}\n      {}\n{}", badge(true, true, in_colour), one_line(family.first),
        count, join({targets.begin(), targets.end()}, " "),
        std::ssize(ops) > kMostListed ? fmt::format("{} ops", ops.size()) : join(ops, ", "),
        family.second);
    std::erase_if(groups, belongs);
  }
  return text;
}

// Many failures scroll off the screen, so they are named once more, by their first finding.
std::string recap_lines(const std::vector<Group>& groups) {
  constexpr std::size_t kWidth = 100;
  if (std::ranges::count(groups, false, &Group::accepted) <= kMostListed) return "";
  std::map<std::string, std::vector<std::string>> names_by_cause;
  for (const Group& group : groups) {
    if (group.accepted) continue;
    const Entry& entry = *group.entry;
    const std::vector<Finding> findings = entry.all_findings();
    const std::string cause = !findings.empty()             ? name_of(findings.front().kind)
                              : entry.passed()              ? "refused by the baseline"
                              : only_breaks_ties_low(entry) ? "ties go down"
                                                            : "no named cause";
    const bool has_many_ops = family_of(entry) == entry.subject;
    add_once(names_by_cause[cause], one_line(entry.subject) + (has_many_ops ? " " + entry.op : ""));
  }
  std::string text = "\nThe failures again, by their first finding:\n";
  for (const auto& [cause, names] : names_by_cause) {
    std::string line = "  " + cause + ":";
    for (const std::string& name : names) {
      if (line.size() + name.size() + 2 > kWidth) text += std::exchange(line, "     ") + "\n";
      line += " " + name + (&name == &names.back() ? "" : ",");
    }
    text += line + "\n";
  }
  return text;
}

std::string absent_lines(const Result& result, bool in_colour) {
  std::map<std::string, int> skipped;
  std::string text;
  for (std::size_t i = result.entries.size(); result.gate && i < result.gate->items.size(); ++i) {
    const Gate::Item& item = result.gate->items[i];
    if (item.status == Gate::Status::skipped) {
      ++skipped[item.changes.front()];
    } else {
      text += fmt::format("\n{} {}\n{}",
                          result.gate->updated ? "GONE " : badge(false, false, in_colour),
                          one_line(item.id), change_lines(item));
    }
  }
  for (const auto& [reason, count] : skipped)
    text.insert(0,
                fmt::format("SKIP  {} of the baseline's entries: {}\n", count, one_line(reason)));
  return text;
}

// What a PASS covers: the parts that were exhaustive wherever they ran, and the others.
std::string part_lines(const Result& result, Entry::Kind kind) {
  Names whole;
  Names sampled;
  Names mixed;
  for (const Entry& entry : result.entries) {
    for (const Part& part : entry.parts) {
      if (entry.kind == kind && !part.was_stopped)
        add_once(part.exhaustive ? whole : sampled, part.name);
    }
  }
  std::ranges::copy_if(whole, std::back_inserter(mixed),
                       [&](std::string_view name) { return contains(sampled, name); });
  for (Names* names : {&whole, &sampled})
    std::erase_if(*names, [&](std::string_view name) { return contains(mixed, name); });
  const auto listed = [](const char* label, const Names& names) {
    return names.empty() ? "" : fmt::format(" {}: {}.", label, join(names, ", "));
  };
  const bool is_blend = kind == Entry::Kind::blend_kernel;
  std::string text =
      listed(is_blend ? "Exhaustive for blends" : "Their exhaustive parts", whole) +
      listed(is_blend ? "Exhaustive for some blends" : "Exhaustive for some", mixed) +
      listed(is_blend && whole.empty() ? "Only sampled for blends" : "Only sampled", sampled);
  if (text.empty()) return "";
  if (!is_blend) return "\nScalers were sampled." + text;
  text.front() = '\n';
  return text;
}

std::string ranking(const Result& result) {
  std::vector<const Entry*> ranked;
  for (const Entry& entry : result.entries) {
    if (entry.rank > 0) ranked.push_back(&entry);
  }
  if (ranked.empty()) return "";
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const Entry* left, const Entry* right) { return left->rank < right->rank; });
  static constexpr std::string_view kRow = "{:>4}  {:>10}  {:>11}  {:>11}  {:>11}  {}\n";
  std::string text(1, '\n');
  text += fmt::format(kRow, "rank", "misrounded", "lowest", "highest", "bias", "formula");
  for (const Entry* entry : ranked) {
    const Tally all = entry->all_channels();
    text += fmt::format(kRow, entry->rank,
                        all.samples() == 0 ? "stopped" : percent(all.misrounded(), all.samples()),
                        signed_level(all.min_error()), signed_level(all.max_error()),
                        signed_level(all.mean_error()),
                        one_line(entry->subject.substr(entry->subject.find('/') + 1)));
  }
  return text;
}

std::ptrdiff_t known_failures(const Result& result) {
  std::ptrdiff_t known = 0;
  for (std::size_t i = 0; i < result.entries.size(); ++i)
    known += !result.entries[i].passed() && result.accepts(i) ? 1 : 0;
  return known;
}

std::string sweep_sentences(const Result& result) {
  int blends = 0;
  int sampled = 0;
  int held = 0;
  std::string opacity;
  for (const Entry& entry : result.entries) {
    if (entry.kind != Entry::Kind::blend_kernel || entry.stopped_early()) continue;
    ++blends;
    sampled += entry.exhaustive ? 0 : 1;
    if (held_opacity(entry).empty()) continue;
    ++held;
    opacity = held_opacity(entry);
  }
  if (blends == 0) return "";
  std::string text = sampled > 0
                         ? fmt::format(" {} of the blend sweeps sampled their domain", sampled)
                         : " The blend sweeps were exhaustive";
  if (held == 0) return text + ".";
  text += sampled == 0 && held == blends ? " " + opacity
                                         : fmt::format(", and {} ran only {}", held, opacity);
  return text + ". Other opacities were only sampled; --opacity all sweeps them.";
}

std::string contract_line(const Result& result, Quoting quoted) {
  const auto count = [&](const auto& holds) {
    return std::count_if(result.entries.begin(), result.entries.end(), holds);
  };
  const Entry& first = result.entries.front();
  if (first.is_image()) {
    return fmt::format("The image {} the contract '{}'.", first.passed() ? "meets" : "fails",
                       first.contract);
  }
  const auto failed = count([](const Entry& entry) { return !entry.passed(); });
  const auto known = known_failures(result);
  const std::string rule = first.twin.empty()
                               ? fmt::format("under the contract '{}'", first.contract)
                               : "when held " + twin_rule(first, quoted);
  std::string text = fmt::format(
      "{} passed, {} failed{} {}.{}", std::ssize(result.entries) - failed, failed - known,
      known > 0 ? fmt::format(", {} known to fail", known) : "", rule, sweep_sentences(result));
  const auto covered =
      count([](const Entry& entry) { return entry.unreached && entry.unreached->empty(); });
  if (covered == std::ssize(result.entries))
    text += " The inputs took every branch in the code that ran.";
  return text + part_lines(result, Entry::Kind::blend_kernel) +
         part_lines(result, Entry::Kind::scale_kernel);
}

std::string frozen_sentence(const Gate& gate) {
  if (!gate.frozen) return "";
  const auto changed = std::ranges::count_if(gate.items, &Gate::Item::output_changed);
  if (changed > 0)
    return fmt::format(" The output of {} is not as recorded, which --frozen refuses.", changed);
  const bool is_held =
      std::ranges::all_of(gate.items, [&](const Gate::Item& item) { return gate.accepts(item); });
  return is_held ? " The output is as recorded." : "";
}

std::string unrecorded_sentence(const Gate& gate, Quoting quoted) {
  constexpr std::size_t kMostNamed = 12;
  Names names;
  int entries = 0;
  for (const Gate::Item& item : gate.items) {
    entries += item.unrecorded.empty() ? 0 : 1;
    for (const Gate::Unrecorded& one : item.unrecorded) add_once(names, std::string_view(one.name));
  }
  if (entries == 0) return "";
  if (names.size() > kMostNamed) {
    names.resize(kMostNamed);
    names.emplace_back("and more");
  }
  return fmt::format(
      "\nFor {} of its entries, these are not yet recorded, and --update-baseline adds them: {}.",
      entries, quoted(join(names, ", ")));
}

std::string known_sentence(const Result& result) {
  const auto known = known_failures(result);
  if (known == 0) return "";
  return fmt::format(" It accepts {} known failure{}.", known, known == 1 ? "" : "s");
}

std::string gate_line(const Result& result, const Gate& gate, Quoting quoted) {
  const auto count = [&](Gate::Status status) {
    return std::count_if(gate.items.begin(), gate.items.end(),
                         [&](const Gate::Item& item) { return item.status == status; });
  };
  if (gate.updated)
    return fmt::format("The baseline {} now holds these results.", quoted(gate.file));
  const auto worse = count(Gate::Status::worse) + count(Gate::Status::vanished);
  const auto to_record = count(Gate::Status::better) + count(Gate::Status::added);
  const auto changed = count(Gate::Status::changed);
  std::string text = fmt::format("Against the baseline {}: {} got worse", quoted(gate.file),
                                 worse == 0 ? "nothing" : std::to_string(worse));
  if (changed > 0) text += fmt::format(", {} changed and no worse", changed);
  if (to_record > 0) text += fmt::format(", and {} better or new", to_record);
  if (changed + to_record > 0) text += ", which --update-baseline records";
  return text + "." + frozen_sentence(gate) + known_sentence(result) +
         unrecorded_sentence(gate, quoted);
}

}  // namespace

std::string closing_lines(const Result& result, Quoting quoted) {
  const auto& [number, count] = result.shard;
  if (count > 0)
    return fmt::format(
        "This is only shard {} of {}, in which {} failed. Merge all for a verdict.\n", number,
        count, result.passed() ? "nothing" : "something");
  return contract_line(result, quoted) + "\n" +
         (result.gate ? gate_line(result, *result.gate, quoted) + "\n" : "");
}

std::string summary(const Result& result, const std::filesystem::path& report,
                    const PictureIndex& pictures, bool in_colour) {
  std::vector<Group> groups = grouped(result);
  std::string text = bulk_lines(groups, in_colour) + brief_line(result, in_colour);
  std::size_t title_width = 0;
  std::size_t coverage_width = 0;
  for (const Group& group : groups) {
    title_width =
        std::max(title_width, std::min<std::size_t>(entry_title(*group.entry).size(), 56));
    coverage_width = std::max(coverage_width, coverage(*group.entry).size());
  }
  for (const Group& group : groups) {
    const Entry& entry = *group.entry;
    if (!group.accepted && !text.empty()) text += "\n";
    std::string head =
        fmt::format("{} {:<{}}  {:<{}}  {}", badge(group.accepted, entry.passed(), in_colour),
                    entry_title(entry), title_width, coverage(entry), coverage_width,
                    join({group.targets.begin(), group.targets.end()}, " "));
    head.erase(head.find_last_not_of(' ') + 1);
    text += head + "\n" + group.body;
    if (group.accepted) continue;
    // Failures come last, so this says whether there is only one.
    if (&group == &groups.back() && (groups.size() == 1 || groups[groups.size() - 2].accepted))
      text += test_case_lines(entry);
    text += replay_line(entry);
    if (const auto drawn = pictures.find(entry.id()); drawn != pictures.end()) {
      text += "      pictures " + one_line((report / drawn->second.folder).string()) + "/\n";
    }
  }
  text += absent_lines(result, in_colour) + recap_lines(groups) + ranking(result) + "\n" +
          closing_lines(result);
  return report.empty() ? text : text + "Report: " + one_line((report / kPage).string()) + "\n";
}

}  // namespace pixoracle
