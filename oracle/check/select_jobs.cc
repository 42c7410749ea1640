#include "oracle/check/select_jobs.h"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <tuple>

#include <fmt/core.h>

#include "optimized/scale/request.h"
#include "optimized/targets.h"

namespace pixoracle {
namespace {

using Candidates = std::vector<const Subject*>;

// A name selects everything beneath it.
Candidates named(const std::vector<Subject>& subjects, std::string_view text) {
  Names names;
  const std::string root = lower_case(text.substr(0, text.find('/')));
  for (const Subject& subject : subjects) {
    const std::string_view name = subject.name;
    add_once(names, name.substr(0, name.find('/')));
    if (!name.starts_with(root + "/")) continue;
    add_once(names, name.substr(0, name.rfind('/')));
    add_once(names, name);
  }
  if (text.ends_with('/')) text.remove_suffix(1);
  const std::string name(names[find_name(text, names, "subject")]);
  Candidates found;
  for (const Subject& subject : subjects) {
    if (subject.name == name || subject.name.starts_with(name + "/")) found.push_back(&subject);
  }
  return found;
}

// Keeps the candidates whose `offer` is the wanted value; none is an error that lists the offers.
template <class Offer>
void narrow(Candidates& candidates, std::string_view name, std::string_view flag,
            const std::string& wanted, const Offer& offer) {
  std::vector<std::string> offers;
  std::erase_if(candidates, [&](const Subject* subject) {
    const std::optional<std::string> offered = offer(*subject);
    if (!offered || *offered == wanted) return false;
    add_once(offers, *offered);
    return true;
  });
  if (!candidates.empty()) return;
  const Names names(offers.begin(), offers.end());
  const std::string hint =
      flag == "--kernel" || flag == "--target" ? suggestion(wanted, names) : "";
  throw std::invalid_argument(fmt::format("{} has no kernel here for {} {}; it has {}{}", name,
                                          flag, wanted, join(names, ", "),
                                          hint.empty() ? "" : "; " + hint));
}

Candidates of_family(const std::vector<Subject>& subjects, const std::string& family,
                     const Selection& selection) {
  Candidates found;
  for (const Subject& subject : subjects) {
    if (subject.family == family) found.push_back(&subject);
  }
  if (!selection.kernel) return found;
  narrow(found, family, "--kernel", *selection.kernel, [&](const Subject& subject) {
    return subject.name.substr(std::min(family.size() + 1, subject.name.size()));
  });
  return found;
}

// A kernel that takes any value of an option still knows only those of its version, and its own.
template <class Enum>
std::optional<std::string> unless_known(const Subject& subject, Enum wanted,
                                        std::optional<Enum> own = {}) {
  if (info_of(wanted).since <= subject.version || wanted == own) return std::nullopt;
  return join(names_of<Enum>(subject.version), ", ");
}

void narrow_by_options(Candidates& candidates, std::string_view name, const Selection& selection) {
  using Offer = std::optional<std::string>;
  if (const auto op = selection.scale.empty() ? selection.op : "scale") {
    narrow(candidates, name, "--op", *op, [](const Subject& s) { return s.op_name(); });
  }
  for (const auto& [flag, wanted, side] :
       {std::tuple("--format", selection.format, &FormatPair::src),
        std::tuple("--dst-format", selection.dst_format, &FormatPair::dst)}) {
    if (!wanted) continue;
    narrow(candidates, name, flag, name_of(*wanted),
           [side = side, format = *wanted](const Subject& s) {
             return s.formats ? Offer(name_of(*s.formats.*side)) : unless_known(s, format);
           });
  }
  if (selection.opacity) {
    const Levels opacity = *selection.opacity;
    narrow(candidates, name, "--opacity", opacity.text(), [&](const Subject& s) {
      const Levels own = s.terms.opacity;
      if (opacity != kAllLevels && (!own.holds(opacity.first) || !own.holds(opacity.last)))
        return Offer(own.text());
      if (opacity == Levels{}) return Offer();
      if (s.takes_opacity() && (s.convention.blend() != nullptr || opacity.count() == 1))
        return Offer();
      return Offer(s.op_name() + (s.takes_opacity() ? " at one opacity" : " without an opacity"));
    });
  }
}

void narrow_by_convention(Candidates& candidates, std::string_view name,
                          const Selection& selection) {
  if (selection.scale.empty()) return;
  Scale wanted = chosen_scale(selection);
  wanted.antialias |= selection.scale.contains("antialias") && !selection.scale.contains("filter");
  for (const ScaleOption& option : scale_options()) {
    const auto flag = selection.scale.find(option.name);
    if (flag == selection.scale.end()) continue;
    // A filter's name alone selects it with any parameter.
    const bool by_name = flag->first == "filter" && flag->second.find(':') == std::string::npos;
    const auto text_of = [&](const Scale& how) {
      const std::string text = by_name ? name_of(how.filter) : option.write(how);
      return text.empty() ? "none" : text;
    };
    narrow(candidates, name, "--" + flag->first, text_of(wanted), [&](const Subject& subject) {
      const Scale& own = *subject.convention.scale();
      if (!subject.takes.contains(option.name)) return std::optional(text_of(own));
      const auto check = [&]<class Enum>(Enum Scale::*field) {
        return unless_known<Enum>(subject, wanted.*field, own.*field);
      };
      return flag->first == "filter"  ? check(&Scale::filter)
             : flag->first == "edge"  ? check(&Scale::edge)
             : flag->first == "align" ? check(&Scale::align)
             : flag->first == "alpha" ? check(&Scale::alpha)
             : flag->first == "blend" ? check(&Scale::blend)
                                      : std::nullopt;
    });
  }
}

std::string target_of(const Selection& selection) {
  const std::string target = lower_case(selection.target);
  return target == "avx3" ? "avx512" : target;  // Highway's name for it
}

void narrow_by_target(Candidates& candidates, std::string_view name, const std::string& target) {
  if (target == "best") {
    const Candidates all = candidates;
    std::erase_if(candidates, [&](const Subject* subject) {
      const auto same_name = [&](const Subject* other) { return other->name == subject->name; };
      return (*std::find_if(all.begin(), all.end(), same_name))->target != subject->target;
    });
  } else if (target != "all") {
    narrow(candidates, name, "--target", target, [](const Subject& s) { return s.target; });
  }
}

Params given_options(const Selection& selection) {
  Params given;
  if (selection.format) given.emplace_back("format", name_of(*selection.format));
  if (selection.dst_format) {
    given.emplace_back("dst_format", name_of(*selection.dst_format));
  }
  if (const auto opacity = selection.opacity) {
    given.emplace_back("opacity", opacity->text());
  }
  for (const ScaleOption& option : scale_options()) {
    const auto flag = selection.scale.find(option.name);
    if (flag == selection.scale.end()) continue;
    given.emplace_back(flag->first, flag->second);
    if (flag->second.empty()) given.back().second = true;
  }
  if (selection.from) given.emplace_back("from", selection.from->text());
  if (selection.size) given.emplace_back("size", selection.size->text());
  return given;
}

void require_one_layout(const Job& job) {
  const FormatInfo& src = info_of(job.formats.src);
  const FormatInfo& dst = info_of(job.formats.dst);
  const bool is_alike = src.bytes == dst.bytes && src.byte_of(0) == dst.byte_of(0) &&
                        (src.has_alpha() || !dst.has_alpha());
  if (job.how.blend() != nullptr && is_alike) return;
  throw std::invalid_argument(
      fmt::format("{} cannot work in place, since {}; drop that promise", job.subject->name,
                  job.how.blend() == nullptr
                      ? "it scales"
                      : fmt::format("{} and {} are laid out differently", src.name, dst.name)));
}

Job job_of(const Subject& subject, const Selection& selection) {
  const Blend* blend = subject.convention.blend();
  const bool sweeps_opacity = subject.convention.has(kMixesByOpacity);
  Job job{&subject, subject.convention,
          subject.formats ? *subject.formats
                          : chosen_formats(selection, blend != nullptr ? std::optional(blend->op)
                                                                       : std::nullopt),
          selection.opacity.value_or(sweeps_opacity ? kAllLevels : Levels{})};
  // A kernel that declares a range is swept over that, unless less is named.
  const Levels declared = subject.terms.opacity;
  if (declared != kAllLevels && selection.opacity.value_or(kAllLevels) == kAllLevels)
    job.opacity = declared;
  if (subject.terms.in_place) require_one_layout(job);
  job.given_flags = to_flags(given_options(selection));
  for (const FormatPair& pair : all_format_pairs(subject.formats ? 0 : subject.version)) {
    if (pair != job.formats && pair == FormatPair{selection.format.value_or(pair.src),
                                                  selection.dst_format.value_or(pair.dst)})
      job.other_formats.push_back(pair);
  }
  if (subject.takes_opacity() && !selection.opacity && !sweeps_opacity && declared == kAllLevels)
    job.open_options.insert("opacity");
  job.how.set_opacity(job.opacity.last);
  if (blend != nullptr) return job;

  ScaleFlags taken;
  for (const std::string& option : subject.takes) {
    if (selection.scale.contains(option)) {
      taken[option] = selection.scale.at(option);
    } else if (option != "opacity") {
      job.open_options.insert(option);
    }
  }
  job.has_open_parameter =
      subject.takes.contains("filter") &&
      (!taken.contains("filter") || taken["filter"].find(':') == std::string::npos);
  job.how = with_flags(*job.how.scale(), taken);
  optimized::check_options(*job.how.scale(), job.formats.dst);
  job.from = selection.from;
  job.size = selection.size;
  job.only_case = selection.only_case;
  return job;
}

// A scaler that takes any filter gets a job for each, unless one is named.
void add_jobs(std::vector<Job>& jobs, const Subject& subject, const Selection& selection) {
  if (subject.convention.blend() != nullptr || !subject.takes.contains("filter") ||
      selection.scale.contains("filter") || !selection.every_filter)
    return jobs.push_back(job_of(subject, selection));
  for (const Filter filter : values_of<Filter>(subject.version)) {
    Selection one = selection;
    one.scale["filter"] = name_of(filter);
    if (!selection.scale.contains("antialias")) jobs.push_back(job_of(subject, one));
    one.scale["antialias"];
    if (subject.takes.contains("antialias") && info_of(filter).can_antialias())
      jobs.push_back(job_of(subject, one));
  }
}

}  // namespace

Scope scope_of(const Selection& selection) {
  Scope scope{{}, selection.op.value_or(""), target_of(selection), given_options(selection),
              {}, selection.code_checksum};
  if (selection.same_as) scope.options.emplace_back("same_as", *selection.same_as);
  if (selection.only_case) scope.options.emplace_back("case", *selection.only_case);
  for (const std::string& name : selection.subjects)
    scope.subjects.push_back(lower_case(name.substr(0, name.find_last_not_of('/') + 1)));
  for (const std::string& family : selection.families) {
    if (selection.symbols.empty() || family.starts_with("expr/") || family.starts_with("exec/"))
      scope.subjects.push_back(selection.kernel ? family + "/" + *selection.kernel : family);
    for (const std::string& symbol : selection.symbols)
      scope.subjects.push_back(fmt::format("{}/{}", family, symbol));
  }
  for (const std::string_view name :
       selection.runs_elsewhere ? Names{} : optimized::lacked_targets())
    scope.lacked_targets.emplace_back(name);
  return scope;
}

std::vector<Job> select_jobs(const std::vector<Subject>& subjects, const Selection& selection) {
  std::vector<Job> jobs;
  std::set<const Subject*> taken;
  std::vector<std::pair<std::string, Candidates>> groups;
  for (const std::string& name : selection.subjects)
    groups.emplace_back(name, named(subjects, name));
  for (const std::string& family : selection.families)
    groups.emplace_back(family, of_family(subjects, family, selection));
  for (auto& [name, candidates] : groups) {
    narrow_by_options(candidates, name, selection);
    narrow_by_convention(candidates, name, selection);
    const std::string target = target_of(selection);
    const auto has_it = [&](const Subject* subject) { return subject->target == target; };
    const bool lacks_it =
        target != "all" && std::none_of(candidates.begin(), candidates.end(), has_it);
    narrow_by_target(candidates, name, selection.target_is_a_wish && lacks_it ? "best" : target);
    for (const Subject* subject : candidates) {
      if (taken.insert(subject).second) add_jobs(jobs, *subject, selection);
    }
  }
  return jobs;
}

}  // namespace pixoracle
