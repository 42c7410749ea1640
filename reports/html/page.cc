#include "reports/html/page.h"

#include <algorithm>

#include <fmt/format.h>

#include "oracle/support/embedded_file.h"
#include "oracle/support/numbers.h"
#include "reports/entry_text.h"
#include "reports/html/entry_section.h"
#include "reports/html/markup.h"
#include "reports/html/verdict_table.h"
#include "reports/summary.h"
#include "reports/wording.h"

PIXORACLE_EMBED(pixoracle_page_css, PIXORACLE_HTML_DIR "/page.css")
PIXORACLE_EMBED(pixoracle_pixel_data_js, PIXORACLE_HTML_DIR "/pixel_data.js")
PIXORACLE_EMBED(pixoracle_filter_js, PIXORACLE_HTML_DIR "/filter.js")
PIXORACLE_EMBED(pixoracle_viewer_js, PIXORACLE_HTML_DIR "/viewer.js")

namespace pixoracle {
namespace {

// The generator comes early, where it tells our file from another's. The empty icon keeps a
// browser from asking the server for one.
constexpr std::string_view kTemplate = R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="pixoracle">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline';
  script-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>pixoracle: {title}</title>
<style>
{style}</style>
</head>
<body>
<header id="top">
{shard}<p class="brand">pixoracle report</p>
<h1>{badge} {title}</h1>
<p class="aside">{settings}</p>
</header>
<main>
{baseline}{table}<p class="aside">
The <b>exact</b> value is the formula's, and the <b>expected</b> level is
that value rounded half up. The <b>error</b> is got &minus; exact, in levels. A sample is
<b>misrounded</b> when its error is over &frac12;, whatever the contract.</p>
{sections}</main>
<script type="module">
{filter}
{decoder}
{viewer}</script>
</body>
</html>
)";

std::string headline(const Result& result) {
  const auto& entries = result.entries;
  if (entries.empty()) return "Nothing was judged";
  if (const auto& gate = result.gate) {
    if (gate->updated) return "The baseline is updated";
    if (result.passed()) return "No worse than the baseline";
    const auto is_worse = [](const Gate::Item& item) { return item.status >= Gate::Status::worse; };
    return std::ranges::any_of(gate->items, is_worse) ? "Worse than the baseline"
                                                      : "The frozen output has changed";
  }
  if (entries.front().is_image())
    return result.passed() ? "The image meets its contract" : "The image fails its contract";
  const auto passed = std::count_if(entries.begin(), entries.end(),
                                    [](const Entry& entry) { return entry.passed(); });
  return fmt::format("{} failed, {} passed", std::ssize(entries) - passed, passed);
}

std::string settings_line(const Result& result) {
  if (result.entries.empty()) return "";
  const Entry& first = result.entries.front();
  std::string line = "Contract " + html::element("b", first.contract);
  if (first.is_image()) return line;
  if (!first.twin.empty()) line = html::escaped("Held " + twin_rule(first));
  return fmt::format("{} &middot; effort <b>{}</b> &middot; seed <b>{}</b>", line,
                     enum_name(result.effort, effort_names()), result.seed);
}

// A long list is folded, or it would push the table off the screen.
std::string change_list(const Gate& gate, bool accepted) {
  constexpr int kMostUnfolded = 12;
  std::string lines;
  int count = 0;
  for (const Gate::Item& item : gate.items) {
    std::vector<std::string> notes = shown_changes(item);
    if (!item.unrecorded.empty()) notes.push_back(unrecorded_phrase(item));
    if (notes.empty() || gate.accepts(item) != accepted) continue;
    lines += fmt::format("<li>{} {}: {}</li>\n", html::element("b", item.status_name()),
                         html::element("code", item.id),
                         html::escaped(join({notes.begin(), notes.end()}, "; ")));
    ++count;
  }
  if (count == 0) return "";
  std::string list = "<ul class=\"changes\">\n" + lines + "</ul>\n";
  if (count <= kMostUnfolded) return list;
  return fmt::format(
      "<details><summary>{} differences that the baseline {}</summary>{}</details>\n", count,
      accepted ? "accepts" : "refuses", list);
}

std::string baseline_changes(const Result& result) {
  if (!result.gate) return "";
  const std::string closing = closing_lines(result);
  std::string text;
  for (const std::string_view line : split(closing, '\n'))
    text += line.empty() ? "" : html::escaped(line) + "<br>\n";
  return fmt::format("<p>{}A failure that the baseline accepts is marked <b>known</b>.</p>\n{}{}",
                     text, change_list(*result.gate, false), change_list(*result.gate, true));
}

std::string shard_notice(const Shard& shard) {
  if (shard.count == 0) return "";
  return fmt::format(
      "<p class=\"shard\"><b>This is only shard {} of {}.</b> Its counts and verdicts cover its "
      "own "
      "share of the run; merge the shards for the whole.</p>\n",
      shard.number, shard.count);
}

}  // namespace

std::string html_page(const Result& result) {
  const std::vector<html::Row> rows = html::rows_of(result);
  std::string sections;
  for (const bool passed : {false, true}) {
    for (const html::Row& row : rows) {
      for (const html::Cell& cell : row) {
        if (cell.entry->passed() == passed && !cell.anchor.empty())
          sections += html::entry_section(*cell.entry, cell.anchor, cell.is_known);
      }
    }
  }
  return fmt::format(
      kTemplate, fmt::arg("title", headline(result)), fmt::arg("style", pixoracle_page_css()),
      fmt::arg("shard", shard_notice(result.shard)),
      fmt::arg("badge", html::badge(result.passed())), fmt::arg("settings", settings_line(result)),
      fmt::arg("baseline", baseline_changes(result)),
      fmt::arg("table", html::verdict_table(rows, result.gate.has_value())),
      fmt::arg("sections", sections), fmt::arg("filter", pixoracle_filter_js()),
      fmt::arg("decoder", pixoracle_pixel_data_js()), fmt::arg("viewer", pixoracle_viewer_js()));
}

}  // namespace pixoracle
