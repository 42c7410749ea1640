#include "reports/html/verdict_table.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "reports/entry_text.h"
#include "reports/html/entry_section.h"
#include "reports/html/markup.h"
#include "reports/wording.h"

namespace pixoracle::html {
namespace {

// The entry whose numbers stand for the row.
const Entry& worst_of(const Row& row) {
  const auto badness = [](const Cell& cell) {
    return std::pair(!cell.entry->passed(), cell.entry->all_channels().misrounded());
  };
  return *std::max_element(row.begin(), row.end(), [&](const Cell& left, const Cell& right) {
            return badness(left) < badness(right);
          })->entry;
}

Row::const_iterator find_target(const Row& row, std::string_view target) {
  return std::find_if(row.begin(), row.end(),
                      [&](const Cell& cell) { return target_label(*cell.entry) == target; });
}

std::string verdict_cell(const Row& row, const std::string& target) {
  const auto cell = find_target(row, target);
  if (cell == row.end()) return "<td></td>";
  std::string verdict = badge(cell->entry->passed(), cell->is_known);
  if (!cell->anchor.empty()) verdict = fmt::format("<a href=\"#{}\">{}</a>", cell->anchor, verdict);
  return fmt::format(R"(<td class="verdict" data-name="{}">{}</td>)", escaped(target), verdict);
}

std::string number_cell(std::string_view name, std::string_view text) {
  return fmt::format(R"(<td class="number" data-name="{}">{}</td>)", name, escaped(text));
}

// Digits that only come close to a half would hide the rows that matter.
std::string error_range(const Tally& tally) {
  if (tally.largest_error() == 0) return "none";
  if (tally.largest_error() <= 0.5) return "within 1/2";
  return signed_level(tally.min_error()) + " to " + signed_level(tally.max_error());
}

std::string findings_cell(const Row& row) {
  std::vector<std::string> kinds;
  for (const Cell& cell : row) {
    for (const Finding& finding : cell.entry->all_findings())
      add_once(kinds, name_of(finding.kind));
    if (const auto& places = cell.entry->unreached; places && !places->empty())
      add_once(kinds, "unreached");
  }
  std::string text;
  for (const std::string& kind : kinds) text += element("code", kind) + " ";
  return "<td class=\"kinds\">" + text + "</td>";
}

std::string table_row(const Row& row, const std::vector<std::string>& targets, bool ranked) {
  const Entry& worst = worst_of(row);
  const Tally all = worst.headline();
  const bool counted = all.samples() > 0;
  std::string text = fmt::format("<tr><th scope=\"row\">{}</th><td class=\"op\">{}</td>",
                                 escaped(worst.subject), op_with_flags(worst));
  for (const std::string& target : targets) text += verdict_cell(row, target);
  if (ranked) text += number_cell("rank", worst.rank > 0 ? std::to_string(worst.rank) : "");
  text += number_cell("misrounded", counted ? percent(all.misrounded(), all.samples()) : "");
  text += number_cell("error", worst.fails_only_on_ties() ? "ties go down"
                               : counted                  ? error_range(all)
                                                          : "");
  return text + number_cell("on", coverage(worst)) + findings_cell(row) + "</tr>\n";
}

}  // namespace

std::vector<Row> rows_of(const Result& result) {
  std::vector<Row> rows;
  std::map<std::string, std::size_t> row_of_title;
  for (int number = 1; const Entry& entry : result.entries) {
    std::size_t& row = row_of_title.try_emplace(entry_title(entry), rows.size()).first->second;
    // Two subjects may have one name.
    if (row < rows.size() && find_target(rows[row], target_label(entry)) != rows[row].end())
      row = rows.size();
    if (row == rows.size()) rows.emplace_back();
    const bool has_more = !entry.passed() || entry.images || !entry.all_notices().empty() ||
                          branch_note(entry) || !entry.assumed.empty();
    rows[row].push_back({&entry, has_more ? fmt::format("entry-{}", number) : "",
                         !entry.passed() && result.accepts(static_cast<std::size_t>(number - 1))});
    ++number;
  }
  std::stable_partition(rows.begin(), rows.end(),
                        [](const Row& row) { return !worst_of(row).passed(); });
  std::stable_partition(rows.begin(), rows.end(), [](const Row& row) {
    return std::ranges::any_of(
        row, [](const Cell& cell) { return !cell.entry->passed() && !cell.is_known; });
  });
  return rows;
}

std::string verdict_table(const std::vector<Row>& rows) {
  std::vector<std::string> targets;
  bool ranked = false;
  for (const Row& row : rows) {
    for (const Cell& cell : row) {
      add_once(targets, target_label(*cell.entry));
      ranked = ranked || cell.entry->rank > 0;
    }
  }
  constexpr std::size_t kFewRows = 12;
  std::string text =
      rows.size() > kFewRows
          ? R"(<input id="row-filter" type="search" placeholder="Filter the rows: fail, over, lanczos" aria-label="Filter the rows" hidden>)"
          : "";
  text += "<div class=\"sheet\"><table id=\"verdicts\">\n<thead><tr><th>Subject<th>Op";
  for (const std::string& target : targets) text += element("th", target);
  if (ranked) text += "<th>Rank";
  text += "<th>Misrounded<th>Error<th>Judged on<th>Findings</thead>\n<tbody>\n";
  for (const Row& row : rows) text += table_row(row, targets, ranked);
  text += "</tbody></table></div>\n";
  if (targets.size() < 2) return text;
  return text + "<p class=\"aside\">A row's numbers are those of its worst target.</p>\n";
}

}  // namespace pixoracle::html
