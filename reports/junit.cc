#include "reports/junit.h"

#include <map>

#include <fmt/format.h>

#include "oracle/support/json_input.h"
#include "reports/entry_text.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

// XML 1.0 has no way to hold control characters, U+FFFE or U+FFFF.
std::string xml_text(const std::string& text) {
  const std::string valid = valid_utf8(text);
  std::string xml;
  for (std::size_t i = 0; i < valid.size(); ++i) {
    const std::string_view rest = std::string_view(valid).substr(i);
    if (rest.starts_with("\xEF\xBF\xBE") || rest.starts_with("\xEF\xBF\xBF")) {
      xml += "\xEF\xBF\xBD";
      i += 2;
    } else if (std::string_view("<>&\"").find(rest[0]) != std::string_view::npos) {
      xml += fmt::format("&#{};", int{rest[0]});
    } else {
      xml += rest[0] == '\n' ? "\n" : one_line(rest.substr(0, 1));
    }
  }
  return xml;
}

enum class Outcome : std::uint8_t { passed, failed, skipped };

struct Suite {
  int tests = 0;
  int failures = 0;
  int skipped = 0;
  double seconds = 0;
  std::string cases;

  [[nodiscard]] std::string counts() const {
    return fmt::format(R"(tests="{}" failures="{}" errors="0" skipped="{}" time="{:.3f}")", tests,
                       failures, skipped, seconds);
  }
};

std::string reason_of(const Entry& entry) {
  if (const auto findings = entry.all_findings(); !findings.empty()) {
    return (entry.precondition ? precondition_phrase(entry) + ". " : "") +
           name_of(findings.front().kind) + ": " + findings.front().message;
  }
  if (const auto note = branch_note(entry);
      note && entry.requires_coverage && entry.counterexamples.empty())
    return note->label + ": " + note->text;
  if (entry.fails_only_on_ties()) return kTiesExplained;
  return fmt::format("it fails the contract '{}': {}", entry.contract,
                     tally_phrase(entry.headline()));
}

}  // namespace

std::string to_junit(const Result& result) {
  std::map<std::string, Suite> suites;
  Suite all;
  const auto add = [&](const std::string& subject, const std::string& name, double seconds,
                       Outcome outcome, const std::string& inner) {
    for (Suite* suite : {&suites[subject], &all}) {
      ++suite->tests;
      suite->failures += outcome == Outcome::failed ? 1 : 0;
      suite->skipped += outcome == Outcome::skipped ? 1 : 0;
      suite->seconds += seconds;
    }
    suites[subject].cases +=
        fmt::format("    <testcase classname=\"{}\" name=\"{}\" time=\"{:.3f}\">{}</testcase>\n",
                    xml_text(one_line(subject)), xml_text(one_line(name)), seconds, inner);
  };
  const auto failure = [](const std::string& message, const std::string& text) {
    return fmt::format(R"(<failure type="pixoracle" message="{}">{}</failure>)",
                       xml_text(one_line(message)), xml_text(text));
  };
  for (std::size_t i = 0; i < result.entries.size(); ++i) {
    const Entry& entry = result.entries[i];
    double seconds = 0;
    for (const Part& part : entry.parts) seconds += part.seconds;
    std::string text = details(entry);
    if (result.gate)
      text.insert(0, change_lines(result.gate->items[i]) + unrecorded_line(result.gate->items[i]));
    std::string inner = text.empty() ? "" : "<system-out>" + xml_text(text) + "</system-out>";
    if (!result.accepts(i))
      inner = failure(result.gate ? result.gate->items[i].changes.front() : reason_of(entry),
                      text + test_case_lines(entry) + replay_line(entry));
    add(entry.subject, entry.id(), seconds, result.accepts(i) ? Outcome::passed : Outcome::failed,
        inner);
  }
  for (std::size_t i = result.entries.size(); result.gate && i < result.gate->items.size(); ++i) {
    const Gate::Item& item = result.gate->items[i];
    add("baseline", item.id, 0, result.gate->accepts(item) ? Outcome::skipped : Outcome::failed,
        result.gate->accepts(item)
            ? fmt::format(R"(<skipped message="{}"/>)", xml_text(item.changes.front()))
            : failure(item.changes.front(), change_lines(item)));
  }
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"pixoracle\" {}>\n",
      all.counts());
  for (const auto& [name, suite] : suites)
    xml += fmt::format("  <testsuite name=\"{}\" {}>\n{}  </testsuite>\n", xml_text(one_line(name)),
                       suite.counts(), suite.cases);
  return xml + "</testsuites>\n";
}

}  // namespace pixoracle
