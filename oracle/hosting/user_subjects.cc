#include "oracle/hosting/user_subjects.h"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <future>
#include <stdexcept>

#include <fmt/core.h>

#include "oracle/hosting/code_checksum.h"
#include "oracle/hosting/compiler.h"
#include "oracle/hosting/declaration.h"
#include "oracle/hosting/glue.h"
#include "oracle/hosting/instrumented_copy.h"

namespace pixoracle {
namespace {

namespace fs = std::filesystem;

bool is_shared_library(const std::string& path) {
  return path.ends_with(".so") ||
         fs::path(path).filename().string().find(".so.") != std::string::npos;
}

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw std::invalid_argument(otherwise);
}

std::string flag(const std::string& name, const std::optional<std::string>& value) {
  return value ? to_flags({{name, *value}}) : "";
}

class Loader {
 public:
  Loader(const UserCode& code, const Selection& selection, double timeout)
      : code_(code), selection_(selection), timeout_(timeout) {
    toolchain_.cc = split_words(code.cc.value_or(""), "--cc");
    toolchain_.cflags = split_words(code.cflags.value_or(""), "--cflags");
    if (code.runner) toolchain_.runner = split_words(*code.runner, "--runner");
    needs_flags_ = flag("address_multiple", code.address_multiple) +
                   flag("width_multiple", code.width_multiple);
    build_flags_ = flag("cc", code.cc) + flag("cflags", code.cflags) + flag("runner", code.runner);
  }

  std::vector<std::vector<Subject>> load() {
    Words sources;
    for (const std::string& file : code_.files) {
      require(fs::is_regular_file(file),
              fmt::format("there is no file '{}'; check the path", file));
      if (!is_shared_library(file)) sources.push_back(file);
    }
    const std::size_t alphas = code_.alpha_expressions.size();
    require(alphas == 0 ||
                (!code_.expressions.empty() && (alphas == 1 || alphas == code_.expressions.size())),
            "--alpha-expr does not pair with --expr; give one for all, or one for each");
    require(code_.symbols.empty() || !code_.files.empty(),
            "--symbol needs the file that holds the function; name it");
    require(build_flags_.empty() || !sources.empty() || !code_.expressions.empty(),
            "--cc, --cflags and --runner are for code that is built; give a source, an object or "
            "--expr");
    require(needs_flags_.empty() || !code_.symbols.empty() || code_.linked.run != nullptr,
            "--address-multiple and --width-multiple go with --symbol; a table declares its own");

    for (std::size_t i = 0; i < code_.expressions.size(); ++i) {
      load_expression(
          code_.expressions[i],
          alphas == 0 ? std::nullopt : std::optional(code_.alpha_expressions[i % alphas]));
    }
    if (!sources.empty()) load_sources(sources);
    for (const std::string& file : code_.files) {
      if (is_shared_library(file)) load_library(file);
    }
    for (const std::string& command : code_.programs) {
      add(program_source({"/bin/sh", "-c", command}, selection_.op ? declaration("--exec") : ""),
          "exec/" + command, {}, flag("exec", command));
      lacks_coverage("it is a program");
    }
    if (code_.linked.run != nullptr)
      add(linked_source(code_.linked, declaration("the kernel")), "kernel", {}, "");
    return std::move(families_);
  }

  // After load(). Of what was built, and so of its headers too, and of every file that was named.
  [[nodiscard]] std::uint32_t checksum() const {
    std::uint32_t sum = built_checksum_;
    for (const std::string& file : code_.files) sum = checksum_of_file(sum, file);
    for (const std::string& command : code_.programs) sum = checksum_of_command(sum, command);
    return sum;
  }

 private:
  // The command line's options, as a table would declare them.
  [[nodiscard]] std::string declaration(std::string_view way) const {
    require(selection_.op.has_value(),
            fmt::format("{} needs --op, to say what the code computes; choose from {}", way,
                        join(op_names(), ", ")));
    std::string line = "op=" + selection_.op.value_or("");
    const auto add = [&](std::string_view key, const std::string& value) {
      line += fmt::format(" {}={}", key, shell_quoted(value));
    };
    if (selection_.target != "all" && selection_.target != "best") add("target", selection_.target);
    if (selection_.format) add("format", name_of(*selection_.format));
    if (selection_.dst_format) add("dst_format", name_of(*selection_.dst_format));
    if (selection_.opacity) add("takes", "opacity");
    if (code_.address_multiple) add("address_multiple", *code_.address_multiple);
    if (code_.width_multiple) add("width_multiple", *code_.width_multiple);
    for (const auto& [name, value] : selection_.scale)
      add(name, name == "antialias" ? "yes" : value);
    return line;
  }

  void load_expression(const std::string& colour, const std::optional<std::string>& alpha) {
    const std::string line = declaration("--expr") + (alpha ? "" : " alpha_result=no");
    require(selection_.op != "scale",
            "--expr is for blends; for a scaler, give a function with --symbol");
    const FormatPair formats = declared_subject(line).formats.value_or(FormatPair{});
    const Build build{
        {}, expression_glue(colour, alpha, formats, line), false, {"-fwrapv", "-ffp-contract=off"}};
    add(compile(build, toolchain_), "expr/" + colour + (alpha ? "; " + *alpha : ""), {},
        flag("expr", colour) + flag("alpha_expr", alpha) + build_flags_);
    for (Subject& subject : families_.back()) subject.is_formula = true;
  }

  // All sources and objects are linked together.
  void load_sources(const Words& sources) {
    Build build{sources, ""};
    if (!code_.symbols.empty()) {
      for (const std::string& symbol : code_.symbols) {
        const auto fits = [](char letter) {
          return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' ||
                 letter == ':';
        };
        require(!symbol.empty() && std::all_of(symbol.begin(), symbol.end(), fits),
                fmt::format("--symbol is '{}'; give the name of a function", symbol));
      }
      const std::string line = declaration("--symbol");
      const Subject declared = declared_subject(line);
      // Compiled as one, the function may be static or C++, and its signature is checked.
      build.glue_includes_file =
          sources.size() == 1 && (sources[0].ends_with(".c") || is_cxx_source(sources[0]));
      build.glue =
          symbol_glue(code_.symbols,
                      {selection_.op == "scale", declared.takes_opacity() || selection_.opacity,
                       build.glue_includes_file},
                      line);
    }
    const auto folder = std::make_shared<const TemporaryFolder>();
    std::future<InstrumentedBuild> pending;
    if (code_.measures_coverage)
      pending = std::async(std::launch::async, build_instrumented, build, toolchain_, folder);
    const HostSource source = compile(build, toolchain_);
    // That thread has to end here, since add() forks.
    const auto copy =
        pending.valid() ? std::make_shared<const InstrumentedBuild>(pending.get()) : nullptr;
    add(source, sources[0], sources, build_flags_ + needs_flags_,
        code_.symbols.empty() ? "kernel" : "symbol");
    if (!copy) return;
    if (copy->library.empty()) return lacks_coverage(copy->shortfall);
    for (int kernel = 0; Subject & subject : families_.back())
      subject.instrumented = std::make_shared<InstrumentedCopy>(copy, kernel++);
  }

  void load_library(const std::string& file) {
    const std::string path = fs::absolute(file).string();
    if (code_.symbols.empty()) {
      add(library_source(path), file, {file}, "");
      lacks_coverage("it is a built library");
    }
    for (const std::string& symbol : code_.symbols) {
      add(symbol_source(path, symbol, declaration("--symbol") + " name=" + shell_quoted(symbol)),
          file, {file}, needs_flags_, "symbol");
      lacks_coverage("it is a built library");
    }
  }

  void lacks_coverage(const std::string& why) {
    for (Subject& subject : families_.back()) subject.why_no_coverage = why;
  }

  void add(const HostSource& source, const std::string& family, const Words& words,
           const std::string& flags, const char* name_flag = "kernel") {
    built_checksum_ = 31 * built_checksum_ + source.checksum;
    families_.push_back(subjects_of(source, family, timeout_));
    for (Subject& subject : families_.back()) {
      subject.words = words;
      subject.flags = subject.name == family
                          ? flags
                          : flags + flag(name_flag, subject.name.substr(family.size() + 1));
      subject.family = family;
    }
  }

  const UserCode& code_;
  const Selection& selection_;
  double timeout_;
  Toolchain toolchain_;
  std::string build_flags_;
  std::string needs_flags_;
  std::uint32_t built_checksum_ = 0;
  std::vector<std::vector<Subject>> families_;
};

}  // namespace

bool is_code_file(const std::string& word) {
  const std::string extension = fs::path(word).extension().string();
  return is_shared_library(word) || is_cxx_source(word) || extension == ".c" || extension == ".S" ||
         extension == ".s" || extension == ".o" || extension == ".a";
}

std::vector<std::vector<Subject>> user_subjects(const UserCode& code, Selection& selection,
                                                double timeout) {
  Loader loader(code, selection, timeout);
  std::vector<std::vector<Subject>> families = loader.load();
  selection.code_checksum = loader.checksum();
  return families;
}

}  // namespace pixoracle
