#include "reports/markdown.h"

#include <fmt/format.h>

#include "oracle/support/json_input.h"
#include "oracle/support/numbers.h"
#include "reports/entry_text.h"
#include "reports/summary.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

// GitHub takes a comment of up to 65,536 characters.
constexpr std::size_t kMostTableBytes = 30'000;
constexpr std::size_t kMostDetailBytes = 25'000;
constexpr std::size_t kMostNewPasses = 12;

// GitHub and GitLab find mentions, issue numbers and links in any text but code, even where the
// signs are escaped. So all that may hold a user's words goes into a code span.
std::string code_span(std::string_view text) {
  const std::string line = valid_utf8(one_line(text));
  std::string fence = "`";
  while (line.find(fence) != std::string::npos) fence += '`';
  // A reader drops one space at each end, which parts the fence from a backtick of the text.
  const char* gap = fence.size() > 1 || line.empty() || line.front() == ' ' ? " " : "";
  return fence + gap + line + gap + fence;
}

// A bar would end the cell, even in a code span.
std::string code_cell(std::string_view text) {
  std::string cell;
  for (const char letter : code_span(text)) {
    if (letter == '|') cell += '\\';
    cell += letter;
  }
  return cell;
}

std::string row(const std::string& status, const std::string& id, const Entry* entry,
                const std::vector<std::string>& notes) {
  const Tally all = entry != nullptr ? entry->headline() : Tally{};
  std::string count;
  std::string error;
  if (all.samples() > 0) {
    count = fmt::format("{} ({})", with_commas(all.misrounded()),
                        percent(all.misrounded(), all.samples()));
    error = only_breaks_ties_low(*entry)
                ? "ties go down"
                : signed_level(all.min_error()) + " to " + signed_level(all.max_error());
  }
  std::string what;
  for (const std::string& note : notes) what += (what.empty() ? "" : "; ") + code_cell(note);
  return fmt::format("| {} | {} | {} | {} | {} |\n", status, code_cell(id), count, error, what);
}

}  // namespace

std::string to_markdown(const Result& result) {
  std::vector<std::string> refused;
  std::vector<std::string> changed;
  std::vector<std::string> new_passes;
  std::string blocks;
  int without_details = 0;
  for (std::size_t i = 0; i < (result.gate ? result.gate->items.size() : result.entries.size());
       ++i) {
    const Entry* entry = i < result.entries.size() ? &result.entries[i] : nullptr;
    const bool accepted = result.accepts(i);
    if (result.gate) {
      const Gate::Item& item = result.gate->items[i];
      std::vector<std::string> notes = shown_changes(item);
      // The closing lines are enough for a kernel that passes.
      if (entry != nullptr && !entry->passed() && !item.unrecorded.empty())
        notes.push_back(unrecorded_phrase(item));
      const bool is_new_pass = accepted && item.status == Gate::Status::added && notes.empty() &&
                               entry != nullptr && entry->passed();
      if (item.status != Gate::Status::same || !notes.empty())
        (is_new_pass ? new_passes
         : accepted  ? changed
                     : refused)
            .push_back(row(item.status_name(), item.id, entry, notes));
    }
    if (entry == nullptr) continue;
    if (accepted) {
      if (const auto note = branch_note(*entry); note && entry->unreached)
        changed.push_back(row(note->label, entry->id(), entry, {note->text}));
      continue;
    }
    std::vector<std::string> kinds;
    for (const Finding& finding : entry->all_findings()) kinds.push_back(name_of(finding.kind));
    if (const auto note = branch_note(*entry); note && entry->requires_coverage)
      kinds.push_back(note->label);
    if (!result.gate) refused.push_back(row("fails", entry->id(), entry, kinds));
    // Every line is indented, which makes it code whatever it holds.
    const std::string block = fmt::format("\n#### {}\n\n{}", code_span(entry->id()),
                                          valid_utf8(details(*entry) + replay_line(*entry)));
    if (blocks.size() + block.size() < kMostDetailBytes) {
      blocks += block;
    } else {
      ++without_details;
    }
  }
  if (without_details > 0)
    blocks += fmt::format("\nThe details of {} more are in the report.\n", without_details);
  std::string text =
      fmt::format("{}\n### pixoracle: {}\n", kMarkdownMark, result.passed() ? "passed" : "failed");
  const std::string closing = closing_lines(result, code_span);
  for (const std::string_view line : split(closing, '\n'))
    text += line.empty() ? "" : fmt::format("\n{}\n", line);
  refused.insert(refused.end(), changed.begin(), changed.end());
  // The closing lines count them, and many would bury the rows that matter.
  if (new_passes.size() <= kMostNewPasses)
    refused.insert(refused.end(), new_passes.begin(), new_passes.end());
  if (!refused.empty())
    text +=
        "\n| | entry | misrounded, of the counted | error | what |\n| --- | --- | --- | --- | --- "
        "|\n";
  for (std::size_t i = 0; i < refused.size(); ++i) {
    if (text.size() + refused[i].size() > kMostTableBytes)
      return fmt::format("{}\n{} more are in the report.\n{}", text, refused.size() - i, blocks);
    text += refused[i];
  }
  return text + blocks;
}

}  // namespace pixoracle
