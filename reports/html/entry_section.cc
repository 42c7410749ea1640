#include "reports/html/entry_section.h"

#include <fmt/format.h>

#include "oracle/support/numbers.h"
#include "reports/entry_text.h"
#include "reports/html/charts.h"
#include "reports/html/closeup.h"
#include "reports/html/heat_maps.h"
#include "reports/html/markup.h"
#include "reports/plots.h"
#include "reports/wording.h"

namespace pixoracle::html {
namespace {

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(count), noun, count == 1 ? "" : "s");
}

// A term is text, and its meaning is markup.
std::string fact(std::string_view term, const std::string& meaning) {
  return element("dt", term) + "<dd>" + meaning + "</dd>\n";
}

std::string fact_list(std::string_view kind, const std::string& facts) {
  return facts.empty() ? "" : fmt::format("<dl class=\"{}\">\n{}</dl>\n", kind, facts);
}

std::string folded(const std::string& summary, const std::string& body) {
  return "<details>" + element("summary", summary) + body + "</details>\n";
}

std::string findings(const Entry& entry) {
  std::string facts = entry.precondition ? fact("needs", escaped(entry.precondition_text())) : "";
  if (entry.fails_only_on_ties()) facts += fact("ties", escaped(kTiesExplained));
  for (const Finding& finding : shown_findings(entry))
    facts += fact(name_of(finding.kind), escaped(finding.message));
  if (const auto note = branch_note(entry)) facts += fact(note->label, escaped(note->text));
  if (!entry.suggested_flags().empty())
    facts += fact("try", element("code", entry.suggested_flags()));
  return fact_list("findings", facts);
}

// Colour channels that came out alike share a line.
std::string tallies(const Entry& entry) {
  std::vector<std::pair<std::string, std::string>> lines;
  for (const auto& [name, tally] : entry.channels) {
    const std::string phrase = tally_phrase(tally);
    if (name != Channel::a && !lines.empty() && lines.back().second == phrase) {
      lines.back().first += ", " + name_of(name);
    } else {
      lines.emplace_back(name == Channel::a ? "alpha" : name_of(name), phrase);
    }
  }
  const bool has_twin = !entry.twin.empty() && !entry.stopped_early();
  std::string facts = has_twin ? fact("twin", escaped(twin_phrase(entry))) : "";
  for (const auto& [names, phrase] : lines)
    facts += fact(names, escaped(phrase + (has_twin ? ", against the exact value" : "")));
  for (const Part& part : entry.parts) {
    if (entry.stands_out(part))
      facts += fact("in " + part.name, escaped(tally_phrase(part.all_channels())));
  }
  return facts;
}

std::string counterexample(const Counterexample& example) {
  std::string inputs;
  for (const auto& [name, value] : example.inputs)
    inputs += fmt::format("{}{}={}", inputs.empty() ? "" : " ", name, value);
  return fmt::format("{}, channel {}: got <b>{}</b>, {} <b>{}</b> (exact {}), error {}{}{}",
                     element("code", inputs + to_flags(example.params)), escaped(example.channel),
                     example.sample.got, example.twin_level ? "the twin" : "expected",
                     example.twin_level.value_or(example.sample.expected), escaped(example.exact),
                     signed_level(example.sample.error),
                     example.setting.empty() ? "" : escaped("; as " + example.setting),
                     example.replay.empty() ? "" : code_block(example.replay));
}

std::string evidence(const Entry& entry) {
  std::string facts = tallies(entry);

  for (const Counterexample& example : entry.counterexamples) {
    facts += fact(entry.label_of(example), counterexample(example));
  }
  if (!entry.assumed.empty())
    facts += fact("assumes", element("code", to_flags(entry.assumed).substr(1)));
  for (const std::string& note : entry.all_notices()) facts += fact("note", escaped(note));
  if (!entry.replay.empty()) facts += fact("run again", code_block(entry.replay));
  return fact_list("evidence", facts);
}

std::string properties(const Entry& entry) {
  const std::vector<PropertyOutcome>& all = entry.diagnosis.properties;
  if (all.empty()) return "";
  std::string facts;
  int broken = 0;
  for (const PropertyOutcome& property : all) {
    const bool held = property.failure.empty();
    broken += held ? 0 : 1;
    facts += fact(
        property.name,
        badge(held) + " " + (held ? counted(property.cases, "case") : escaped(property.failure)));
  }
  return folded(fmt::format("Properties: {} of {} fail", broken, all.size()),
                fact_list("properties", facts));
}

std::string test_case(const Entry& entry) {
  const PropertyOutcome* failure = entry.shrunk_failure();
  if (failure == nullptr) return "";
  return folded("The shrunk failure, as a test in C", code_block(failure->test_case));
}

std::string parts(const Entry& entry) {
  if (entry.stopped_early() || entry.is_image()) return "";
  std::string facts;
  Names names;
  for (const Part& part : entry.parts) {
    names.push_back(part.name);
    std::string text = part.was_stopped ? "stopped" : part.exhaustive ? "exhaustive" : "sampled";
    if (!part.covers.empty()) text += ": " + part.covers;
    std::string verdict =
        part.failed_samples ? badge(*part.failed_samples == 0 && part.findings.empty()) + " " : "";
    if (const auto& cases = part.cases) {
      if (cases->total > 0) verdict = badge(cases->failed == 0) + " ";
      text += fmt::format(": {}. {} of {} fail", cases->covers, with_commas(cases->failed),
                          counted(cases->total, "image"));
      if (cases->failed > 0) text += "; first " + cases->first_failure;
    }
    if (const auto& differences = part.differences) {
      verdict = badge(differences->failing == 0 && part.findings.empty()) + " ";
      if (part.cases) text = text.substr(0, text.rfind(". "));
      text += fmt::format(". {} of {} differ", with_commas(differences->all_differing()),
                          counted(differences->all_compared(), "sample"));
    } else if (!part.findings.empty()) {
      verdict = badge(false) + " ";
    }
    facts += fact(part.name, verdict + escaped(text));
  }
  return folded("What ran: " + join(names, ", "), fact_list("parts", facts));
}

std::string figures(std::string_view heading, const std::string& all) {
  return all.empty() ? ""
                     : fmt::format("<h3>{}</h3><div class=\"figures\">\n{}</div>\n", heading, all);
}

}  // namespace

std::string op_with_flags(const Entry& entry) {
  std::string text = element("span", entry.op);
  for (const auto& param : entry.named_params()) {
    const std::string flag = to_flags({param});
    if (!flag.empty()) text.append(" ").append(element("small", flag.substr(1)));
  }
  return text;
}

std::string entry_section(const Entry& entry, const std::string& anchor, bool is_known) {
  std::string text = fmt::format(
      "<section id=\"{}\">\n<h2>{} {} <span class=\"op\">{}</span></h2>\n"
      "<p class=\"aside\">Target {} &middot; {} &middot; <a href=\"#top\">back to the "
      "table</a></p>\n",
      anchor, badge(entry.passed(), is_known), element("bdi", entry.subject), op_with_flags(entry),
      element("b", target_label(entry)), coverage(entry));
  text += findings(entry) + evidence(entry);
  if (entry.passed() && !entry.images) return text + "</section>\n";
  text += properties(entry) + test_case(entry) + parts(entry) + closeup_viewer(entry);
  text += figures(entry.twin.empty() ? "Histograms" : "Histograms, against the exact value",
                  level_histograms(entry) + fine_histogram(entry) + drift_chart(entry));
  if (entry.heat_map)
    text += figures("Heat map", heat_maps(*entry.heat_map, levels_shown(entry, *entry.heat_map)));
  return text + "</section>\n";
}

}  // namespace pixoracle::html
