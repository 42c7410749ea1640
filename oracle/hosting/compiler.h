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

// A shared library, or with a runner a static program. It is deleted with the last copy of the
// result. The compiler's messages go to stderr as they are; if it fails, this throws.
HostSource compile(const Build& build, const Toolchain& toolchain);

}  // namespace pixoracle
