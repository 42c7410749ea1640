#include "reports/json.h"

#include <cmath>

#include <fmt/format.h>

#include "oracle/gate/shard.h"
#include "oracle/support/json_input.h"
#include "reports/json_values.h"

namespace pixoracle {
namespace {

using pixoracle::json_of;

const char* verdict(bool passed) { return passed ? "pass" : "fail"; }

Json json_of(const Tally& tally) {
  Json histogram = Json::object();
  for (int deviation = -Tally::kMaxDeviation; deviation <= Tally::kMaxDeviation; ++deviation) {
    if (tally.count(deviation) > 0) histogram[std::to_string(deviation)] = tally.count(deviation);
  }
  return {{"samples", tally.samples()},
          {"misrounded", tally.misrounded()},
          {"ties_down", tally.ties_down()},
          {"min_error", rounded(tally.min_error())},
          {"max_error", rounded(tally.max_error())},
          {"mean_error", rounded(tally.mean_error())},
          {"histogram", histogram}};
}

Json json_of(const Counterexample& example) {
  Json json{{"kind", enum_name(example.kind, kExampleNames)}, {"inputs", Json::object()}};
  for (const auto& [name, value] : example.inputs) json["inputs"][name] = value;
  if (!example.params.empty()) json["params"] = json_of(example.params);
  json["channel"] = example.channel;
  json["exact"] = example.exact;
  json["expected"] = example.sample.expected;
  json["got"] = example.sample.got;
  if (example.twin_level) json["twin"] = *example.twin_level;
  json["error"] = rounded(example.sample.error);
  json["replay"] = example.replay;
  if (!example.setting.empty()) json["setting"] = example.setting;
  return json;
}

Json json_of(const Pictures& pictures) {
  Json json{{"files", Json::array()}, {"colour_gain", pictures.colour_gain}};
  for (const std::string& file : pictures.files)
    json["files"].push_back(pictures.folder + "/" + file);
  if (pictures.alpha_gain != 0) json["alpha_gain"] = pictures.alpha_gain;
  return json;
}

void add_diagnosis(Json& json, const Entry& entry) {
  const Diagnosis& diagnosis = entry.diagnosis;
  for (const PropertyOutcome& property : diagnosis.properties) {
    Json item{{"name", property.name},
              {"verdict", verdict(property.failure.empty())},
              {"cases", property.cases}};
    if (!property.failure.empty())
      item.update({{"message", property.failure}, {"replay", entry.replay}});
    if (!property.test_case.empty()) item["test_case"] = property.test_case;
    json["properties"].push_back(std::move(item));
  }
  if (entry.precondition) json["precondition"] = entry.precondition_text();
  if (!entry.suggested_flags().empty()) json["suggested_flags"] = entry.suggested_flags();
  if (const auto& drift = diagnosis.drift)
    json["drift"] = {{"blend", drift->blend}, {"levels", drift->levels}};
}

void add_comparison(Json& json, const Entry& entry) {
  const Differences counted = entry.counted_differences();
  for (const auto& [name, tally] : entry.channels)
    json["differences"][name_of(name)] =
        counted.differing.at(name == Channel::gray ? 0 : static_cast<std::size_t>(name));
  const Differences refereed = entry.refereed_differences();
  json["same_as"] = {{"twin", entry.twin},
                     {"largest_difference", entry.all_differences().largest()},
                     {"refereed", refereed.all_differing()},
                     {"kernel_nearer", refereed.kernel_nearer},
                     {"twin_nearer", refereed.twin_nearer}};
}

Json json_of(const Entry& entry) {
  Json json{{"id", entry.id()},
            {"subject", entry.subject},
            {"op", entry.op},
            {"params", json_of(entry.params)},
            {"target", entry.target},
            {"contract", entry.contract},
            {"verdict", verdict(entry.passed())},
            {"exhaustive", entry.exhaustive},
            {"parts", Json::array()},
            {"channels", Json::object()},
            {"counterexamples", Json::array()},
            {"findings", Json::array()},
            {"notices", entry.all_notices()},
            {"replay", entry.replay}};
  if (!entry.cpu.empty()) json["cpu"] = entry.cpu;
  if (!entry.assumed.empty()) json["assumed"] = json_of(entry.assumed);
  if (!entry.twin.empty()) add_comparison(json, entry);
  if (entry.rank > 0) json["rank"] = entry.rank;
  if (entry.unreached) json["unreached"] = *entry.unreached;
  if (!entry.why_no_coverage.empty()) json["why_no_coverage"] = entry.why_no_coverage;
  for (const Part& part : entry.parts) {
    json["parts"].push_back({{"name", part.name},
                             {"exhaustive", part.exhaustive},
                             {"seconds", std::round(part.seconds * 1e3) / 1e3}});
    if (part.failed_samples) json["parts"].back()["failed_samples"] = *part.failed_samples;
    Json& item = json["parts"].back();
    if (!part.covers.empty()) item["covers"] = part.covers;
    if (part.was_stopped) item["stopped"] = true;
    if (const auto& differences = part.differences) {
      item["compared_samples"] = differences->all_compared();
      item["differing_samples"] = differences->all_differing() + differences->repeated;
      item["failed_samples"] = differences->failing;
    }
    if (part.digest) item["digest"] = fmt::format("{:016x}", *part.digest);
    for (const auto& [name, tally] : entry.stands_out(part) ? part.channels : ChannelTallies{})
      item["channels"][name_of(name)] = json_of(tally);
    if (const auto& cases = part.cases) {
      json["parts"].back().update(
          {{"covers", cases->covers}, {"cases", cases->total}, {"failed_cases", cases->failed}});
      if (cases->failed > 0) json["parts"].back()["first_failure"] = cases->first_failure;
    }
  }
  for (const auto& [name, tally] : entry.channels) json["channels"][name_of(name)] = json_of(tally);
  for (const Counterexample& example : entry.counterexamples) {
    json["counterexamples"].push_back(json_of(example));
  }
  add_diagnosis(json, entry);
  for (const Finding& finding : entry.all_findings()) {
    json["findings"].push_back({{"kind", name_of(finding.kind)}, {"message", finding.message}});
    if (!finding.places.empty()) json["findings"].back()["places"] = finding.places;
  }
  return json;
}

}  // namespace

std::string to_json(const Result& result, const PictureIndex& pictures, const Result* shard) {
  Json json{{"schema", kSchema},
            {"verdict", verdict(result.passed())},
            {"effort", enum_name(result.effort, effort_names())},
            {"seed", result.seed},
            {"results", Json::array()}};
  for (const Entry& entry : result.entries) {
    Json item = json_of(entry);
    if (const auto drawn = pictures.find(entry.id()); drawn != pictures.end()) {
      item["pictures"] = json_of(drawn->second);
    }
    json["results"].push_back(std::move(item));
  }
  if (const auto& gate = result.gate) {
    json["baseline"] = {{"file", gate->file},
                        {"updated", gate->updated},
                        {"frozen", gate->frozen},
                        {"entries", Json::array()}};
    for (const Gate::Item& item : gate->items)
      json["baseline"]["entries"].push_back({{"id", item.id},
                                             {"status", item.status_name()},
                                             {"changes", item.changes},
                                             {"accepted", gate->accepts(item)},
                                             {"output_changed", item.output_changed},
                                             {"unrecorded", item.unrecorded_lines()}});
  }
  if (shard != nullptr) json["shard"] = shard_section(*shard);
  return to_text(json);
}

std::set<std::string> listed_pictures(const std::filesystem::path& results) {
  constexpr std::size_t kMostMegabytes = 256;
  std::set<std::string> files;
  try {
    const nlohmann::json json = parse_json(read_file(results, kMostMegabytes));
    for (const auto& entry : json.at("results")) {
      if (!entry.contains("pictures")) continue;
      for (const auto& name : entry["pictures"].at("files")) files.insert(name.get<std::string>());
    }
  } catch (const std::exception&) {
    files.clear();  // they then stay, which loses nothing
  }
  return files;
}

}  // namespace pixoracle
