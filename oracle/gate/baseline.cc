#include "oracle/gate/baseline.h"

#include <charconv>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/gate/json_damage.h"
#include "oracle/support/json_input.h"

namespace pixoracle {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* kVersionKey = "pixoracle_baseline";
// Later keys are only added, and each entry has its own revision, so one file can hold old and new.
constexpr int kVersion = 1;
constexpr std::size_t kMostMegabytes = 16;

std::string on_one_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json json_of(const Accepted::Figures& figures, int revision) {
  Json json{{"misrounded", figures.misrounded},
            {"ties_down", figures.ties_down},
            {"largest_error", figures.largest_error}};
  if (revision == 1 || figures.misrounded == 0) return json;
  json["min_error"] = figures.min_error;
  json["max_error"] = figures.max_error;
  json["levels_off"] = figures.levels_off;
  return json;
}

Json json_of(const Accepted::Part& part) {
  Json json{{"since", part.since}};
  if (part.was_stopped) json["stopped"] = true;
  if (part.follows_code) json["follows_code"] = true;
  if (part.unjudged_calls > 0) json["unjudged_calls"] = part.unjudged_calls;
  if (part.digest) json["digest"] = fmt::format("{:016x}", *part.digest);
  if (part.count.judged > 0) json["judged"] = part.count.judged;
  if (part.count.failed > 0) json["failed"] = part.count.failed;
  if (part.differing > 0) json["differing"] = part.differing;
  if (part.worst_error > 0) json["worst_error"] = part.worst_error;
  for (const auto& [name, figures] : part.figures)
    json[name] = json_of(figures, Accepted::kRevision);
  return json;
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
  if (!entry.cpu.empty()) add("cpu", on_one_line(entry.cpu));
  add("of", on_one_line({{"subject", entry.subject},
                         {"op", entry.op},
                         {"target", entry.target},
                         {"params", entry.params}}));
  if (!entry.options.empty()) add("options", on_one_line(entry.options));
  if (entry.revision > 1) add("revision", on_one_line(entry.revision));
  if (entry.ideal_revision > 1) add("ideal_revision", on_one_line(entry.ideal_revision));
  add("contract", on_one_line(entry.contract));
  add("verdict", on_one_line(entry.passed ? "pass" : "fail"));
  if (entry.worst_error > 0) add("worst_error", on_one_line(entry.worst_error));
  if (!entry.findings.empty()) add("findings", on_one_line(entry.findings));
  if (!entry.broken_properties.empty())
    add("broken_properties", on_one_line(entry.broken_properties));
  if (!entry.memory_faults.empty() && entry.revision > 1)
    add("memory_faults", on_one_line(entry.memory_faults));
  if (!entry.abi_faults.empty()) add("abi_faults", on_one_line(entry.abi_faults));
  if (entry.lacks_coverage) add("lacks_coverage", "true");
  add_each("channels", entry.channels,
           [&](const Accepted::Figures& figures) { return json_of(figures, entry.revision); });
  if (!entry.failed_samples.empty()) add("failed_samples", on_one_line(entry.failed_samples));
  Json cases = Json::object();
  for (const auto& [name, count] : entry.cases) cases[name] = {count.judged, count.failed};
  if (!cases.empty()) add("cases_judged_and_failed", on_one_line(cases));
  add_each("parts", entry.parts, [](const Accepted::Part& part) { return json_of(part); });
  return text + "\n    }";
}

std::uint64_t count_in(const nlohmann::json& json) {
  if (!json.is_number_unsigned())
    throw std::runtime_error(json.dump() + " stands where a count belongs");
  return json;
}

std::uint64_t count_in(const nlohmann::json& json, const char* key) {
  return json.contains(key) ? count_in(json[key]) : 0;
}

int revision_in(const nlohmann::json& json, const char* key) {
  const std::uint64_t revision = std::max<std::uint64_t>(count_in(json, key), 1);
  if (revision > Accepted::kRevision)
    throw std::runtime_error("a newer pixoracle wrote it; use that one");
  return static_cast<int>(revision);
}

std::uint64_t digest_in(const std::string& text) {
  std::uint64_t digest = 0;
  const char* end = text.data() + text.size();
  if (text.size() != 16 || std::from_chars(text.data(), end, digest, 16).ptr != end)
    throw std::invalid_argument("a digest is not 16 hexadecimal digits");
  return digest;
}

Accepted::Figures figures_in(const nlohmann::json& json, int revision) {
  Accepted::Figures figures{count_in(json.at("misrounded")), count_in(json.at("ties_down")),
                            json.at("largest_error")};
  if (revision == 1 || figures.misrounded == 0) return figures;
  figures.min_error = json.at("min_error");
  figures.max_error = json.at("max_error");
  figures.levels_off = count_in(json.at("levels_off"));
  return figures;
}

Accepted::Part part_in(const nlohmann::json& json) {
  Accepted::Part part;
  part.since = revision_in(json, "since");
  part.was_stopped = json.value("stopped", false);
  part.unjudged_calls = count_in(json, "unjudged_calls");
  part.follows_code = json.value("follows_code", false);
  if (!part.was_stopped && !part.follows_code) part.digest = digest_in(json.at("digest"));
  part.count = {count_in(json, "judged"), count_in(json, "failed")};
  part.differing = count_in(json, "differing");
  part.worst_error = json.value("worst_error", 0.0);
  for (const char* name : {"colour", "alpha"}) {
    if (json.contains(name)) part.figures[name] = figures_in(json[name], Accepted::kRevision);
  }
  return part;
}

void read_later_keys(const nlohmann::json& json, Accepted& entry) {
  for (const auto& [name, part] : json.at("parts").get_ref<const nlohmann::json::object_t&>())
    entry.parts[name] = part_in(part);
  if (entry.parts.empty()) throw std::invalid_argument("an entry has no parts");
  entry.memory_faults = json.value("memory_faults", entry.memory_faults);
  for (const std::string& fault : entry.memory_faults) {
    if (!fault.starts_with("reads ") && !fault.starts_with("writes "))
      throw std::invalid_argument("a memory fault is neither a read nor a write");
  }
}

Accepted entry_in(const nlohmann::json& json) {
  Accepted entry;
  entry.revision = revision_in(json, "revision");
  entry.ideal_revision = revision_in(json, "ideal_revision");
  if (entry.revision > 1) read_later_keys(json, entry);
  entry.lacks_coverage = json.value("lacks_coverage", false);
  entry.cpu = json.value("cpu", "");
  entry.abi_faults = json.value("abi_faults", entry.abi_faults);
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
  for (const auto& [name, figures] : json.value("channels", nlohmann::json::object_t{}))
    entry.channels[name] = figures_in(figures, entry.revision);
  for (const auto& [name, count] : json.value("failed_samples", nlohmann::json::object_t{}))
    entry.failed_samples[name] = count_in(count);
  for (const auto& [name, cases] :
       json.value("cases_judged_and_failed", nlohmann::json::object_t{}))
    entry.cases[name] = {count_in(cases.at(0)), count_in(cases.at(1))};
  return entry;
}

}  // namespace

std::string baseline_text(const Baseline& baseline) {
  std::string entries;
  for (const auto& [key, entry] : baseline.entries)
    entries += (entries.empty() ? "" : ",\n") + entry_text(key.first, entry);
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
      const Accepted accepted = entry_in(entry);
      if (!baseline.entries.emplace(std::pair(id, accepted.cpu), accepted).second)
        throw std::runtime_error("it lists '" + id + "' twice; keep one");
    }
    return baseline;
  } catch (const nlohmann::json::exception& error) {
    throw json_damage(error);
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
