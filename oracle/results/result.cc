#include "oracle/results/result.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pixoracle {
std::string value_text(const Params::value_type::second_type& value) {
  if (const int* number = std::get_if<int>(&value)) return std::to_string(*number);
  if (const bool* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  return std::get<std::string>(value);
}

std::string to_flags(const Params& params) {
  std::string flags;
  for (auto [name, value] : params) {
    std::replace(name.begin(), name.end(), '_', '-');
    if (const bool* flag = std::get_if<bool>(&value)) {
      if (*flag) flags += " --" + name;
    } else {
      const std::string text = value_text(value);
      // A value that starts with a minus sign would be taken for a flag.
      flags += " --" + name + (text.starts_with('-') ? "=" : " ") + shell_quoted(text);
    }
  }
  return flags;
}

ChannelTallies stored_channels(const Tallies& tallies, Format format, bool with_alpha) {
  ChannelTallies channels{{Channel::gray, tallies[0]}};
  if (!info_of(format).is_grey())
    channels = {{Channel::r, tallies[0]}, {Channel::g, tallies[1]}, {Channel::b, tallies[2]}};
  if (with_alpha) channels.emplace_back(Channel::a, tallies[kAlpha]);
  return channels;
}

void FineHistogram::add(double error) {
  ++counts[static_cast<std::size_t>(
      std::clamp<long>(std::lround(error * kPerLevel) + kMiddle, 0, 2L * kMiddle))];
}

std::uint64_t FineHistogram::samples() const {
  return std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
}

bool Entry::passed() const {
  const auto holds = [](const PropertyOutcome& property) { return property.failure.empty(); };
  return counterexamples.empty() && findings.empty() && diagnosis.findings.empty() &&
         std::all_of(diagnosis.properties.begin(), diagnosis.properties.end(), holds);
}

std::vector<Finding> Entry::all_findings() const {
  std::vector<Finding> all = findings;
  for (const Finding& finding : diagnosis.findings) add_first_of_kind(all, finding);
  return all;
}

std::vector<std::string> Entry::all_notices() const {
  std::vector<std::string> all = diagnosis.notices;
  all.insert(all.end(), notices.begin(), notices.end());
  return all;
}

const PropertyOutcome* Entry::shrunk_failure() const {
  for (const PropertyOutcome& property : diagnosis.properties) {
    if (!property.test_case.empty()) return &property;
  }
  return nullptr;
}

void add_first_of_kind(std::vector<Finding>& findings, const Finding& finding) {
  const auto same_kind = [&](const Finding& other) { return other.kind == finding.kind; };
  if (std::none_of(findings.begin(), findings.end(), same_kind)) findings.push_back(finding);
}

std::string Entry::label_of(const Counterexample& example) const {
  const bool by_place = kind == Kind::scaled_image || kind == Kind::diff;
  return by_place && example.kind == Example::smallest ? "first"
                                                       : enum_name(example.kind, kExampleNames);
}

Params Entry::named_params() const {
  const Scale how;
  Params usual{{"format", name_of(FormatPair{}.src)},
               {"align", name_of(how.align)},
               {"edge", name_of(how.edge)},
               {"alpha", name_of(how.alpha)},
               {"blend", name_of(how.blend)}};
  for (const FormatInfo& src : kTable<Format>) {
    if (!contains(params, Params::value_type{"format", name_of(src.id)})) continue;
    const auto blend = std::ranges::find(kTable<BlendOp>, op, &OpInfo::name);
    usual.emplace_back(
        "dst_format",
        name_of(blend == kTable<BlendOp>.end() ? src.id : default_dst_format(blend->id, src.id)));
  }
  Params named = params;
  std::erase_if(named, [&](const auto& param) { return contains(usual, param); });
  return named;
}

std::string Entry::id() const {
  std::string text = subject + " " + op;
  for (const auto& [name, value] : params) text += " " + name + "=" + value_text(value);
  return text + " " + target;
}

Tally Entry::all_channels() const {
  Tally total;
  for (const auto& [name, tally] : channels) total.merge(tally);
  return total;
}

Tally Entry::colour_channels() const {
  Tally total;
  for (const auto& [name, tally] : channels) {
    if (name != Channel::a) total.merge(tally);
  }
  return total;
}

bool Entry::differs() const {
  const Tally total = all_channels();
  return !passed() || total.count(0) != total.samples();
}

std::string Gate::Item::status_name() const {
  return enum_name(status, {"same", "better", "new", "skipped", "worse", "vanished"});
}

bool Result::accepts(std::size_t entry) const {
  return gate ? gate->accepts(gate->items.at(entry)) : entries.at(entry).passed();
}

bool Result::passed() const {
  if (entries.empty()) return false;
  if (gate)
    return std::all_of(gate->items.begin(), gate->items.end(),
                       [&](const Gate::Item& item) { return gate->accepts(item); });
  return std::all_of(entries.begin(), entries.end(),
                     [](const Entry& entry) { return entry.passed(); });
}

}  // namespace pixoracle
