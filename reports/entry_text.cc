#include "reports/entry_text.h"

#include <fmt/format.h>

#include "oracle/support/numbers.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

// A sweep gives the colour channels the same inputs, so they usually share a line.
std::string channel_lines(const Entry& entry) {
  std::vector<std::pair<std::string, std::string>> lines;
  for (const auto& [name, tally] : entry.channels) {
    const bool is_alpha = name == Channel::a;
    const bool pooled = !is_alpha && entry.kind != Entry::Kind::blend_kernel;
    const std::string phrase = tally_phrase(pooled ? entry.colour_channels() : tally);
    if (!is_alpha && !lines.empty() && lines.back().second == phrase) {
      lines.back().first = pooled ? "colour" : lines.back().first + "," + name_of(name);
    } else {
      lines.emplace_back(is_alpha ? "alpha" : name_of(name), phrase);
    }
  }
  std::string text;
  for (const auto& [names, phrase] : lines) text += fmt::format("      {:<9}{}\n", names, phrase);
  return text;
}

// The counts above are of the sweep, or of a scaler's first parts. Another part has a line if it
// differs.
std::string other_part_lines(const Entry& entry) {
  std::string text;
  for (const Part& part : entry.parts) {
    if (entry.stands_out(part))
      text += fmt::format("      in {}: {}\n", part.name, tally_phrase(part.all_channels()));
  }
  return text;
}

std::string example_text(const Counterexample& example) {
  std::string inputs;
  for (const auto& [name, value] : example.inputs) inputs += fmt::format(" {}={}", name, value);
  const bool whole = example.sample.got - example.sample.error == example.sample.expected;
  const std::string exact =
      whole || example.exact.size() > 24 ? "" : fmt::format(" (exactly {})", example.exact);
  if (example.twin_level) {
    return fmt::format("{}{}, channel {}: got {}, the twin {}, exact {}{}", inputs.substr(1),
                       to_flags(example.params), example.channel, example.sample.got,
                       *example.twin_level, example.exact,
                       example.setting.empty() ? "" : "; as " + example.setting);
  }
  return fmt::format("{}{}, channel {}: got {}, expected {}{}, error {}{}", inputs.substr(1),
                     to_flags(example.params), example.channel, example.sample.got,
                     example.sample.expected, exact, signed_level(example.sample.error),
                     example.setting.empty() ? "" : "; as " + example.setting);
}

// Which parts pass tells much about a scaler, unless none does.
std::string part_lines(const Entry& entry) {
  Names passed;
  std::string text;
  for (const Part& part : entry.parts) {
    if (!part.cases || part.cases->total == 0) continue;
    if (part.cases->failed == 0) {
      passed.push_back(part.name);
    } else {
      text += fmt::format("      {:<8} {} of {} fail; first {}\n", part.name,
                          with_commas(part.cases->failed), with_commas(part.cases->total),
                          part.cases->first_failure);
    }
  }
  if (text.empty() || passed.empty()) return "";
  const std::string passes = fmt::format("      passes   {}\n", join(passed, ", "));
  return 2 * passed.size() < entry.parts.size() ? passes : passes + text;
}

// Breaks between sentences, so that a phrase can still be searched for.
std::string wrapped(const std::string& label, const std::string& message) {
  std::string text = "      " + label + one_line(message);
  for (std::size_t at = 0; (at = text.find(". ", at)) != std::string::npos;)
    text.replace(++at, 1, "\n               ");
  return text + "\n";
}

}  // namespace

std::string coverage(const Entry& entry) {
  if (entry.stopped_early()) return "stopped early";
  // A twin is compared on hidden colours too.
  std::uint64_t most = std::ranges::max(entry.counted_differences().compared);
  for (const auto& [name, tally] : entry.channels)
    most = std::max(most, entry.twin.empty() ? tally.samples() : 0);
  const std::string count = with_commas(most);
  if (entry.is_image()) return with_commas(entry.all_channels().samples()) + " samples";
  if (entry.kind == Entry::Kind::scale_kernel) {
    std::uint64_t images = 0;
    for (const Part& part : entry.parts) images += part.cases.value_or(CaseCounts{}).total;
    return with_commas(images) + (images == 1 ? " image" : " images");
  }
  const std::string held = held_opacity(entry);
  return (entry.exhaustive ? "all " + count + " inputs" : count + " sampled inputs") +
         (held.empty() ? "" : " " + held);
}

std::optional<BranchNote> branch_note(const Entry& entry) {
  const std::string rule = entry.requires_coverage ? "; --require-coverage fails on that" : "";
  if (entry.unreached) {
    const std::vector<std::string>& places = *entry.unreached;
    if (places.empty()) return std::nullopt;
    return BranchNote{"unreached", fmt::format("no input took a branch at {}{}",
                                               join({places.begin(), places.end()}, ", "), rule)};
  }
  if (entry.why_no_coverage.empty()) return std::nullopt;
  return BranchNote{"coverage", "not measured, since " + entry.why_no_coverage + rule};
}

std::string limit_lines(const Entry& entry) {
  const auto note = branch_note(entry);
  return (entry.assumed.empty() ? "" : fmt::format("      assumes {}\n", to_flags(entry.assumed))) +
         (note ? fmt::format("      {:<8} {}\n", note->label, one_line(note->text)) : "");
}

std::string known_line(const Entry& entry) {
  std::vector<std::string> facts;
  const Differences differences = entry.all_differences();
  const Tally all = entry.headline();
  if (differences.any()) {
    facts.push_back(
        fmt::format("differs from {} by up to {}", one_line(entry.twin), differences.largest()));
  } else if (entry.twin.empty() && !entry.counterexamples.empty()) {
    facts.push_back(fmt::format("error {} to {}", signed_level(all.min_error()),
                                signed_level(all.max_error())));
  }
  if (only_breaks_ties_low(entry)) facts.emplace_back("ties go down");
  for (const Finding& finding : shown_findings(entry)) {
    if (finding.kind != FindingKind::differs) add_once(facts, name_of(finding.kind));
  }
  return facts.empty()
             ? ""
             : fmt::format("      known    {}\n", join({facts.begin(), facts.end()}, "; "));
}

std::string test_case_lines(const Entry& entry) {
  constexpr std::size_t kLongest = 1200;
  const PropertyOutcome* failure = entry.shrunk_failure();
  if (failure == nullptr || failure->test_case.size() > kLongest) return "";
  std::string text = "      as a test:\n";
  for (const std::string_view line : split(failure->test_case, '\n')) {
    if (!line.empty()) text += "        " + one_line(line) + "\n";
  }
  return text;
}

std::string details(const Entry& entry) {
  std::string text = entry.precondition ? wrapped("needs    ", precondition_phrase(entry)) : "";
  if (entry.twin.empty()) {
    if (entry.differs()) text += channel_lines(entry) + other_part_lines(entry);
  } else if (entry.counterexamples.empty() && entry.all_channels().misrounded() > 0) {
    text += "      against the exact value, which it is not held to:\n" + channel_lines(entry);
  }
  if (entry.fails_only_on_ties()) text += wrapped("ties     ", kTiesExplained);
  std::string previous;
  for (const Counterexample& example : entry.counterexamples) {
    const std::string line = example_text(example);

    if (line != previous) text += fmt::format("      {:<9}{}\n", entry.label_of(example), line);
    previous = line;
  }
  text += part_lines(entry);
  const Diagnosis& diagnosis = entry.diagnosis;
  Names broken;
  bool has_shown_one = false;
  for (const PropertyOutcome& property : diagnosis.properties) {
    if (property.failure.empty()) continue;
    if (entry.counterexamples.empty() && !std::exchange(has_shown_one, true))
      text += wrapped("shrunk   ", property.failure);
    // That it does not agree with the reference goes without saying.
    if (&property != diagnosis.properties.data()) broken.push_back(property.name);
  }
  if (!broken.empty()) text += wrapped("breaks   ", join(broken, ", "));
  for (const Finding& finding : shown_findings(entry))
    text += wrapped(name_of(finding.kind) + ": ", finding.message);
  if (diagnosis.drift) text += wrapped("drift    ", drift_phrase(*diagnosis.drift));
  if (!diagnosis.suggested_flags.empty())
    text += "      try      " + one_line(entry.suggested_flags()) + "\n";
  text += limit_lines(entry);
  for (const std::string& note : entry.all_notices()) text += wrapped("note     ", note);
  return text;
}

std::string replay_line(const Entry& entry) {
  // Only a baseline failed it, and the replay has none.
  if (entry.passed()) return "";
  const std::string& replay =
      entry.counterexamples.empty() ? entry.replay : entry.counterexamples.front().replay;
  return replay.empty() || (entry.is_image() && replay == entry.replay)
             ? ""
             : "      replay   " + one_line(replay) + "\n";
}

std::string change_lines(const Gate::Item& item) {
  std::string text;
  for (const std::string& change : shown_changes(item))
    text += fmt::format("      {:<9}{}\n", item.status_name(), one_line(change));
  return text;
}

std::string unrecorded_line(const Gate::Item& item) {
  return item.unrecorded.empty() ? "" : wrapped("note     ", unrecorded_phrase(item));
}

std::vector<std::string> shown_changes(const Gate::Item& item) {
  constexpr std::ptrdiff_t kFirst = 8;
  const std::ptrdiff_t between = std::ssize(item.changes) - kFirst - 1;
  if (between < 2) return item.changes;
  std::vector<std::string> shown(item.changes.begin(), item.changes.begin() + kFirst);
  shown.push_back(fmt::format("{} more, which results.json lists", between));
  shown.push_back(item.changes.back());
  return shown;
}

std::string unrecorded_phrase(const Gate::Item& item) {
  if (item.unrecorded.empty()) return "";
  const std::vector<std::string> lines = item.unrecorded_lines();
  return "not yet recorded: " + join({lines.begin(), lines.end()}, ", ");
}

}  // namespace pixoracle
