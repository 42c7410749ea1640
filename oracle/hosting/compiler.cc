#include "oracle/hosting/compiler.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/hosting/code_checksum.h"
#include "oracle/hosting/code_files.h"
#include "oracle/support/embedded_file.h"
#include "oracle/support/numbers.h"

// The program carries what it compiles, so that it works from wherever it is copied to.
#define PIXORACLE_RUNNER_DIR PIXORACLE_SOURCE_DIR "/oracle/hosting/runner/"
PIXORACLE_EMBED(pixoracle_subject_h, PIXORACLE_SOURCE_DIR "/include/pixoracle/subject.h")
PIXORACLE_EMBED(pixoracle_abi_check_c, PIXORACLE_RUNNER_DIR "abi_check.c")
PIXORACLE_EMBED(pixoracle_abi_check_h, PIXORACLE_RUNNER_DIR "abi_check.h")
PIXORACLE_EMBED(pixoracle_guard_pages_h, PIXORACLE_RUNNER_DIR "guard_pages.h")
PIXORACLE_EMBED(pixoracle_guarded_call_c, PIXORACLE_RUNNER_DIR "guarded_call.c")
PIXORACLE_EMBED(pixoracle_guarded_call_h, PIXORACLE_RUNNER_DIR "guarded_call.h")
PIXORACLE_EMBED(pixoracle_protocol_h, PIXORACLE_RUNNER_DIR "protocol.h")
PIXORACLE_EMBED(pixoracle_runner_c, PIXORACLE_RUNNER_DIR "runner.c")
PIXORACLE_EMBED(pixoracle_trampoline_h, PIXORACLE_RUNNER_DIR "trampoline.h")
PIXORACLE_EMBED(pixoracle_watch_h, PIXORACLE_RUNNER_DIR "watch.h")

namespace pixoracle {
namespace {

bool has_cxx(const Build& build) {
  return build.glue_is_cxx || std::ranges::any_of(build.files, is_cxx);
}

Words compiler_of(const Toolchain& toolchain, bool cxx) {
  if (const Words& named = cxx ? toolchain.cxx : toolchain.cc; !named.empty()) return named;
  const char* name = cxx ? "CXX" : "CC";
  const char* value = std::getenv(name);
  const Words words = split_words(value == nullptr ? "" : value, name);
  return words.empty() ? Words{cxx ? "c++" : "cc"} : words;
}

bool is_installed(const std::string& program) {
  if (program.find('/') != std::string::npos) return access(program.c_str(), F_OK) == 0;
  const char* path = std::getenv("PATH");
  return std::ranges::any_of(
      split(path == nullptr ? "/bin:/usr/bin" : path, ':'), [&](std::string_view folder) {
        return access(fmt::format("{}/{}", folder.empty() ? "." : folder, program).c_str(), X_OK) ==
               0;
      });
}

void require_program(const std::string& program, const Packages& packages) {
  if (is_installed(program)) return;
  throw std::runtime_error(fmt::format(
      "cannot run '{}': it is not installed; install {}", program,
      packages.contains(program) ? "the package " + packages.at(program) : "it, or name another"));
}

// Other systems keep these files elsewhere, so they are looked for only when a build has failed.
std::string missing_packages(const Packages& packages) {
  Names missing;
  for (const auto& [file, package] : packages) {
    if (file.starts_with('/') && !is_installed(file)) missing.push_back(package);
  }
  return missing.empty() ? "" : ", which may need the package " + join(missing, " and ");
}

// A standard of the other language is an error to Clang.
Words flags_for(Words cflags, bool cxx) {
  std::erase_if(cflags, [&](const std::string& flag) {
    return flag.starts_with("-std=") && (flag.find("++") != std::string::npos) != cxx;
  });
  return cflags;
}

bool is_for_wasm(const Words& words) {
  return std::ranges::any_of(words,
                             [](const std::string& word) {
                               return word.find("wasm32") != std::string::npos &&
                                      word.find('/') == std::string::npos;
                             }) ||
         words[0].find("wasi") != std::string::npos;
}

void write_runner_header(const TemporaryFolder& folder, const std::string& name,
                         std::string_view text) {
  folder.write("oracle/hosting/runner/" + name, text);
}

class Compilation {
 public:
  Compilation(const Build& build, const Toolchain& toolchain)
      : build_(build), toolchain_(toolchain), command_(command_for(build, toolchain, *folder_)) {}

  HostSource run() {
    if (toolchain_.runner && !toolchain_.runner->empty())
      require_program(toolchain_.runner->front(), toolchain_.packages);
    HostSource source;
    try {
      source = toolchain_.runner ? link_program(*toolchain_.runner, "-static") : link_library();
    } catch (const BuildFailure& failure) {
      // Code with absolute addresses cannot be in a shared library.
      if (toolchain_.runner || failure.printed.find("-fPIC") == std::string::npos) throw;
      source = link_program({}, "-no-pie");
    }
    (void)std::fputs(warnings_.c_str(), stderr);
    source.checksum = checksum_of_build(0, output_, folder_->path().string());
    source.open = [folder = folder_, open = source.open] { return open(); };
    return source;
  }

 private:
  [[nodiscard]] std::string in_folder(const std::string& name) const {
    return (folder_->path() / name).string();
  }

  void run_compiler(const Words& words) {
    warnings_ += run_tool(command_.compiler + words, toolchain_.packages);
  }

  void link(const Words& for_compiling, const Words& for_linking) {
    Words inputs;
    for (const CompilerCommand::Unit& unit : command_.units) {
      if (!unit.is_apart) {
        inputs = inputs + unit.words;
        continue;
      }
      inputs.push_back(in_folder(fmt::format("unit{}.o", inputs.size())));
      run_compiler(for_compiling + unit.cflags +
                   Words{"-Wno-unused-command-line-argument", "-c", "-o", inputs.back()} +
                   unit.words);
    }
    run_compiler(for_compiling + for_linking + inputs + command_.libraries + Words{"-o", output_});
  }

  HostSource link_library() {
    output_ = in_folder("kernel.so");
    link({"-fPIC", "-fno-semantic-interposition"}, shared_library_flags(build_, *folder_));
    return library_source(output_, {}, build_.linked);
  }

  HostSource link_program(const Words& runner, const char* how) {
    output_ = in_folder("kernel");
    write_runner_header(*folder_, "abi_check.h", pixoracle_abi_check_h());
    write_runner_header(*folder_, "guard_pages.h", pixoracle_guard_pages_h());
    write_runner_header(*folder_, "guarded_call.h", pixoracle_guarded_call_h());
    write_runner_header(*folder_, "protocol.h", pixoracle_protocol_h());
    write_runner_header(*folder_, "trampoline.h", pixoracle_trampoline_h());
    const std::string code =
        folder_->write(has_cxx(build_) ? "runner.cc" : "runner.c",
                       fmt::format("{}{}{}", pixoracle_guarded_call_c(), pixoracle_abi_check_c(),
                                   pixoracle_runner_c()));
    Words cflags = flags_for(toolchain_.cflags, has_cxx(build_));
    std::erase(cflags, "-masm=intel");
    run_compiler(cflags + Words{"-w", "-fno-lto", "-Upixoracle_subjects", "-c", code, "-o",
                                in_folder("runner.o")});
    // A source with a main() of its own, for its tests, still links.
    link({"-Dmain=pixoracle_unused_main"}, {how, in_folder("runner.o")});
    return runner_source(runner + Words{output_});
  }

  const Build& build_;
  const Toolchain& toolchain_;
  std::shared_ptr<TemporaryFolder> folder_ = std::make_shared<TemporaryFolder>();
  CompilerCommand command_;
  std::string output_;
  std::string warnings_;
};

}  // namespace

std::string run_tool(const Words& command, const Packages& packages) {
  require_program(command[0], packages);
  const Descriptor nothing(open("/dev/null", O_RDONLY | O_CLOEXEC));
  const Descriptor log(memfd_create("pixoracle-compiler", MFD_CLOEXEC));
  const int status = wait_for(start_program(command, nothing.number(), log.number(), log.number()));
  throw_if_interrupted();
  std::string printed(
      static_cast<std::size_t>(std::max<off_t>(lseek(log.number(), 0, SEEK_END), 0)), '\0');
  lseek(log.number(), 0, SEEK_SET);
  printed.resize(log.read_all(printed.data(), printed.size()));
  if (status == 0) return printed;
  throw BuildFailure(fmt::format("the compiler '{}' {}; mend what it reports above{}", command[0],
                                 describe_end(status), missing_packages(packages)),
                     std::move(printed));
}

CompilerCommand command_for(const Build& build, const Toolchain& toolchain,
                            const TemporaryFolder& folder) {
  const bool cxx = has_cxx(build);
  folder.write("pixoracle/subject.h", pixoracle_subject_h());
  write_runner_header(folder, "watch.h", pixoracle_watch_h());
  // With a section for each function, the linker drops those that the kernel does not reach, and
  // what they would need is not missed.
  CompilerCommand command{compiler_of(toolchain, cxx) +
                              Words{"-O2", "-pipe", "-ffunction-sections", "-fdata-sections", "-I",
                                    folder.path().string()} +
                              build.flags,
                          {},
                          {}};
  Words archives;
  for (const std::string& file : build.files) {
    const CodeKind kind = kind_of_code(file);
    const std::string name = as_operand(file);
    if (kind == CodeKind::archive) {
      archives.push_back(name);
    } else if (kind == CodeKind::c && cxx && !build.c_is_cxx) {
      command.units.push_back({{"-x", "c", name}, flags_for(toolchain.cflags, false), true});
    } else {
      command.units.push_back(
          {{name}, toolchain.cflags, kind != CodeKind::object && !build.visible.empty()});
    }
  }
  const bool is_mixed = std::ranges::any_of(command.units, &CompilerCommand::Unit::is_apart);
  const Words cflags = is_mixed ? flags_for(toolchain.cflags, cxx) : toolchain.cflags;
  if (!build.glue.empty()) {
    Words words;
    for (const std::string& file : build.visible)
      words.insert(words.end(), {"-include", as_operand(file)});
    words.push_back(folder.write(build.glue_is_cxx ? "glue.cc" : "glue.c", build.glue));
    if (cxx && !build.glue_is_cxx) {
      command.units.push_back({Words{"-x", "c"} + words, flags_for(toolchain.cflags, false), true});
    } else {
      command.units.push_back({words, cflags});
    }
  }
  const bool is_wasm = is_for_wasm(command.compiler + cflags);
  // So that archives may need each other in any order, as they always may in WebAssembly.
  if (archives.size() > 1 && !is_wasm)
    archives = Words{"-Wl,--start-group"} + archives + Words{"-Wl,--end-group"};
  command.libraries = archives + build.linked + cflags;
  if (is_wasm) {
    command.libraries.emplace_back("-Wl,-z,stack-size=8388608");
    if (cxx) command.libraries.emplace_back("-nostdlib++");
    return command;
  }
  command.libraries = command.libraries + (cxx ? Words{"-lstdc++"} : Words{}) +
                      Words{"-lm", "-Wl,-z,noexecstack,--gc-sections"};
  return command;
}

Words shared_library_flags(const Build& build, const TemporaryFolder& folder) {
  Words flags{
      "-shared", "-fPIC", "-Wl,-Bsymbolic,--no-undefined,--undefined=pixoracle_subjects",
      "-Xlinker",
      "--version-script=" + folder.write("exports",
                                         "{ global: pixoracle_subjects*; pixoracle_watcher*; "
                                         "pixoracle_trace*; local: *; };\n")};
  for (std::size_t i = 0; i < build.linked.size(); ++i)
    flags.push_back("-Wl,--auxiliary=" + stand_in_name(i));
  return flags;
}

HostSource compile(const Build& build, const Toolchain& toolchain) {
  return Compilation(build, toolchain).run();
}

}  // namespace pixoracle
