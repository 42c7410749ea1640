#include "oracle/gate/baseline.h"

#include <cmath>
#include <stdexcept>

#include <fmt/core.h>

#include "oracle/support/json_input.h"

namespace pixoracle {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* kVersionKey = "pixoracle_baseline";
constexpr int kVersion = 1;
constexpr std::size_t kMostMegabytes = 16;

double rounded(double error) { return std::round(error * 1e9) / 1e9; }

std::string on_one_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

// A line for each key, channel and part, so that a change is one line in a review.
std::string entry_text(const std::string& id, const Accepted& entry) {
  std::string text;
  const auto add = [&](const char* key, const std::string& value) {
    text += fmt::format("{}      \"{}\": {}", text.empty() ? "    {\n" : ",\n", key, value);
  };
  const auto add_each = [&](const char* key, const auto& items, const auto& json_of) {
    std::string lines;
    for (const auto& [name, item] : items)
      lines += fmt::format("{}        {}: {}", lines.empty() ? "{\n" : ",\n", on_one_line(name),
                           on_one_line(json_of(item)));
    if (!lines.empty()) add(key, lines + "\n      }");
  };
  add("id", on_one_line(id));
  add("of", on_one_line({{"subject", entry.subject},
                         {"op", entry.op},
                         {"target", entry.target},
                         {"params", entry.params}}));
  if (!entry.options.empty()) add("options", on_one_line(entry.options));
  add("contract", on_one_line(entry.contract));
  add("verdict", on_one_line(entry.passed ? "pass" : "fail"));
  if (entry.worst_error > 0) add("worst_error", on_one_line(entry.worst_error));
  if (!entry.findings.empty()) add("findings", on_one_line(entry.findings));
  if (!entry.broken_properties.empty())
    add("broken_properties", on_one_line(entry.broken_properties));
  add_each("channels", entry.channels, [](const Accepted::Channel& channel) {
    return Json{{"misrounded", channel.misrounded},
                {"ties_down", channel.ties_down},
                {"largest_error", channel.largest_error}};
  });
  if (!entry.failed_samples.empty()) add("failed_samples", on_one_line(entry.failed_samples));
  Json parts = Json::object();
  for (const auto& [name, cases] : entry.parts) parts[name] = {cases.judged, cases.failed};
  if (!parts.empty()) add("cases_judged_and_failed", on_one_line(parts));
  return text + "\n    }";
}

std::uint64_t count_in(const nlohmann::json& json) {
  if (!json.is_number_unsigned())
    throw std::runtime_error(json.dump() + " stands where a count belongs");
  return json;
}

Accepted entry_in(const nlohmann::json& json) {
  Accepted entry;
  const auto& of = json.at("of");
  of.at("subject").get_to(entry.subject);
  of.at("op").get_to(entry.op);
  of.at("target").get_to(entry.target);
  of.at("params").get_to(entry.params);
  entry.options = json.value("options", "");
  entry.contract = parse_contract(json.at("contract").get<std::string>()).name();
  entry.passed = find_name(json.at("verdict").get<std::string>(), {"fail", "pass"}, "verdict") == 1;
  entry.worst_error = json.value("worst_error", 0.0);
  entry.findings = json.value("findings", entry.findings);
  entry.broken_properties = json.value("broken_properties", entry.broken_properties);
  for (const auto& [name, channel] : json.value("channels", nlohmann::json::object_t{})) {
    entry.channels[name] = {count_in(channel.at("misrounded")), count_in(channel.at("ties_down")),
                            channel.at("largest_error")};
  }
  for (const auto& [name, count] : json.value("failed_samples", nlohmann::json::object_t{}))
    entry.failed_samples[name] = count_in(count);
  for (const auto& [name, cases] :
       json.value("cases_judged_and_failed", nlohmann::json::object_t{}))
    entry.parts[name] = {count_in(cases.at(0)), count_in(cases.at(1))};
  return entry;
}

}  // namespace

Accepted accepted_from(const Entry& entry, const Scope& scope) {
  Accepted accepted;
  accepted.subject = valid_utf8(entry.subject);
  accepted.op = entry.op;
  for (const auto& [name, value] : entry.params) accepted.params[name] = value_text(value);
  accepted.target = entry.target;
  accepted.contract = entry.contract;
  accepted.options = to_flags(scope.options).erase(0, 1);
  accepted.passed = entry.passed();
  for (const Counterexample& example : entry.counterexamples)
    accepted.worst_error = std::max(accepted.worst_error, rounded(std::abs(example.sample.error)));
  for (const auto& [name, tally] : entry.channels)
    accepted.channels[name_of(name)] = {tally.misrounded(), tally.ties_down(),
                                        rounded(tally.largest_error())};
  for (const Part& part : entry.parts) {
    if (part.failed_samples.value_or(0) > 0)
      accepted.failed_samples[part.name] = part.failed_samples.value_or(0);
    if (part.cases) accepted.parts[part.name] = {part.cases->total, part.cases->failed};
  }
  for (const Finding& finding : entry.all_findings())
    accepted.findings.insert(name_of(finding.kind));
  for (const PropertyOutcome& property : entry.diagnosis.properties) {
    if (!property.failure.empty()) accepted.broken_properties.insert(property.name);
  }
  return accepted;
}

std::string baseline_text(const Baseline& baseline) {
  std::string entries;
  for (const auto& [id, entry] : baseline.entries)
    entries += (entries.empty() ? "" : ",\n") + entry_text(id, entry);
  return fmt::format(
      "{{\n  \"{}\": {},\n  \"effort\": \"{}\",\n  \"seed\": {},\n  \"entries\": [\n{}\n  ]\n}}\n",
      kVersionKey, kVersion, enum_name(baseline.effort, effort_names()), baseline.seed, entries);
}

Baseline parse_baseline(std::string bytes) {
  const nlohmann::json json = parse_json(std::move(bytes));
  if (!json.contains(kVersionKey))
    throw std::runtime_error(
        "it is no baseline; name a file that --update-baseline wrote, or a new one");
  if (count_in(json[kVersionKey]) > kVersion)
    throw std::runtime_error("a newer pixoracle wrote it; use that one");
  try {
    Baseline baseline{
        parse_enum<Effort>(json.at("effort").get<std::string>(), effort_names(), "effort"),
        count_in(json.at("seed")),
        {}};
    for (const nlohmann::json& entry :
         json.at("entries").get_ref<const nlohmann::json::array_t&>()) {
      const std::string id = entry.at("id");
      if (!baseline.entries.emplace(id, entry_in(entry)).second)
        throw std::runtime_error("it lists '" + id + "' twice; keep one");
    }
    return baseline;
  } catch (const nlohmann::json::exception& error) {
    throw std::runtime_error(fmt::format("it is damaged: {}", error.what()));
  } catch (const std::invalid_argument& error) {
    throw std::runtime_error(fmt::format("it is damaged: {}", error.what()));
  }
}

Baseline read_baseline(const std::string& path) {
  try {
    return parse_baseline(read_file(path, kMostMegabytes));
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("cannot read the baseline '{}': {}", path, error.what()));
  }
}

}  // namespace pixoracle
