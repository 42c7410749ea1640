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

// More rows get headings and a filter.
constexpr std::size_t kFewRows = 12;

// In the order of the table.
enum class Standing : std::uint8_t { refused, known, passed };

Standing standing_of(const Row& row) {
  if (std::ranges::any_of(row, &Cell::is_refused)) return Standing::refused;
  return std::ranges::any_of(row, &Cell::is_known) ? Standing::known : Standing::passed;
}

// The entry whose numbers stand for the row.
const Entry& worst_of(const Row& row) {
  const auto badness = [](const Cell& cell) {
    return std::pair(!cell.entry->passed(), cell.entry->twin.empty()
                                                ? cell.entry->all_channels().misrounded()
                                                : cell.entry->all_differences().all_differing());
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

// So that a long name breaks after a slash, and not within a word.
std::string breakable(std::string_view name) {
  std::string text;
  for (const char letter : escaped(name)) {
    text += letter;
    if (letter == '/') text += "<wbr>";
  }
  return text;
}

// A port is held to its twin, so its share of misrounded samples is not why it passes or fails.
std::string twin_cells(const Entry& entry) {
  const Differences counts = entry.refereed_differences();
  const Differences all = entry.all_differences();
  return number_cell("differing", entry.stopped_early()
                                      ? ""
                                      : percent(counts.all_differing(), counts.all_compared())) +
         number_cell(
             "by", all.any() ? signed_level(all.lowest) + " to " + signed_level(all.highest) : "");
}

std::string table_row(const Row& row, const std::vector<std::string>& targets, bool ranked) {
  const Entry& worst = worst_of(row);
  const Tally all = worst.headline();
  const bool counted = all.samples() > 0;
  // filter.js folds away the passes that have nothing under "Findings".
  const auto has_unreached = [](const Cell& cell) {
    return cell.entry->unreached && !cell.entry->unreached->empty();
  };
  const bool is_plain =
      standing_of(row) == Standing::passed && std::ranges::none_of(row, has_unreached);
  std::string text = fmt::format(R"(<tr{}><th scope="row">{}</th><td class="op">{}</td>)",
                                 is_plain ? R"( class="plain")" : "", breakable(worst.subject),
                                 op_with_flags(worst));
  for (const std::string& target : targets) text += verdict_cell(row, target);
  if (ranked) text += number_cell("rank", worst.rank > 0 ? std::to_string(worst.rank) : "");
  if (worst.twin.empty()) {
    text += number_cell("misrounded", counted ? percent(all.misrounded(), all.samples()) : "");
    text += number_cell("error", only_breaks_ties_low(worst) ? "ties go down"
                                 : counted                   ? error_range(all)
                                                             : "");
  } else {
    text += twin_cells(worst);
  }
  return text + number_cell("on", coverage(worst)) + findings_cell(row) + "</tr>\n";
}

std::string heading_row(const std::vector<Row>& rows, Standing standing, bool has_baseline,
                        std::size_t columns) {
  const char* title = standing == Standing::passed  ? "Passed"
                      : standing == Standing::known ? "Known failures, which the baseline accepts"
                      : has_baseline                ? "New or changed, and refused by the baseline"
                                                    : "Failed";
  const auto count = std::ranges::count(rows, standing, standing_of);
  return fmt::format(R"(<tr class="heading"><td colspan="{}"><b>{}</b> &middot; {} {}</td></tr>)",
                     columns, title, count, count == 1 ? "row" : "rows");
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
    const bool is_accepted = result.accepts(static_cast<std::size_t>(number - 1));
    rows[row].push_back({&entry, has_more ? fmt::format("entry-{}", number) : "",
                         !entry.passed() && is_accepted, !is_accepted});
    ++number;
  }
  std::ranges::stable_sort(rows, {}, standing_of);
  return rows;
}

std::string verdict_table(const std::vector<Row>& rows, bool has_baseline) {
  std::vector<std::string> targets;
  bool ranked = false;
  for (const Row& row : rows) {
    for (const Cell& cell : row) {
      add_once(targets, target_label(*cell.entry));
      ranked = ranked || cell.entry->rank > 0;
    }
  }
  const bool is_long = rows.size() > kFewRows;
  std::string text = is_long
                         ? R"(<p id="row-filter" hidden><input type="search" )"
                           R"(placeholder="Filter the rows: fail, over, lanczos" )"
                           R"(aria-label="Filter the rows"> <output class="aside"></output></p>)"
                         : "";
  text += "<div class=\"sheet\"><table id=\"verdicts\">\n<thead><tr><th>Subject<th>Op";
  for (const std::string& target : targets) text += element("th", target);
  if (ranked) text += "<th>Rank";
  const bool has_twin = !rows.empty() && !rows.front().front().entry->twin.empty();
  text += has_twin ? "<th>Differ from the twin<th>By" : "<th>Misrounded<th>Error";
  text += "<th>Judged on<th>Findings</thead>\n";
  const std::size_t columns = targets.size() + (ranked ? 7 : 6);
  for (const Standing standing : {Standing::refused, Standing::known, Standing::passed}) {
    std::string body;
    for (const Row& row : rows)
      body += standing_of(row) == standing ? table_row(row, targets, ranked) : "";
    if (body.empty()) continue;
    text += fmt::format("<tbody>{}\n{}</tbody>\n",
                        is_long ? heading_row(rows, standing, has_baseline, columns) : "", body);
  }
  text += "</table></div>\n";
  if (std::ranges::any_of(rows, [](const Row& row) { return only_breaks_ties_low(worst_of(row)); }))
    text +=
        "<p class=\"aside\"><b>Ties go down</b> means that nothing is misrounded. Where two "
        "answers "
        "are equally near, the kernel gives the lower one, which only the contract <b>exact</b> "
        "refuses.</p>\n";
  if (targets.size() < 2) return text;
  return text + "<p class=\"aside\">A row's numbers are those of its worst target.</p>\n";
}

}  // namespace pixoracle::html
