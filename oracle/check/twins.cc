#include "oracle/check/twins.h"

#include <fmt/format.h>

#include "oracle/hosting/call_text.h"
#include "oracle/hosting/code_files.h"
#include "oracle/hosting/compiler.h"
#include "oracle/hosting/libraries.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

bool is_formula(const std::string& text) {
  return !is_function_name(text) && std::ranges::any_of(kInputs, [&](const InputInfo& input) {
    return mentions(text, input.name);
  });
}

// The function that a call gives the images to. Nothing if there are several.
std::optional<Invocation> kernel_in(const std::string& call) {
  std::vector<Invocation> found = invocations_in(call);
  if (std::ranges::any_of(found, &Invocation::takes_images))
    std::erase_if(found, [](const Invocation& one) { return !one.takes_images; });
  if (found.empty() ||
      std::ranges::count(found, found[0].callee, &Invocation::callee) != std::ssize(found))
    return std::nullopt;
  return found[0];
}

// In a source, or among the symbols of what was built from one.
bool has_function(const std::string& file, const std::string& name) {
  const std::string bytes = content_of(file);
  if (is_source(file) || is_header(file)) return declares_function(bytes, name);
  return bytes.find('\0' + name + '\0') != std::string::npos ||
         bytes.find('\n' + name + ':') != std::string::npos;
}

// The same call, of another function. Any declaration in it is renamed too.
std::string with_callee(std::string call, const std::string& name) {
  const std::optional<Invocation> kernel = kernel_in(call);
  if (!kernel)
    throw std::invalid_argument(fmt::format(
        "--same-as {} cannot take the place of just one function in '{}'; write its call out", name,
        call));
  const std::string& old = kernel->callee;
  for (std::size_t at = 0; (at = call.find(old, at)) != std::string::npos;) {
    const bool is_whole = (at == 0 || !is_function_name(call.substr(at - 1, 1))) &&
                          !is_function_name(call.substr(at + old.size(), 1));
    if (is_whole) call.replace(at, old.size(), name);
    at += is_whole ? name.size() : old.size();
  }
  return call;
}

class TwinFinder {
 public:
  TwinFinder(const std::string& name, const std::vector<Subject>& subjects, const UserCode& code,
             Selection& selection, double timeout)
      : name_(name), subjects_(subjects), code_(code), selection_(selection), timeout_(timeout) {}

  void find(const std::vector<Job>& jobs) {
    UserCode own = code_;
    own.symbols = own.calls = own.expressions = own.alpha_expressions = own.programs = {};
    own.linked = code_.linked_twin;
    if (own.linked.run != nullptr) return load(own);
    // The user's own function may have the name of one of our subjects, such as `reference`.
    const bool is_own =
        !(code_.symbols.empty() && code_.calls.empty()) &&
        std::ranges::any_of(code_.files + code_.includes,
                            [&](const std::string& file) { return has_function(file, name_); });
    if (take_named(jobs) || (!is_own && take_installed())) return;
    if (mentions(name_, "dst")) {
      own.calls = {name_};
    } else if (is_code_file(name_)) {
      own.files = {name_};
      own.symbols = code_.symbols;
      own.calls = code_.calls;
      keeps_kernel_names = true;
    } else if (is_formula(name_)) {
      own = {.expressions = {name_},
             .cpu = code_.cpu,
             .cc = code_.cc,
             .cflags = code_.cflags,
             .runner = code_.runner};
      if (code_.twin_alpha) own.alpha_expressions = {*code_.twin_alpha};
      load(own);
      if (mentions(name_, "k")) found.front().takes.insert("opacity");
      return;
    } else if (is_function_name(name_) && code_.symbols.empty() && !code_.calls.empty()) {
      own.calls = {with_callee(code_.calls.front(), name_)};
    } else if (is_function_name(name_) && !code_.symbols.empty()) {
      own.symbols = {name_};
    } else {
      refuse(jobs);
    }
    load(own);
  }

  std::vector<Subject> found;
  bool is_target = false;
  bool keeps_kernel_names = false;  // so that each kernel's twin is the one of its own name

 private:
  bool take(const auto& is_named) {
    std::ranges::copy_if(subjects_, std::back_inserter(found), is_named);
    return !found.empty();
  }

  bool take_named(const std::vector<Job>& jobs) {
    const auto is_own_kernel = [&](const Subject& subject) {
      if (subject.family.empty()) return false;
      const std::string own =
          subject.name.substr(std::min(subject.family.size() + 1, subject.name.size()));
      const std::optional<Invocation> kernel =
          contains(code_.calls, own) ? kernel_in(own) : std::nullopt;
      return subject.name == name_ || own == name_ || subject.name == "expr/" + name_ ||
             (kernel && kernel->callee == name_);
    };
    if (take(is_own_kernel)) return true;
    keeps_kernel_names =
        take([&](const Subject& subject) { return !name_.empty() && subject.family == name_; });
    if (keeps_kernel_names) return true;
    const auto is_on_target = [&](const Subject& subject) {
      return subject.target == lower_case(name_) && std::ranges::any_of(jobs, [&](const Job& job) {
               return job.subject->name == subject.name ||
                      (!subject.family.empty() && job.subject->family == subject.family);
             });
    };
    return is_target = keeps_kernel_names = take(is_on_target);
  }

  bool take_installed() {
    const std::string name = lower_case(name_);
    const auto is_beneath = [&](const Subject& subject) {
      return subject.family.empty() &&
             (subject.name == name || subject.name.starts_with(name + "/"));
    };
    if (take(is_beneath)) return true;
    const auto* library = std::ranges::find(kLibraries, split(name, '/')[0], &Library::name);
    if (library != kLibraries.end())
      std::ranges::copy_if(library_subjects(*library, timeout_), std::back_inserter(found),
                           is_beneath);
    return !found.empty();
  }

  void load(const UserCode& code) {
    Selection own = selection_;
    for (const std::vector<Subject>& family : user_subjects(code, own, timeout_))
      found.insert(found.end(), family.begin(), family.end());
    selection_.code_checksum = 31 * selection_.code_checksum + own.code_checksum;
  }

  [[noreturn]] void refuse(const std::vector<Job>& jobs) const {
    Names names;
    for (const Subject& subject : subjects_) {
      if (std::ranges::none_of(jobs, [&](const Job& job) {
            return subject.family.empty() ? job.subject->name == subject.name
                                          : job.subject->family == subject.family;
          }))
        continue;
      add_once(names, std::string_view(subject.target));
      if (!subject.family.empty() && subject.name != subject.family)
        add_once(names, std::string_view(subject.name).substr(subject.family.size() + 1));
    }
    throw std::invalid_argument(
        fmt::format("--same-as '{}' names nothing here; give a kernel or a target ({}), a subject, "
                    "a file, or a call or formula written out",
                    name_, join(names, ", ")));
  }

  const std::string& name_;
  const std::vector<Subject>& subjects_;
  const UserCode& code_;
  Selection& selection_;
  double timeout_;
};

bool can_stand_beside(const Subject& twin, const Job& job) {
  if (twin.op_name() != job.subject->op_name() || twin.formats.value_or(job.formats) != job.formats)
    return false;
  if (job.opacity != Levels{} && !twin.takes_opacity()) return false;
  if (!twin.terms.opacity.holds(job.opacity.first) || !twin.terms.opacity.holds(job.opacity.last))
    return false;
  if (const Blending* wanted = job.how.blend()) {
    const Blending& own = *twin.convention.blend();
    return (own.mask == wanted->mask || twin.takes.contains("mask")) &&
           (own.fade == wanted->fade || twin.takes.contains("fade")) &&
           (own.is_solid == wanted->is_solid || twin.takes.contains("solid"));
  }
  const Scale* how = job.how.scale();
  return std::ranges::all_of(scale_options(), [&](const ScaleOption& option) {
    return twin.takes.contains(option.name) ||
           option.write(*how) == option.write(*twin.convention.scale());
  });
}

const Subject& twin_of(const Job& job, const TwinFinder& finder, const std::string& name) {
  std::vector<const Subject*> fitting;
  for (const Subject& twin : finder.found) {
    if (can_stand_beside(twin, job)) fitting.push_back(&twin);
  }
  const auto prefer = [&](const auto& is_better) {
    if (std::ranges::any_of(fitting, is_better)) std::erase_if(fitting, std::not_fn(is_better));
  };
  const Subject& own = *job.subject;
  prefer([&](const Subject* twin) { return finder.is_target && twin->family == own.family; });
  prefer([&](const Subject* twin) {
    return finder.keeps_kernel_names &&
           twin->name.substr(twin->family.size()) == own.name.substr(own.family.size());
  });
  // Its bytes are those of the rational one, which is far slower.
  prefer([](const Subject* twin) { return twin->name == "reference/double"; });
  prefer([&](const Subject* twin) { return twin->target == own.target; });
  if (fitting.empty()) {
    throw std::invalid_argument(
        fmt::format("--same-as '{}' has no kernel for {} as {}{}; select what both compute, with "
                    "--op, --format or --kernel",
                    name, own.name, job.how.name(), to_flags(job.params())));
  }
  if (fitting.front()->name != fitting.back()->name) {
    throw std::invalid_argument(
        fmt::format("--same-as '{}' has several kernels for {}; name one, such as {}", name,
                    own.name, shell_quoted(fitting.front()->name)));
  }
  return *fitting.front();
}

// Only what both take can be compared.
void pair_up(Job& job, Subject& kernel, const Subject& twin) {
  // Each is placed on its own terms, so only the twin's widths bind the kernel.
  kernel.terms = kernel.terms.with(
      {.width_multiple = twin.terms.width_multiple, .min_width = twin.terms.min_width});
  kernel.writes_alpha = kernel.writes_alpha && twin.writes_alpha;
  kernel.is_formula = kernel.is_formula && twin.is_formula;
  if (kernel.cpu.empty()) kernel.cpu = twin.cpu;
  kernel.is_external = kernel.is_external || twin.is_external;
  std::erase_if(job.other_formats, [&](const FormatPair& formats) {
    return twin.formats || formats.since() > twin.version;
  });
  std::erase_if(job.open_options, [&](const std::string& option) {
    return option == "opacity" ? !twin.takes_opacity() || twin.terms.opacity != kAllLevels
                               : !twin.takes.contains(option);
  });
  job.has_open_parameter = job.has_open_parameter && twin.takes.contains("filter");
  job.subject = &kernel;
  job.twin = &twin;
}

}  // namespace

std::list<Subject> pair_with_twins(std::vector<Job>& jobs, const std::string& name,
                                   const std::vector<Subject>& subjects, const UserCode& code,
                                   Selection& selection, double timeout) {
  TwinFinder finder(name, subjects, code, selection, timeout);
  finder.find(jobs);
  std::erase_if(jobs, [&](const Job& job) {
    return code.linked_twin.run == nullptr &&
           std::ranges::any_of(finder.found, [&](const Subject& twin) {
             return twin.name == job.subject->name && twin.target == job.subject->target;
           });
  });
  if (jobs.empty()) {
    throw std::invalid_argument(
        fmt::format("--same-as '{}' is the only kernel of this run; name another beside it", name));
  }
  std::list<Subject> paired;
  for (Job& job : jobs) {
    const Subject& twin = paired.emplace_back(twin_of(job, finder, name));
    pair_up(job, paired.emplace_back(*job.subject), twin);
    job.same_as = name;
    job.given_flags += to_flags({{"same_as", name}});
    if (code.twin_alpha && twin.is_formula && !contains(code.alpha_expressions, *code.twin_alpha))
      job.given_flags += to_flags({{"alpha_expr", *code.twin_alpha}});
  }
  return paired;
}

}  // namespace pixoracle
