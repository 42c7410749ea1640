// The compiler and the runner that --cpu stands for.
#pragma once

#include "oracle/hosting/compiler.h"

namespace pixoracle {

// In a target, it comes before the bits of a vector length that --cpu named.
inline constexpr std::string_view kVectorLengthPrefix = "vlen-";

struct CpuChoice {
  std::string name;     // as an entry has it
  std::string target;   // "vlen-128", if a vector length was named
  Toolchain toolchain;  // with no compiler and no runner for this machine's own CPU
};

// Reads "aarch64" or, with the bits of a vector, "riscv64:128". Throws std::invalid_argument.
CpuChoice choose_cpu(std::string_view text);

Names cpu_names();

}  // namespace pixoracle
