#include "oracle/results/result.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "oracle/results/failures.h"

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
  ChannelTallies channels;
  if (info_of(format).is_grey()) channels = {{Channel::gray, tallies[0]}};
  if (colour_count(format) == 3)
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
  const bool lacks_coverage = requires_coverage && (!unreached || !unreached->empty());
  return counterexamples.empty() && all_findings().empty() && !lacks_coverage &&
         std::all_of(diagnosis.properties.begin(), diagnosis.properties.end(), holds);
}

std::vector<Finding> Entry::all_findings() const {
  std::vector<Finding> all = findings;
  const auto add = [&](std::vector<Finding> more) {
    for (Finding& finding : more) {
      finding.order = {std::numeric_limits<std::int64_t>::max()};  // so that an earlier one stays
      add_finding(all, finding);
    }
  };
  for (const Part& part : parts) add(part.findings);
  // Where two parts give one kind of explanation, that of the larger error stays.
  std::vector<const Part*> worst_first;
  for (const Part& part : parts) worst_first.push_back(&part);
  std::ranges::stable_sort(worst_first, {}, &Part::order);
  // A kernel that computes something else altogether differs on its paths in ways that mean
  // nothing.
  const auto spoils_all = [this](const Finding& cause) {
    return cause.kind == FindingKind::channel_swap ||
           (cause.kind == FindingKind::other_convention && kind == Kind::blend_kernel);
  };
  if (std::ranges::any_of(diagnosis.findings, spoils_all)) worst_first.clear();
  std::vector<Finding> causes;
  for (const Part* part : worst_first)
    causes.insert(causes.end(), part->explanation.begin(), part->explanation.end());
  causes.insert(causes.end(), diagnosis.findings.begin(), diagnosis.findings.end());
  // Every other cause rests on the kernel giving one answer to one call.
  if (std::ranges::count(causes, FindingKind::nondeterministic, &Finding::kind) > 0) {
    std::erase_if(causes, [](const Finding& cause) {
      return cause.kind != FindingKind::nondeterministic && cause.places.empty();
    });
  }
  add(causes);
  return all;
}

bool Entry::is_nondeterministic() const {
  return std::ranges::count(all_findings(), FindingKind::nondeterministic, &Finding::kind) > 0;
}

bool Entry::has_accident() const {
  return std::ranges::any_of(all_findings(), &Finding::is_accident);
}

bool Part::has_gross_error() const {
  return differences ? differences->failing > 0 && differences->largest() >= kGrossError
                     : error_in(order) >= kGrossError;
}

bool Entry::has_gross_error() const { return std::ranges::any_of(parts, &Part::has_gross_error); }

std::string Entry::precondition_text() const {
  if (!precondition) return "";
  const bool is_all = precondition->then_passes && counterexamples.empty() &&
                      std::ranges::all_of(all_findings(), &Finding::is_accident);
  return (is_all           ? "it fails only "
          : has_accident() ? "it strays, crashes or hangs only "
                           : "it is far off only ") +
         precondition->breach;
}

std::string Entry::suggested_flags() const {
  if (!precondition) return diagnosis.suggested_flags;
  return precondition->flags + (diagnosis.suggested_flags.empty() ? "" : " ") +
         diagnosis.suggested_flags;
}

Differences Entry::all_differences() const {
  Differences all;
  for (const Part& part : parts) all.merge(part.differences.value_or(Differences{}));
  return all;
}

Differences Entry::counted_differences() const {
  if (kind == Kind::scale_kernel || parts.empty()) return all_differences();
  return parts.front().differences.value_or(Differences{});
}

Differences Entry::refereed_differences() const {
  const Differences counted = counted_differences();
  return counted.all_differing() > 0 ? counted : all_differences();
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

void add_finding(std::vector<Finding>& findings, const Finding& finding) {
  const auto kept = std::ranges::find(findings, finding.kind, &Finding::kind);
  if (kept == findings.end()) return findings.push_back(finding);
  std::vector<std::string> places;
  std::ranges::set_union(kept->places, finding.places, std::back_inserter(places));
  if (finding.order < kept->order) *kept = finding;
  kept->places = std::move(places);
}

Tally Part::all_channels() const {
  Tally total;
  for (const auto& [name, tally] : channels) total.merge(tally);
  return total;
}

Tally Entry::headline() const {
  Tally total = all_channels();
  for (const Part& part : parts) {
    const Tally own = part.all_channels();
    if (own.misrounded() > 0) total.add_errors(own.min_error(), own.max_error(), 0);
  }
  for (const Counterexample& example : counterexamples)
    total.add_errors(example.sample.error, example.sample.error, 0);
  return total;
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
    if (name != Channel::a || channels.size() == 1) total.merge(tally);
  }
  return total;
}

bool Entry::stands_out(const Part& part) const {
  if (part.channels.empty() || !twin.empty()) return false;
  // Both then hold every tuple equally often, so their shares must be equal.
  for (std::size_t i = 0;
       part.exhaustive && exhaustive && i < std::min(channels.size(), part.channels.size()); ++i) {
    const Tally& own = part.channels[i].second;
    const Tally& swept = channels[i].second;
    if (__uint128_t{own.misrounded()} * swept.samples() !=
        __uint128_t{swept.misrounded()} * own.samples())
      return true;
  }
  const Tally own = part.all_channels();
  const Tally counted = all_channels();
  constexpr double kSlack = 0.01;
  const bool is_wider = own.min_error() < std::min(counted.min_error(), -0.5) - kSlack ||
                        own.max_error() > std::max(counted.max_error(), 0.5) + kSlack;
  return (own.misrounded() > 0 && (counted.misrounded() == 0 || is_wider)) ||
         (contract == "exact" && own.ties_down() > 0 && counted.count(0) == counted.samples());
}

bool Entry::differs() const {
  if (!twin.empty()) return !passed() || all_differences().any();
  const Tally total = all_channels();
  const auto has_errors = [](const Part& part) { return part.all_channels().misrounded() > 0; };
  return !passed() || total.count(0) != total.samples() || std::ranges::any_of(parts, has_errors);
}

std::vector<std::string> Gate::Item::unrecorded_lines() const {
  std::vector<std::string> lines;
  lines.reserve(unrecorded.size());
  for (const auto& [name, fails] : unrecorded) lines.push_back(name + (fails ? " (fails)" : ""));
  return lines;
}

std::string Gate::Item::status_name() const {
  return enum_name(status, {"same", "better", "changed", "new", "skipped", "worse", "vanished"});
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
