#include "oracle/hosting/compiler.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include <fmt/core.h>

#include "oracle/hosting/code_checksum.h"
#include "oracle/support/embedded_file.h"

// The program carries what it compiles, so that it works from wherever it is copied to.
PIXORACLE_EMBED(pixoracle_subject_h, PIXORACLE_SOURCE_DIR "/include/pixoracle/subject.h")
PIXORACLE_EMBED(pixoracle_guarded_call_h,
                PIXORACLE_SOURCE_DIR "/oracle/hosting/runner/guarded_call.h")
PIXORACLE_EMBED(pixoracle_guarded_call_c,
                PIXORACLE_SOURCE_DIR "/oracle/hosting/runner/guarded_call.c")
PIXORACLE_EMBED(pixoracle_protocol_h, PIXORACLE_SOURCE_DIR "/oracle/hosting/runner/protocol.h")
PIXORACLE_EMBED(pixoracle_runner_c, PIXORACLE_SOURCE_DIR "/oracle/hosting/runner/runner.c")

namespace pixoracle {
namespace {

bool has_cxx(const Build& build) { return std::ranges::any_of(build.files, is_cxx_source); }

Words default_compiler(bool cxx) {
  const char* name = cxx ? "CXX" : "CC";
  const char* value = std::getenv(name);
  const Words words = split_words(value == nullptr ? "" : value, name);
  return words.empty() ? Words{cxx ? "c++" : "cc"} : words;
}

void run_compiler(const Words& command) {
  const Descriptor nothing(open("/dev/null", O_RDONLY | O_CLOEXEC));
  const int status = wait_for(start_program(command, nothing.number(), STDERR_FILENO));
  throw_if_interrupted();
  if (status != 0)
    throw std::runtime_error(fmt::format("the compiler '{}' {}; mend what it reports above",
                                         command[0], describe_end(status)));
}

}  // namespace

bool is_cxx_source(const std::string& path) {
  return path.ends_with(".cc") || path.ends_with(".cpp") || path.ends_with(".cxx") ||
         path.ends_with(".C");
}

CompilerCommand command_for(const Build& build, const Toolchain& toolchain,
                            const TemporaryFolder& folder) {
  const bool cxx = has_cxx(build);
  folder.write("pixoracle/subject.h", pixoracle_subject_h());
  CompilerCommand command{(toolchain.cc.empty() ? default_compiler(cxx) : toolchain.cc) +
                              Words{"-O2", "-pipe", "-I", folder.path().string()} + build.flags,
                          {},
                          toolchain.cflags + (cxx ? Words{"-lstdc++", "-lm"} : Words{"-lm"}) +
                              Words{"-Wl,-z,noexecstack"}};
  Words included;
  for (const std::string& file : build.files) {
    // A name that starts with '-' or '@' would be read as flags.
    const std::string name = file.starts_with('-') || file.starts_with('@') ? "./" + file : file;
    if (build.glue_includes_file) {
      included.insert(included.end(), {"-include", name});
    } else {
      command.units.push_back({name});
    }
  }
  if (!build.glue.empty())
    command.units.push_back(included + Words{folder.write(cxx ? "glue.cc" : "glue.c", build.glue)});
  return command;
}

Words shared_library_flags() {
  return {"-shared", "-fPIC", "-fno-semantic-interposition", "-Wl,-Bsymbolic",
          "-Wl,--no-undefined"};
}

HostSource compile(const Build& build, const Toolchain& toolchain) {
  const auto folder = std::make_shared<TemporaryFolder>();
  const auto in_folder = [&](const char* name) { return (folder->path() / name).string(); };
  const auto [compiler, units, libraries] = command_for(build, toolchain, *folder);
  Words inputs;
  for (const Words& unit : units) inputs = inputs + unit;

  HostSource source;
  if (toolchain.runner) {
    folder->write("oracle/hosting/runner/guarded_call.h", pixoracle_guarded_call_h());
    folder->write("oracle/hosting/runner/protocol.h", pixoracle_protocol_h());
    const std::string runner =
        folder->write(has_cxx(build) ? "runner.cc" : "runner.c",
                      std::string(pixoracle_guarded_call_c()) + std::string(pixoracle_runner_c()));
    run_compiler(compiler + toolchain.cflags +
                 Words{"-w", "-c", runner, "-o", in_folder("runner.o")});
    // A source with a main() of its own, for its tests, still links.
    run_compiler(compiler +
                 Words{"-static", "-Dmain=pixoracle_unused_main", in_folder("runner.o")} + inputs +
                 libraries + Words{"-o", in_folder("kernel")});
    source = program_source(*toolchain.runner + Words{in_folder("kernel")}, "");
  } else {
    run_compiler(compiler + shared_library_flags() + inputs + libraries +
                 Words{"-o", in_folder("kernel.so")});
    source = library_source(in_folder("kernel.so"));
  }
  source.checksum = checksum_of_build(0, in_folder(toolchain.runner ? "kernel" : "kernel.so"),
                                      folder->path().string());
  source.open = [folder, open = source.open] { return open(); };
  return source;
}

}  // namespace pixoracle
