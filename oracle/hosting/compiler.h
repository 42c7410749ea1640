// Builds a user's code with the user's own compiler.
#pragma once

#include <optional>
#include <string>

#include "oracle/hosting/host.h"

namespace pixoracle {

struct Toolchain {
  Words cc;  // $CC or $CXX, or cc or c++, unless set
  Words cflags;
  std::optional<Words> runner;
};

bool is_cxx_source(const std::string& path);

struct Build {
  Words files;
  std::string glue;  // C, which may be empty
  bool glue_includes_file = false;
  Words flags{};
};

inline Words operator+(Words left, const Words& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

// The pieces of a command that builds it, in their order.
struct CompilerCommand {
  Words compiler;
  std::vector<Words> units;  // each ends in a file
  Words libraries;           // the user's flags go after the files, where libraries belong
};

// Writes the glue and <pixoracle/subject.h> into the folder.
CompilerCommand command_for(const Build& build, const Toolchain& toolchain,
                            const TemporaryFolder& folder);
Words shared_library_flags();

// A shared library, or with a runner a static program. It is deleted with the last copy of the
// result. The compiler's messages go to stderr as they are; if it fails, this throws.
HostSource compile(const Build& build, const Toolchain& toolchain);

}  // namespace pixoracle
