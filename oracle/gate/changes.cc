#include "oracle/gate/changes.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "oracle/support/json_input.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

using Figures = Accepted::Figures;
using Lines = std::vector<std::string>;
using NameSet = std::set<std::string>;

// Less than any two errors of a blend differ by, and more than libm's versions do.
constexpr double kSlack = 1e-8;
// What other inputs may add to the extremes of one and the same inexact formula.
constexpr double kSamplingSlack = 0.01;

// Up to a half, an error is only rounding.
double largest(const Figures& figures) { return std::max(figures.largest_error, 0.5); }
double lowest(const Figures& figures) { return std::min(figures.min_error, -0.5); }
double highest(const Figures& figures) { return std::max(figures.max_error, 0.5); }

template <class Value>
Value value_in(const std::map<std::string, Value>& map, const std::string& key) {
  const auto found = map.find(key);
  return found == map.end() ? Value{} : found->second;
}

bool is_memory_fault(const std::string& kind) {
  return kind == name_of(FindingKind::reads_outside) ||
         kind == name_of(FindingKind::writes_outside);
}

// A read cannot be seen where the kernel also writes.
bool covers(const NameSet& faults, const std::string& fault) {
  return faults.contains(fault) || faults.contains("writes" + fault.substr(fault.find(' ')));
}

bool fails(const Accepted::Part& part) { return part.was_stopped || part.count.failed > 0; }

// The extremes of all that an entry recorded.
Figures envelope_of(const Accepted& entry) {
  Figures all;
  const auto widen = [&](const std::map<std::string, Figures>& figures) {
    for (const auto& [name, own] : figures) {
      all.min_error = std::min(all.min_error, own.min_error);
      all.max_error = std::max(all.max_error, own.max_error);
    }
  };
  widen(entry.channels);
  for (const auto& [name, part] : entry.parts) widen(part.figures);
  return all;
}

double largest_difference(const Accepted& entry) {
  double largest = 0;
  for (const auto& [name, part] : entry.parts) largest = std::max(largest, part.worst_error);
  return largest;
}

// With three decimals, or as many as tell it from the other figure and from a half.
std::string error_text(double error, double other) {
  if (error == std::round(error)) return fmt::format("{:.0f}", error);
  const auto reads_as = [&](double value, int decimals) {
    return value != error &&
           fmt::format("{:.{}f}", value, decimals) == fmt::format("{:.{}f}", error, decimals);
  };
  int decimals = 3;
  while (decimals < 9 &&
         (reads_as(other, decimals) || reads_as(std::copysign(0.5, error), decimals)))
    ++decimals;
  return fmt::format("{:.{}f}", error, decimals);
}

struct ChannelChange {
  std::string names;
  Figures old;
  Figures now;
};

// Colours with the same figures go together, and alpha comes last.
std::vector<ChannelChange> grouped_channels(const Accepted& before, const Accepted& now) {
  std::vector<ChannelChange> groups;
  for (const Channel channel : {Channel::r, Channel::g, Channel::b, Channel::gray, Channel::a}) {
    const std::string name = name_of(channel);
    if (!now.channels.contains(name)) continue;
    const ChannelChange own{name, value_in(before.channels, name), now.channels.at(name)};
    const auto same = std::ranges::find_if(groups, [&](const ChannelChange& group) {
      return channel != Channel::a && group.old == own.old && group.now == own.now;
    });
    if (same == groups.end()) {
      groups.push_back(own);
    } else {
      same->names += "," + name;
    }
  }
  return groups;
}

class Changes {
 public:
  Changes(const Accepted& before, const Entry& entry, const Scope& scope)
      : before_(before),
        entry_(entry),
        now_(accepted_from(entry, scope)),
        has_same_options_(before.options == now_.options),
        has_same_ideal_(before.ideal_revision == now_.ideal_revision) {
    // Under another ideal, the same output may get another verdict. Digests then say more.
    const bool goes_by_digests = !has_same_ideal_ && has_same_options_ && before_.revision > 1;
    if (before_.passed != now_.passed && !goes_by_digests)
      (now_.passed ? better_ : worse_)
          .emplace_back(now_.passed ? "it passes now" : "it passed, and fails now");
    if (entry.stopped_early()) {
      compare_names("finding", before_.findings, now_.findings, true);
      worse_.emplace_back("it stopped early, so nothing of it was judged");
      return;
    }
    if (has_same_ideal_) {
      compare_findings();
    } else {
      compare_direct_findings();
    }
    compare_memory_faults();
    // The first such fault is a new finding already.
    if (!before_.abi_faults.empty() && !now_.abi_faults.empty())
      compare_names("fault in the calling convention", before_.abi_faults, now_.abi_faults, true);
    if (now_.lacks_coverage && !before_.lacks_coverage)
      worse_.emplace_back("it lacks the coverage that is required");
    if (has_same_ideal_) compare_channels();
    if (has_same_options_) compare_first_parts();
    for (const Part& part : entry.parts) {
      if (now_.parts.contains(part.name)) compare_part(part);
    }
    for (const auto& [name, part] : before_.parts) {
      // Coverage depends on the compiler, and on how the kernel is given.
      if (has_same_options_ && !now_.parts.contains(name) && !part.was_stopped)
        (part.follows_code ? mixed_ : worse_).push_back(name + " no longer runs");
    }
    if (before_.revision < now_.revision) unrecorded_.push_back({"the digest of the output"});
    if (has_same_ideal_) return;
    unrecorded_.push_back({"the errors against the ideal that it is now judged by"});
    if (!other_output_.empty() && !now_.passed)
      worse_.emplace_back(
          "it fails with a new output, and the recorded errors are of another ideal");
  }

  [[nodiscard]] Gate::Item item(const std::string& id) const {
    using Status = Gate::Status;
    const bool output_changed = !other_output_.empty();
    Status status = output_changed ? Status::changed : Status::same;
    // A cause that is no longer recognised does not make another output a better one.
    if (!better_.empty() || (!gone_.empty() && !output_changed)) status = Status::better;
    if (!mixed_.empty()) status = Status::changed;
    if (!worse_.empty()) status = Status::worse;
    Gate::Item item{id, status, worse_, unrecorded_, output_changed};
    for (const Lines* lines : {&mixed_, &better_, &gone_}) {
      if (worse_.empty()) item.changes.insert(item.changes.end(), lines->begin(), lines->end());
    }
    if (output_changed) {
      item.changes.insert(
          worse_.empty() ? item.changes.begin() : item.changes.end(),
          "the output differs in " + join({other_output_.begin(), other_output_.end()}, ", "));
    }
    return item;
  }

 private:
  // Whether the baseline has figures of this part, for the same inputs.
  [[nodiscard]] bool is_recorded(const std::string& name) const {
    const auto old = before_.parts.find(name);
    // Named options change the images of every part but the sweep.
    return old != before_.parts.end() && !old->second.was_stopped &&
           old->second.since == now_.parts.at(name).since && (has_same_options_ || name == "sweep");
  }

  // Names follow from the smallest failure of all parts, and from this version's diagnosis.
  [[nodiscard]] bool names_compare() const {
    return before_.revision == now_.revision &&
           std::ranges::none_of(now_.parts,
                                [&](const auto& part) {
                                  return part.second.since > 1 && fails(part.second) &&
                                         !before_.parts.contains(part.first);
                                }) &&
           std::ranges::none_of(before_.parts, [&](const auto& part) {
             return part.second.was_stopped && !value_in(now_.parts, part.first).was_stopped;
           });
  }

  void compare_findings() {
    NameSet before = before_.findings;
    NameSet now = now_.findings;
    if (before_.revision > 1) {
      // Their places say more. A write hides the name of a read, but not its place.
      std::erase_if(before, is_memory_fault);
      std::erase_if(now, is_memory_fault);
    } else {
      // The first parts still see memory faults as they did in 0.1, so these are no new names.
      for (const Finding& finding : entry_.findings) {
        if (const std::string kind = name_of(finding.kind); before.insert(kind).second)
          worse_.push_back("new finding: " + kind);
      }
    }
    compare_names("finding", before, now, names_compare());
    compare_names("broken property", before_.broken_properties, now_.broken_properties,
                  names_compare());
  }

  // Those that the parts saw themselves, which rest on no ideal.
  void compare_direct_findings() {
    for (const Finding& finding : entry_.findings) {
      const std::string kind = name_of(finding.kind);
      if (!before_.findings.contains(kind) && (before_.revision == 1 || !finding.is_of_memory()))
        worse_.push_back("new finding: " + kind);
    }
  }

  void compare_names(const char* what, const NameSet& before, const NameSet& now, bool compare) {
    for (const std::string& name : now) {
      if (before.contains(name)) continue;
      if (compare || before_.passed) {
        worse_.push_back(fmt::format("new {}: {}", what, name));
      } else {
        unrecorded_.push_back({fmt::format("{} {}", what, name)});
      }
    }
    for (const std::string& name : before) {
      if (!now.contains(name) && (compare || now_.passed || is_memory_fault(name)))
        gone_.push_back(fmt::format("{} gone: {}", what, name));
    }
  }

  void compare_memory_faults() {
    if (before_.revision == 1) {
      if (now_.revision > 1 && !now_.memory_faults.empty())
        unrecorded_.push_back({"the places of memory faults"});
      return;
    }
    NameSet in_known_parts = memory_faults_in(entry_.findings);
    for (const Part& part : entry_.parts) {
      if (before_.parts.contains(part.name) && !before_.parts.at(part.name).was_stopped)
        in_known_parts.merge(memory_faults_in(part.findings));
    }
    for (const std::string& fault : now_.memory_faults) {
      if (covers(before_.memory_faults, fault)) continue;
      if (names_compare() || before_.passed || in_known_parts.contains(fault)) {
        worse_.push_back("new memory fault: it " + fault);
      } else {
        unrecorded_.push_back({"that it " + fault});
      }
    }
    for (const std::string& fault : before_.memory_faults) {
      if (!covers(now_.memory_faults, fault)) better_.push_back("memory fault gone: it " + fault);
    }
  }

  void compare_channels() {
    for (const auto& [name, old] : before_.channels) {
      if (!now_.channels.contains(name))
        worse_.push_back(fmt::format("channel {} is no longer judged", name));
    }
    const bool has_same_inputs = has_same_options_ || entry_.kind == Entry::Kind::blend_kernel;
    for (const auto& [name, old, now] : grouped_channels(before_, now_)) {
      compare_misrounded(name, old, now);
      compare_ties(name, old, now);
      compare_largest(name, old, now);
      if (before_.revision == 1 || !has_same_inputs) continue;
      compare_sides(name, old, now);
      compare_levels_off(name, old, now);
    }
  }

  void compare_first_parts() {
    if (has_same_ideal_) compare_first_failures();
    for (const auto& [name, old] : before_.cases) {
      const std::uint64_t judged = value_in(now_.cases, name).judged;
      if (judged < old.judged)
        worse_.push_back(count_line("images judged in " + name, old.judged, judged));
    }
  }

  void compare_first_failures() {
    if (!now_.passed && !before_.passed)
      compare_error("worst error", before_.worst_error, now_.worst_error);
    for (const std::string name : {"layout", "options"}) {
      compare_count("failing samples in " + name, value_in(before_.failed_samples, name),
                    value_in(now_.failed_samples, name));
    }
    for (const auto& [name, old] : before_.cases)
      compare_count("failing images in " + name, old.failed, value_in(now_.cases, name).failed);
  }

  void compare_part(const Part& part) {
    const std::string& name = part.name;
    const Accepted::Part& now = now_.parts.at(name);
    const Accepted::Part old = value_in(before_.parts, name);
    if (old.was_stopped && now.was_stopped) return;
    if (old.was_stopped) better_.push_back(name + " runs to its end now");
    // The properties have no figures, so a baseline lists them only if they were stopped.
    const bool ran_before = is_recorded(name) || (now.since == 1 && before_.revision > 1);
    if (now.was_stopped && ran_before)
      return worse_.push_back(name + " stopped early, so it was not judged");
    if (!is_recorded(name)) {
      if (now.since > 1 || before_.revision > 1)
        unrecorded_.push_back({"part " + name, fails(now)});
      return;
    }
    if (part.differences) compare_differences(name, old, now);
    if (now.follows_code) return compare_coverage(name, old, now);
    if (old.digest != now.digest) other_output_.push_back(name);
    if (now.since > 1 && now.unjudged_calls != old.unjudged_calls) {
      const bool judges_more = now.unjudged_calls < old.unjudged_calls;
      // A kernel may refuse the shapes that are larger than any of 0.1, or be too slow for them.
      const bool may = judges_more || name == "shapes" || name == "large" || entry_.was_too_slow;
      (may ? mixed_ : worse_)
          .push_back(
              count_line("calls not judged in " + name, old.unjudged_calls, now.unjudged_calls));
      if (judges_more) return unrecorded_.push_back({"more of part " + name});
    }
    if (!part.differences && has_same_ideal_)
      compare_figures(name, part.cases ? "images" : "samples", old, now);
  }

  void compare_differences(const std::string& name, const Accepted::Part& old,
                           const Accepted::Part& now) {
    if (now.follows_code) {
      if (now.worst_error > largest_difference(before_))
        compare_error("largest difference from the twin in " + name, largest_difference(before_),
                      now.worst_error);
      return;
    }
    compare_count("samples that differ from the twin's in " + name, old.differing, now.differing);
    compare_error("largest difference from the twin in " + name, old.worst_error, now.worst_error);
  }

  void compare_figures(const std::string& name, const std::string& unit, const Accepted::Part& old,
                       const Accepted::Part& now) {
    // A blend's image is counted again for each placement that changes its result, so a count may
    // rise while its share does not.
    const auto tells = [&](std::uint64_t was, std::uint64_t is) {
      return is <= was || now.count.judged <= old.count.judged ||
             __uint128_t{is} * old.count.judged > __uint128_t{was} * now.count.judged;
    };
    if (now.since > 1 && tells(old.count.failed, now.count.failed))
      compare_count("failing " + unit + " in " + name, old.count.failed, now.count.failed);
    if (now.since > 1 && fails(old) && fails(now))
      compare_error("worst error in " + name, old.worst_error, now.worst_error);
    for (const std::string channel : {"colour", "alpha"}) {
      const std::string where = fmt::format("{} of {}", channel, name);
      const Figures was = value_in(old.figures, channel);
      const Figures is = value_in(now.figures, channel);
      if (tells(was.misrounded, is.misrounded)) compare_misrounded(where, was, is);
      if (tells(was.misrounded + was.ties_down, is.misrounded + is.ties_down))
        compare_ties(where, was, is);
      if (tells(was.levels_off, is.levels_off)) compare_levels_off(where, was, is);
      compare_largest(where, was, is);
      compare_sides(where, was, is);
    }
  }

  // Its inputs change with the code, so its errors are held to those of all parts together.
  void compare_coverage(const std::string& name, const Accepted::Part& old,
                        const Accepted::Part& now) {
    const std::size_t lines = worse_.size();
    if (fails(now) && !fails(old)) worse_.push_back(name + " passed, and fails now");
    const Figures all = envelope_of(before_);
    for (const auto& [channel, own] : now.figures) {
      const std::string where = fmt::format(" error in {} of {}", channel, name);
      // An exact kernel has no formula whose extremes could have been missed.
      const double slack = lowest(all) == -0.5 && highest(all) == 0.5 ? kSlack : kSamplingSlack;
      if (lowest(own) < lowest(all) - slack)
        worse_.push_back(extreme_line("lowest" + where, all.min_error, own.min_error));
      if (highest(own) > highest(all) + slack)
        worse_.push_back(extreme_line("highest" + where, all.max_error, own.max_error));
    }
    const bool is_mended = old.worst_error > 0 && now_.passed;
    if (is_mended || (worse_.size() > lines && !now.figures.empty())) other_output_.push_back(name);
  }

  void compare_misrounded(const std::string& where, const Figures& old, const Figures& now) {
    compare_count("misrounded in " + where, old.misrounded, now.misrounded);
  }

  void compare_ties(const std::string& where, const Figures& old, const Figures& now) {
    if (now_.contract == "exact" && old.ties_down != now.ties_down)
      compare_count("misrounded or tied down in " + where, old.misrounded + old.ties_down,
                    now.misrounded + now.ties_down);
  }

  // Only where it tells more than the count does.
  void compare_levels_off(const std::string& where, const Figures& old, const Figures& now) {
    if (now.misrounded <= old.misrounded && now.levels_off > old.levels_off)
      worse_.push_back(count_line("levels off in " + where, old.levels_off, now.levels_off));
  }

  void compare_largest(const std::string& where, const Figures& old, const Figures& now) {
    if (std::abs(largest(now) - largest(old)) <= kSlack) return;
    (largest(now) > largest(old) ? worse_ : better_)
        .push_back(extreme_line("largest error in " + where, old.largest_error, now.largest_error));
  }

  // An error on a new side is worse, unless it replaces a clearly larger one on the other.
  void compare_sides(const std::string& where, const Figures& old, const Figures& now) {
    if (largest(now) > largest(old) + kSlack) return;  // which has been said
    Lines& lines = largest(now) < largest(old) - kSamplingSlack ? mixed_ : worse_;
    if (lowest(now) < lowest(old) - kSlack)
      lines.push_back(extreme_line("lowest error in " + where, old.min_error, now.min_error));
    if (highest(now) > highest(old) + kSlack)
      lines.push_back(extreme_line("highest error in " + where, old.max_error, now.max_error));
  }

  void compare_count(const std::string& what, std::uint64_t before, std::uint64_t now) {
    if (now != before) (now > before ? worse_ : better_).push_back(count_line(what, before, now));
  }

  void compare_error(const std::string& what, double before, double now) {
    if (std::abs(now - before) > kSlack)
      (now > before ? worse_ : better_).push_back(error_line(what, before, now));
  }

  static std::string count_line(const std::string& what, std::uint64_t before, std::uint64_t now) {
    return fmt::format("{}: {}, from {}", what, with_commas(now), with_commas(before));
  }

  static std::string error_line(const std::string& what, double before, double now) {
    return fmt::format("{}: {}, from {}", what, error_text(now, before), error_text(before, now));
  }

  // Where nothing is misrounded, a record may have no extremes, and they are then read as 0.
  static std::string extreme_line(const std::string& what, double before, double now) {
    return fmt::format("{}: {}, from {}", what, now == 0 ? "within 0.5" : error_text(now, before),
                       before == 0 ? "within 0.5" : error_text(before, now));
  }

  const Accepted& before_;
  const Entry& entry_;
  Accepted now_;
  bool has_same_options_;
  bool has_same_ideal_;
  Lines worse_;
  Lines mixed_;  // neither worse nor better
  Lines better_;
  Lines gone_;  // names
  std::vector<Gate::Unrecorded> unrecorded_;
  Lines other_output_;  // parts
};

}  // namespace

Gate::Item changes_since(const Accepted& before, const Entry& entry, const Scope& scope) {
  return Changes(before, entry, scope).item(valid_utf8(entry.id()));
}

}  // namespace pixoracle
