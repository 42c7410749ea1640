#include "reports/markdown.h"

#include <cctype>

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

// As entities, signs are neither markup, nor a link, nor a mention.
std::string escaped(const std::string& text) {
  std::string plain;
  for (const char letter : valid_utf8(one_line(text))) {
    const bool is_sign = std::ispunct(static_cast<unsigned char>(letter)) != 0 &&
                         std::string_view(",-=/'%+;()").find(letter) == std::string_view::npos;
    plain += is_sign ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return plain;
}

std::string row(const std::string& status, const std::string& id, const Entry* entry,
                const std::vector<std::string>& notes) {
  const Tally all = entry != nullptr ? entry->headline() : Tally{};
  const bool counted = all.samples() > 0;
  return fmt::format(
      "| {} | {} | {} | {} | {} |\n", status, escaped(id),
      counted ? escaped(fmt::format("{} ({})", with_commas(all.misrounded()),
                                    percent(all.misrounded(), all.samples())))
              : "",
      counted ? signed_level(all.min_error()) + " to " + signed_level(all.max_error()) : "",
      escaped(join({notes.begin(), notes.end()}, "; ")));
}

}  // namespace

std::string to_markdown(const Result& result) {
  std::vector<std::string> refused;
  std::vector<std::string> changed;
  std::string blocks;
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
      if (item.status != Gate::Status::same || !notes.empty())
        (accepted ? changed : refused).push_back(row(item.status_name(), item.id, entry, notes));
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
    const std::string block = fmt::format("\n#### {}\n\n{}", escaped(entry->id()),
                                          valid_utf8(details(*entry) + replay_line(*entry)));
    if (blocks.size() + block.size() < kMostDetailBytes) blocks += block;
  }
  std::string text =
      fmt::format("{}\n### pixoracle: {}\n", kMarkdownMark, result.passed() ? "passed" : "failed");
  const std::string closing = closing_lines(result);
  for (const std::string_view line : split(closing, '\n'))
    text += line.empty() ? "" : fmt::format("\n{}\n", escaped(std::string(line)));
  refused.insert(refused.end(), changed.begin(), changed.end());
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
