#include "oracle/hosting/user_subjects.h"

#include <algorithm>
#include <filesystem>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/hosting/call_text.h"
#include "oracle/hosting/code_checksum.h"
#include "oracle/hosting/code_files.h"
#include "oracle/hosting/cpus.h"
#include "oracle/hosting/declaration.h"
#include "oracle/hosting/glue.h"
#include "oracle/hosting/instrumented_copy.h"
#include "oracle/hosting/user_build.h"

namespace pixoracle {
namespace {

namespace fs = std::filesystem;

bool is_shared_library(const std::string& path) {
  return kind_of_code(path) == CodeKind::shared_library;
}

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw std::invalid_argument(otherwise);
}

std::string flag(const std::string& name, const std::optional<std::string>& value) {
  return value ? to_flags({{name, *value}}) : "";
}

// Whether it names a function of the C or C++ sources, beside files of assembly.
bool wraps_assembly(const UserCall& call, const Words& files) {
  std::string sources;
  std::string assembly;
  for (const std::string& file : files) {
    if (is_source(file)) sources += content_of(file);
    if (kind_of_code(file) == CodeKind::assembly || kind_of_code(file) == CodeKind::nasm)
      assembly += content_of(file);
  }
  const auto is_in_sources = [&](const std::string& name) {
    return declares_function(sources, name) && assembly.find(name) == std::string::npos;
  };
  if (assembly.empty()) return false;
  return call.is_symbol
             ? is_in_sources(call.text)
             : std::ranges::any_of(invocations_in(call.text), [&](const Invocation& one) {
                 return one.takes_images && is_in_sources(one.callee);
               });
}

class Loader {
 public:
  Loader(const UserCode& code, const Selection& selection, double timeout)
      : code_(code),
        selection_(selection),
        timeout_(timeout),
        terms_(terms_from(code.terms, true)) {
    if (code.cpu) cpu_ = choose_cpu(*code.cpu);
    Toolchain& toolchain = cpu_.toolchain;
    if (code.cc) toolchain.cc = toolchain.cxx = split_words(*code.cc, "--cc");
    toolchain.cflags = split_words(code.cflags.value_or(""), "--cflags");
    if (code.runner) toolchain.runner = split_words(*code.runner, "--runner");
    for (const auto& [key, value] : code.terms)
      terms_flags_ += value.empty() ? " " + flag_of(key) : flag(key, value);
    build_flags_ = flag("cc", code.cc) + flag("cflags", code.cflags) + flag("runner", code.runner);
  }

  std::vector<std::vector<Subject>> load() {
    for (const std::string& file : code_.files) {
      require(fs::is_regular_file(file),
              fmt::format("there is no file '{}'; check the path", file));
    }
    // A library's own symbols need no compiler, unless a header is to declare them.
    const bool links_libraries = !code_.calls.empty() || !code_.includes.empty();
    Words built = code_.files;
    if (!links_libraries) std::erase_if(built, is_shared_library);
    const bool builds = links_libraries || !built.empty();
    require_fitting_flags(builds);

    const std::size_t alphas = code_.alpha_expressions.size();
    for (std::size_t i = 0; i < code_.expressions.size(); ++i) {
      load_expression(
          code_.expressions[i],
          alphas == 0 ? std::nullopt : std::optional(code_.alpha_expressions[i % alphas]));
    }
    if (builds) load_sources(built);
    for (const std::string& file : code_.files) {
      if (!links_libraries && is_shared_library(file)) load_library(file);
    }
    for (const std::string& command : code_.programs) load_program(command);
    if (code_.linked.run != nullptr)
      add(linked_source(code_.linked, declaration("the kernel")), "kernel", {}, "");
    return std::move(families_);
  }

  [[nodiscard]] bool runs_elsewhere() const { return cpu_.toolchain.runner.has_value(); }

  // After load(). Of what was built, and so of its headers too, and of every file that was named.
  [[nodiscard]] std::uint32_t checksum() const {
    std::uint32_t sum = built_checksum_;
    for (const std::string& file : code_.files) sum = checksum_of_file(sum, file);
    for (const std::string& command : code_.programs) sum = checksum_of_command(sum, command);
    return sum;
  }

 private:
  void require_fitting_flags(bool builds) const {
    const std::size_t alphas = code_.alpha_expressions.size();
    require(alphas == 0 ||
                (!code_.expressions.empty() && (alphas == 1 || alphas == code_.expressions.size())),
            "--alpha-expr does not pair with --expr; give one for all, or one for each");
    require(code_.symbols.empty() || !code_.files.empty() || !code_.includes.empty(),
            "--symbol needs the file that holds the function; name it");
    require(code_.includes.empty() || !code_.symbols.empty() || !code_.calls.empty(),
            "--include declares the functions of --call or --symbol; give one of those");
    builds = builds || !code_.expressions.empty();
    require(build_flags_.empty() || builds,
            "--cc, --cflags and --runner are for code that is built; give a source, an object or "
            "--expr");
    require(!runs_elsewhere() || !code_.cpu || builds || !code_.programs.empty(),
            "--cpu is for code that is built; give a source, an object or --expr");
    require(terms_flags_.empty() || !code_.files.empty() || !code_.calls.empty() ||
                !code_.symbols.empty() || !code_.programs.empty() || code_.linked.run != nullptr,
            fmt::format("{} is for a function of your own; name its file",
                        code_.terms.empty() ? "" : flag_of(code_.terms.begin()->first)));
  }

  // The command line's options, as a table would declare them.
  [[nodiscard]] std::string declaration(std::string_view way) const {
    require(selection_.op.has_value(),
            fmt::format("{} needs --op or --ideal, to say what the code computes. An op can be "
                        "guessed only for one kernel, and with the --format, --mask and --solid "
                        "that it needs; choose from {}",
                        way, op_choices()));
    require(selection_.ideal == nullptr || selection_.op == kIdealName,
            "--ideal takes the place of --op; drop one of them");
    std::string line = selection_.ideal == nullptr ? "op=" + selection_.op.value_or("") : "";
    const auto add = [&](std::string_view key, const std::string& value) {
      line += fmt::format(" {}={}", key, shell_quoted(value));
    };
    if (selection_.target != "all" && selection_.target != "best") add("target", selection_.target);
    if (selection_.format) add("format", name_of(*selection_.format));
    if (selection_.dst_format) add("dst_format", name_of(*selection_.dst_format));
    if (selection_.opacity) add("takes", "opacity");
    for (const auto& [name, value] : blending_params(chosen_blending({}, selection_)))
      add(name, name == "solid" ? "yes" : value_text(value));
    for (const auto& [name, value] : selection_.scale)
      add(name, name == "antialias" ? "yes" : value);
    return line;
  }

  // These are valid C, and hardly ever what was meant.
  static void note_traps_in(const std::string& formula) {
    const auto note = [](const char* text) {
      fmt::print(stderr, "pixoracle: note: in a formula, {}\n", text);
    };
    if (formula.find("//") != std::string::npos)
      note("// starts a comment; / is the division of whole numbers");
    // For each open bracket, whether it holds a function's arguments.
    std::vector<bool> is_call{false};
    for (char last = ' '; const char letter : formula) {
      if (letter == '(') is_call.push_back(std::isalnum(static_cast<unsigned char>(last)) != 0);
      if (letter == ')' && is_call.size() > 1) is_call.pop_back();
      if (letter == ',' && !is_call.back())
        return note("a comma drops what is before it; write a decimal with a point");
      if (letter != ' ') last = letter;
    }
  }

  void load_expression(const std::string& colour, const std::optional<std::string>& alpha) {
    // Where only alpha is stored, one formula can only be meant for that.
    const bool is_for_alpha = !alpha && !info_of(chosen_formats(selection_, {}).dst).has_colour();
    const std::string line =
        declaration("--expr") + (alpha || is_for_alpha ? "" : " alpha_result=no");
    require(selection_.op != "scale",
            "--expr is for blends; for a scaler, give a function with --symbol");
    for (const std::string& formula : {colour, alpha.value_or("")}) note_traps_in(formula);
    add(build_formula(expression_glue(colour, is_for_alpha ? colour : alpha, line), cpu_.toolchain),
        "expr/" + colour + (alpha ? "; " + *alpha : ""), {},
        flag("expr", colour) + flag("alpha_expr", alpha) + flag("cpu", code_.cpu) + build_flags_);
    for (Subject& subject : families_.back()) subject.is_formula = true;
  }

  // All are linked together.
  void load_sources(const Words& files) {
    BuildRequest request{files, {}, {}, "", code_.measures_coverage};
    std::string flags = flag("cpu", code_.cpu) + build_flags_;
    for (const std::string& header : code_.includes) {
      const bool in_brackets = header.starts_with('<') && header.ends_with('>');
      request.includes.push_back(in_brackets ? header.substr(1, header.size() - 2) : header);
      flags += flag("include", header);
    }
    for (const std::string& text : code_.symbols + code_.calls) {
      const bool is_symbol = contains(code_.symbols, text);
      require(!is_symbol || is_function_name(text),
              fmt::format("--symbol is '{}'; give the name of a function, or use --call", text));
      if (std::ranges::count(request.calls, text, &UserCall::text) == 0)
        request.calls.push_back({text, is_symbol});
    }
    if (!request.calls.empty())
      request.declaration = declaration(code_.calls.empty() ? "--symbol" : "--call");
    const BuiltCode built = build_user_code(request, cpu_.toolchain);
    const std::string family = (files + request.includes + Words{"call"}).front();
    add(built.source, family, files, flags, request.calls);
    for (auto call = request.calls.begin(); Subject & subject : families_.back()) {
      if (call != request.calls.end() && wraps_assembly(*call++, files) && subject.abi_note.empty())
        subject.abi_note =
            "the calls from this function into assembly were not tested; check those functions too";
    }
    if (!built.instrumented) return;
    if (built.instrumented->library.empty()) return lacks_coverage(built.instrumented->shortfall);
    for (int kernel = 0; Subject & subject : families_.back())
      subject.instrumented = std::make_shared<InstrumentedCopy>(built.instrumented, kernel++);
  }

  void load_program(const std::string& command) {
    require(!terms_.in_place && !terms_.bottom_up && terms_.row_slack == 0,
            "a program of --exec lays out its own images; drop --in-place, --bottom-up and "
            "--row-slack");
    add(program_source({"/bin/sh", "-c", command}, selection_.op ? declaration("--exec") : ""),
        "exec/" + command, {}, flag("exec", command) + flag("cpu", code_.cpu));
    lacks_coverage("it is a program");
    for (Subject& subject : families_.back()) {
      if (code_.cpu) subject.cpu = cpu_.name;
      require(!subject.terms.in_place && !subject.terms.bottom_up,
              "a program of --exec lays out its own images, so in_place and bottom_up cannot be "
              "tested; drop them");
    }
  }

  void load_library(const std::string& file) {
    const std::string path = fs::absolute(file).string();
    if (code_.symbols.empty()) {
      add(library_source(path), file, {file}, "");
      lacks_coverage("it is a built library");
    }
    for (const std::string& symbol : code_.symbols) {
      add(symbol_source(path, symbol, declaration("--symbol")), file, {file}, "", {{symbol, true}});
      lacks_coverage("it is a built library");
    }
  }

  void lacks_coverage(const std::string& why) {
    for (Subject& subject : families_.back()) subject.why_no_coverage = why;
  }

  // Without `calls`, the source names its kernels itself.
  void add(const HostSource& source, const std::string& family, const Words& words,
           const std::string& flags, const std::vector<UserCall>& calls = {}) {
    built_checksum_ = 31 * built_checksum_ + source.checksum;
    families_.push_back(subjects_of(source, family, timeout_));
    for (auto call = calls.begin(); Subject & subject : families_.back()) {
      const char* name_flag = calls.empty() ? "kernel" : call->is_symbol ? "symbol" : "call";
      if (!calls.empty()) subject.name = family + "/" + (call++)->text;
      if (!cpu_.target.empty() && subject.target != selection_.target)
        subject.target =
            subject.target == "native" ? cpu_.target : subject.target + "-" + cpu_.target;
      subject.words = words;
      subject.family = family;
      subject.flags = flags;
      // A formula's loop is ours, and needs nothing.
      if (!family.starts_with("expr/")) {
        subject.terms = subject.terms.with(terms_);
        subject.reconnect(subject);
        subject.flags += terms_flags_;
      }
      if (subject.name != family)
        subject.flags += flag(name_flag, subject.name.substr(family.size() + 1));
    }
  }

  const UserCode& code_;
  const Selection& selection_;
  double timeout_;
  Terms terms_;
  CpuChoice cpu_;
  std::string build_flags_;
  std::string terms_flags_;
  std::uint32_t built_checksum_ = 0;
  std::vector<std::vector<Subject>> families_;
};

}  // namespace

std::vector<std::vector<Subject>> user_subjects(const UserCode& code, Selection& selection,
                                                double timeout) {
  Loader loader(code, selection, timeout);
  std::vector<std::vector<Subject>> families = loader.load();
  selection.code_checksum = loader.checksum();
  selection.runs_elsewhere = loader.runs_elsewhere();
  return families;
}

}  // namespace pixoracle
