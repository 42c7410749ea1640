// The commands, their flags and their help.
#pragma once

#include <vector>

#include "cli/arguments.h"

namespace pixoracle {

inline constexpr const char* kProgramSummary =
    "Tells whether 8-bit scaling and blending are correctly rounded: where not, and by how much.";
inline constexpr const char* kProgramFooter =
    "Example: pixoracle check historic/pixops-22-4a4\n"
    "Exit status: 0 passed; 1 a subject failed or images differ; 2 bad usage or input.";

struct FlagUsage {
  const char* names;
  const char* value;  // null for a switch
  std::string help;
  bool required = false;
  bool repeats = false;
  const char* group = "Options";  // its heading in --help
};

struct CommandUsage {
  const char* name;
  const char* summary;
  int (*run)(const Arguments&);
  const char* words;  // null if it takes flags alone
  const char* words_help;
  std::vector<FlagUsage> flags;
  const char* examples;
};

const std::vector<CommandUsage>& command_usages();

}  // namespace pixoracle
