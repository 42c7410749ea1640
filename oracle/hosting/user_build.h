// Finds a way to build the files that a user names.
#pragma once

#include "oracle/hosting/call_glue.h"
#include "oracle/hosting/instrumented_build.h"

namespace pixoracle {

struct BuildRequest {
  Words files;
  Words includes;
  std::vector<UserCall> calls;  // none, if the files have a table
  std::string declaration;      // of those
  bool measures_coverage;
};

struct BuiltCode {
  HostSource source;
  std::shared_ptr<const InstrumentedBuild> instrumented{};  // if coverage is measured
};

// These two show the compiler's errors on stderr, and then throw.
BuiltCode build_user_code(BuildRequest request, const Toolchain& toolchain);
HostSource build_formula(const std::string& glue, const Toolchain& toolchain);

}  // namespace pixoracle
