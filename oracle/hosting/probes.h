// Puts probes into a kernel's assembly, and maps its branches.
//
// The compiler marks basic blocks and comparisons. A mark alone has no line, and cannot show that
// an `if` without an `else` was ever false. The assembly has both the lines and the jumps.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace pixoracle {

// Each probe has a byte in the instrumented copy, which is set when the code passes it.
using ProbeNumber = std::size_t;

// A place where the source can go more than one way.
struct Branch {
  std::string file;
  int line = 0;
  // The same for its copies in several instances of a template, or in several objects.
  std::string identity;
  ProbeNumber block = 0;
  // A way was taken if any of its probes was passed.
  std::vector<std::vector<ProbeNumber>> ways;
  bool is_named = true;  // not so an assertion, or what the compiler adds to C++
};

struct Comparison {
  enum class Kind : std::uint8_t { integers, floats, doubles, cases };

  Kind kind = Kind::integers;
  int bytes = 8;
  bool has_constant = false;            // which is its first operand
  std::optional<std::size_t> branch{};  // that it decides
  // Its byte is ours to set. Only then does the copy tell of the comparison.
  ProbeNumber is_heard = 0;
};

struct Constant {
  std::uint64_t value = 0;
  std::optional<ProbeNumber> block{};  // none for one that is data
};

struct CodeMap {
  std::size_t probes = 0;
  std::vector<Branch> branches;
  std::vector<Comparison> comparisons;
  std::vector<Constant> constants;
  std::vector<ProbeNumber> inline_branches;  // blocks whose inline assembly has branches
  bool has_assembly_functions = false;       // with branches, outside any block
};

// What the instrumented copy exports as kTraceSymbol. The probes' bytes follow it.
struct Trace {
  // For `cases`, the second is the address of their count, their bits and their values.
  void (*on_comparison)(std::uint64_t first, std::uint64_t second, std::uint32_t comparison);
  std::uint64_t instructions;  // that have run, roughly
};
inline constexpr const char* kTraceSymbol = "pixoracle_trace";

// The name to show for a file, or nothing if its code is not the user's.
using FileNamer = std::function<std::optional<std::string>(const std::filesystem::path&)>;

// Returns the assembly with probes in place of the marks, and adds those to the map.
std::string with_probes(const std::string& assembly, const FileNamer& name_of_file, CodeMap& map);

// Assembly that defines the trace. It is to be linked once.
std::string trace_definition(const CodeMap& map);

}  // namespace pixoracle
