// Builds a user's code with the user's own compiler.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "oracle/hosting/host.h"

namespace pixoracle {

// Debian's package for each program, or for each file if that starts with '/'.
using Packages = std::map<std::string, std::string>;

struct Toolchain {
  Words cc{};   // $CC or cc, unless set
  Words cxx{};  // $CXX or c++
  Words cflags{};
  std::optional<Words> runner{};
  Packages packages{};
};

struct Build {
  Words files{};    // each is compiled or linked as it is
  Words visible{};  // headers and sources, which the glue is compiled with
  Words linked{};   // shared libraries, as absolute paths
  std::string glue{};
  bool glue_is_cxx = false;
  bool c_is_cxx = false;  // among C++ sources, as a C++ compiler takes it unasked
  Words flags{};
};

inline Words operator+(Words left, const Words& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

// The pieces of a command that builds it, in their order.
struct CompilerCommand {
  struct Unit {
    Words words;            // which end in a file
    Words cflags;           // those of the user's that suit its language
    bool is_apart = false;  // it cannot be compiled in one command with the others
  };

  Words compiler;
  std::vector<Unit> units;
  Words libraries;  // the user's flags go after the files, where libraries belong
};

// Writes the glue and our headers into the folder.
CompilerCommand command_for(const Build& build, const Toolchain& toolchain,
                            const TemporaryFolder& folder);
Words shared_library_flags(const Build& build, const TemporaryFolder& folder);

// Runs a compiler or an assembler. Returns what it printed, or throws that in a BuildFailure.
std::string run_tool(const Words& command, const Packages& packages);

struct BuildFailure : std::runtime_error {
  BuildFailure(const std::string& message, std::string printed)
      : std::runtime_error(message), printed(std::move(printed)) {}

  std::string printed;
};

// A shared library, or with a runner a static program. It is deleted with the last copy of the
// result. Warnings go to stderr as they are.
HostSource compile(const Build& build, const Toolchain& toolchain);

}  // namespace pixoracle
