#include "oracle/check/select_jobs.h"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <tuple>

#include <fmt/format.h>

#include "optimized/scale/request.h"
#include "optimized/targets.h"
#include "oracle/subjects/built_in.h"
#include "oracle/subjects/fixed_step.h"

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
  constexpr std::size_t kMostNamed = 24;
  Names names(offers.begin(), offers.end());
  if (names.size() > kMostNamed) {
    names.resize(kMostNamed / 2);
    names.emplace_back("and more");
  }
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

std::vector<std::pair<std::string, std::string>> named_blend_options(const Selection& selection) {
  std::vector<std::pair<std::string, std::string>> named;
  if (selection.mask) named.emplace_back("mask", name_of(*selection.mask));
  if (selection.fade) named.emplace_back("fade", name_of(*selection.fade));
  if (selection.solid) named.emplace_back("solid", *selection.solid ? "yes" : "no");
  return named;
}

void narrow_by_options(Candidates& candidates, std::string_view name, const Selection& selection) {
  using Offer = std::optional<std::string>;
  // An ideal can stand in for the one op that the candidates have.
  const bool has_one_op = std::ranges::all_of(candidates, [&](const Subject* subject) {
    return subject->convention.blend() != nullptr && subject->op_name() == candidates[0]->op_name();
  });
  if (const auto op = selection.scale.empty() ? selection.op : "scale";
      op && !(op == kIdealName && has_one_op))
    narrow(candidates, name, "--op", *op, [](const Subject& s) { return s.op_name(); });
  for (const auto& [key, wanted] : named_blend_options(selection)) {
    narrow(candidates, name, "--" + key, wanted, [&, key = key](const Subject& s) {
      if (s.takes.contains(key)) return Offer();
      const Blending own = s.convention.blend() != nullptr ? *s.convention.blend() : Blending{};
      return Offer(key == "mask"   ? name_of(own.mask)
                   : key == "fade" ? name_of(own.fade)
                   : own.is_solid  ? "yes"
                                   : "no");
    });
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
    const bool by_name = flag->first == "filter" && names_a_family(flag->second);
    const auto text_of = [&](const Scale& how) {
      const std::string text = by_name ? name_of(how.filter) : option.write(how);
      return flag->first == "light" ? name_of(how.light) : text.empty() ? "none" : text;
    };
    narrow(candidates, name, flag_of(flag->first), text_of(wanted), [&](const Subject& subject) {
      const Scale& own = *subject.convention.scale();
      if (!subject.takes.contains(option.name)) return std::optional(text_of(own));
      const auto check = [&]<class Enum>(Enum Scale::*field) {
        return unless_known<Enum>(subject, wanted.*field, own.*field);
      };
      if (flag->first == "enlarge_filter")
        return unless_known<Filter>(subject, when_enlarging(wanted).filter,
                                    when_enlarging(own).filter);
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
  if (selection.mask == Mask::none) given.emplace_back("mask", "none");
  if (selection.fade == Fade::source) given.emplace_back("fade", "source");
  std::ranges::copy(blending_params(chosen_blending({}, selection)), std::back_inserter(given));
  if (selection.is_brief) given.emplace_back("brief", true);
  if (selection.from) given.emplace_back("from", selection.from->text());
  if (selection.size) given.emplace_back("size", selection.size->text());
  return given;
}

void require_one_layout(const Job& job) {
  const FormatInfo& src = info_of(job.formats.src);
  const FormatInfo& dst = info_of(job.formats.dst);
  const bool is_alike = src.bytes == dst.bytes && src.bits_of(1) == dst.bits_of(1) &&
                        src.bits_of(2) == dst.bits_of(2) && (src.has_alpha() || !dst.has_alpha());
  if (job.how.blend() != nullptr && !job.how.is_solid() && is_alike) return;
  throw std::invalid_argument(
      fmt::format("{} cannot work in place, since {}; drop that promise", job.subject->name,
                  job.how.blend() == nullptr ? "it scales"
                  : job.how.is_solid()
                      ? "its source is one pixel"
                      : fmt::format("{} and {} are laid out differently", src.name, dst.name)));
}

// Of the pairs of newer formats, only those with the job's other format, or with themselves.
std::vector<FormatPair> other_formats_of(const Job& job, const Selection& selection) {
  const Subject& subject = *job.subject;
  const Blending* blend = job.how.blend();
  std::vector<FormatPair> pairs =
      all_format_pairs(subject.formats    ? 0
                       : blend != nullptr ? subject.version
                                          : std::min(subject.version, 1));
  std::erase_if(pairs, [&](const FormatPair& pair) {
    const bool is_near = pair.since() == 1 || pair.src == job.formats.src ||
                         pair.dst == job.formats.dst || pair.src == pair.dst;
    // An ideal is written in levels, and so means something else at another depth.
    const bool has_other_levels = tops_of(info_of(pair.src)) != tops_of(info_of(job.formats.src)) ||
                                  tops_of(info_of(pair.dst)) != tops_of(info_of(job.formats.dst));
    return pair == job.formats || !is_near ||
           (blend != nullptr && blend->ideal != nullptr && has_other_levels) ||
           pair != FormatPair{selection.format.value_or(pair.src),
                              selection.dst_format.value_or(pair.dst)} ||
           (blend != nullptr && !blend->why_undefined(pair).empty());
  });
  return pairs;
}

Job job_of(const Subject& subject, const Selection& selection) {
  const Blending* blend = subject.convention.blend();
  const Operation how = blend != nullptr ? chosen_blending(*blend, selection) : subject.convention;
  const bool sweeps_opacity = how.needs_opacity();
  Job job{&subject, how,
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
  job.other_formats = other_formats_of(job, selection);
  if (subject.takes_opacity() && !selection.opacity && !sweeps_opacity && declared == kAllLevels)
    job.open_options.insert("opacity");
  job.how.set_opacity(job.opacity.last);
  job.is_brief = selection.is_brief;
  if (blend != nullptr) {
    require_defined(job.domain());
    return job;
  }

  ScaleFlags taken;
  for (const std::string& option : subject.takes) {
    if (selection.scale.contains(option)) {
      taken[option] = selection.scale.at(option);
    } else if (option != "opacity" && option != kFixedStep &&
               !(job.formats.is_narrow() &&
                 (option == "blend" || option == "checker" || option == "enlarge_filter"))) {
      job.open_options.insert(option);
    }
  }
  job.has_open_parameter = subject.takes.contains("filter") &&
                           (!taken.contains("filter") || names_a_family(taken["filter"]));
  job.how = with_flags(*job.how.scale(), taken);
  optimized::check_options(*job.how.scale(), job.formats);
  if (job.how.scale()->light == Light::linear) {
    job.open_options.erase("blend");
    job.open_options.erase("checker");
  }
  job.from = selection.from;
  job.size = selection.size;
  job.only_case = selection.only_case;
  return job;
}

// A user's blend gets a job for each mask, fade and source that it takes, unless one is named.
std::vector<Selection> blend_variants(const Subject& subject, const Selection& selection) {
  std::vector<Selection> all{selection};
  const auto vary = [&]<class Value>(const char* key, std::optional<Value> Selection::*field,
                                     const std::vector<Value>& values) {
    if (subject.family.empty() || !subject.takes.contains(key) || selection.*field) return;
    for (const Selection& one : std::exchange(all, {})) {
      for (const Value value : values) (all.emplace_back(one).*field) = value;
    }
  };
  vary("mask", &Selection::mask, values_of<Mask>());
  vary("fade", &Selection::fade, values_of<Fade>());
  vary("solid", &Selection::solid, std::vector{false, true});
  return all;
}

// Where many ops are selected, the newer ones would take far longer than all the rest.
std::vector<Selection> sampled_variants(const Subject& subject, Selection selection) {
  const Blending& own = *subject.convention.blend();
  const bool is_plain = named_blend_options(selection).empty() && !selection.format &&
                        !selection.dst_format && !selection.opacity;
  const bool is_newer =
      subject.formats
          ? own.info().since > 1
          : chosen_blending(own, selection).since(chosen_formats(selection, own.op)) > 1;
  selection.is_brief = selection.is_brief || is_newer;
  std::vector<Selection> all{selection};
  for (const BlendDomain& other :
       is_plain && !subject.formats ? sampled_combinations() : std::vector<BlendDomain>{}) {
    if (other.how.op != own.op) continue;
    Selection& one = all.emplace_back(selection);
    one.is_brief = true;
    one.format = other.formats.src;
    one.dst_format = other.formats.dst;
    one.mask = other.how.mask;
    one.fade = other.how.fade;
    one.solid = other.how.is_solid;
  }
  return all;
}

// A scaler that takes any filter gets a job for each, unless one is named. Among many ops, the
// newer filters are only sampled.
std::vector<Selection> scale_variants(const Subject& subject, Selection selection, bool samples) {
  if (!subject.takes.contains("filter") || selection.scale.contains("filter")) return {selection};
  if (!subject.formats && chosen_formats(selection, std::nullopt).is_narrow()) {
    selection.scale["filter"] = name_of(Filter::nearest);
    return {selection};
  }
  if (!selection.every_filter) return {selection};
  std::vector<Selection> all;
  for (const Filter filter : values_of<Filter>(subject.version)) {
    Selection one = selection;
    one.scale["filter"] = name_of(filter);
    const bool is_sampled = samples && info_of(filter).since > 1;
    one.is_brief = one.is_brief || is_sampled;
    if (!selection.scale.contains("antialias")) all.push_back(one);
    if (is_sampled) continue;
    one.scale["antialias"];
    if (subject.takes.contains("antialias") && info_of(filter).can_antialias()) all.push_back(one);
  }
  return all;
}

// What has no formula is left out, unless nothing else is left.
void add_jobs(std::vector<Job>& jobs, const Candidates& candidates, const Selection& selection) {
  const bool samples =
      selection.samples_newer_ops && std::ranges::any_of(candidates, [&](const Subject* subject) {
        return subject->family.empty() && subject->op_name() != candidates[0]->op_name();
      });
  const std::size_t before = jobs.size();
  std::string refusal;
  for (const Subject* subject : candidates) {
    const bool is_blend = subject->convention.blend() != nullptr;
    const std::vector<Selection> variants = !is_blend ? scale_variants(*subject, selection, samples)
                                            : samples ? sampled_variants(*subject, selection)
                                                      : blend_variants(*subject, selection);
    const std::size_t own_start = jobs.size();
    for (const Selection& variant : variants) {
      try {
        jobs.push_back(job_of(*subject, variant));
      } catch (const std::invalid_argument& error) {
        if (refusal.empty()) refusal = error.what();
      }
    }
    // None of a user's own kernels is passed over in silence.
    if (jobs.size() == own_start && !refusal.empty() && !subject->family.empty())
      throw std::invalid_argument(refusal);
  }
  if (jobs.size() == before && !refusal.empty()) throw std::invalid_argument(refusal);
}

// `--op` means its usual form. A library's kernels for newer formats are selected by naming those.
void prefer_older_formats(Candidates& candidates) {
  const auto is_newer = [](const Subject* subject) {
    return subject->family.empty() && subject->formats && subject->formats->since() > 1;
  };
  if (!std::ranges::all_of(candidates, is_newer)) std::erase_if(candidates, is_newer);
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
    if (selection.op) prefer_older_formats(candidates);
    std::erase_if(candidates,
                  [&](const Subject* subject) { return !taken.insert(subject).second; });
    add_jobs(jobs, candidates, selection);
  }
  return jobs;
}

}  // namespace pixoracle
