#include "oracle/hosting/instrumented_build.h"

#include <algorithm>

#include <fmt/format.h>

#include "oracle/hosting/code_files.h"

namespace pixoracle {
namespace {

namespace fs = std::filesystem;

#ifdef __x86_64__
constexpr bool kHasProbes = true;
#else
constexpr bool kHasProbes = false;
#endif

// The ordinary build has already shown whatever the compiler has to say.
bool runs_quietly(const Words& command) {
  try {
    run_tool(command, {});
    return true;
  } catch (const BuildFailure&) {
    return false;
  }
}

bool is_system_header(const std::string& path) {
  const auto has = [&](const char* part) { return path.find(part) != std::string::npos; };
  return path.starts_with("/usr/include/") || path.starts_with("/usr/lib") ||
         path.starts_with("/usr/local/include/") || has("/lib/gcc/") || has("/lib/clang/") ||
         has("/include/c++/") || has("/sysroot/usr/include/");
}

class Builder {
 public:
  Builder(const Build& build, const Toolchain& toolchain, const TemporaryFolder& folder)
      : build_(build),
        folder_(folder),
        command_(command_for(build, toolchain, folder)),
        is_clang_(std::ranges::any_of(command_.compiler, [](const std::string& word) {
          return fs::path(word).filename().string().starts_with("clang");
        })) {}

  // Returns the library's path, or nothing.
  std::string build(const std::string& level, CodeMap& map) {
    std::vector<std::string> assemblies;
    Words inputs;
    for (const CompilerCommand::Unit& unit : command_.units) {
      if (!is_source(unit.words.back())) {
        inputs = inputs + unit.words;
        continue;
      }
      const std::optional<std::string> assembly = marked_assembly(unit, level);
      if (!assembly) return "";
      assemblies.push_back(with_probes(
          *assembly, [this](const fs::path& path) { return shown_name(path); }, map));
    }
    assemblies.back() += trace_definition(map);
    for (std::size_t i = 0; i < assemblies.size(); ++i)
      inputs.insert(inputs.begin(), folder_.write(fmt::format("probed{}.s", i), assemblies[i]));
    std::string library = (folder_.path() / "instrumented.so").string();
    const bool is_linked = runs_quietly(command_.compiler + shared_library_flags(build_, folder_) +
                                        inputs + command_.libraries + Words{"-w", "-o", library});
    return is_linked ? library : "";
  }

 private:
  std::optional<std::string> marked_assembly(const CompilerCommand::Unit& unit,
                                             const std::string& level) {
    const std::string output = (folder_.path() / "marked.s").string();
    // Each call of an inlined function would otherwise have branches of its own.
    const Words unoptimised = level == "-O0" ? Words{"-Dalways_inline=unused"} : Words{};
    const std::string marks = "-fsanitize-coverage=trace-pc,trace-cmp";
    if (!runs_quietly(command_.compiler + Words{"-fPIC"} + unit.cflags + unoptimised +
                      Words{level, "-g1", "-w", "-fno-lto", "-fno-sanitize=all", "-fno-jump-tables",
                            "-fno-stack-protector", "-fno-optimize-sibling-calls",
                            is_clang_ ? marks + ",no-prune" : marks, "-S", "-o", output} +
                      unit.words))
      return std::nullopt;
    std::string text = content_of(output);
    // Clang under another name has left out the marks that it finds redundant.
    if (!is_clang_ && text.find("clang version") != std::string::npos) {
      is_clang_ = true;
      return marked_assembly(unit, level);
    }
    // A compiler that ignores the flag must not seem to have a kernel without branches.
    if (text.find("@function") != std::string::npos &&
        text.find("__sanitizer_cov_trace_pc") == std::string::npos)
      return std::nullopt;
    return text;
  }

  [[nodiscard]] std::optional<std::string> shown_name(const fs::path& path) const {
    std::error_code ignored;
    for (const std::string& file : build_.files + build_.visible) {
      if (fs::equivalent(file, path, ignored)) return file;
    }
    if (contains(Names{"--call", "--symbol", "glue"}, path.filename().string()))
      return std::nullopt;
    const auto below = [&](const fs::path& folder) {
      const fs::path relative = path.lexically_relative(folder.lexically_normal());
      return relative.empty() || *relative.begin() == ".." ? "" : relative.string();
    };
    if (!below(folder_.path()).empty() || is_system_header(path.string())) return std::nullopt;
    const std::string near = below(fs::current_path());
    return near.empty() ? path.string() : near;
  }

  const Build& build_;
  const TemporaryFolder& folder_;
  CompilerCommand command_;
  bool is_clang_;
};

}  // namespace

InstrumentedBuild build_instrumented(const Build& build, const Toolchain& toolchain,
                                     std::shared_ptr<const TemporaryFolder> folder) {
  const auto none = [](const char* why) { return InstrumentedBuild{{}, "", {}, why}; };
  const Words named = build.files + build.visible + build.linked;
  const auto is_text = [](const std::string& file) { return is_source(file) || is_header(file); };
  const auto is_own_text = [&](const std::string& file) {
    return is_text(file) && fs::exists(file) && !is_system_header(file);
  };
  const bool is_all_text = std::ranges::all_of(build.files + build.linked, is_text);
  if (std::ranges::none_of(named, is_source) &&
      (!is_all_text || std::ranges::none_of(named, is_own_text)))
    return none("it is not C or C++ source");
  if (toolchain.runner) return none("it is built as a separate program, as for another CPU");
  if (!kHasProbes) return none("that needs an x86-64 machine");
  try {
    Builder builder(build, toolchain, *folder);
    // Unoptimised code has the branches of its source. Some code builds only if it is inlined.
    for (const char* level : {"-O0", "-Og"}) {
      CodeMap map;
      std::string library = builder.build(level, map);
      throw_if_interrupted();
      if (library.empty()) continue;
      return {std::move(folder), std::move(library), std::move(map),
              is_all_text ? "" : "part of it is not C or C++ source", build.linked};
    }
  } catch (const std::exception&) {
    return none("no instrumented copy could be made");
  }
  return none("the compiler could not build an instrumented copy");
}

}  // namespace pixoracle
