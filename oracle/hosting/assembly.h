// Reads the x86-64 assembly that GCC and Clang write, as far as coverage needs it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string_view>
#include <vector>

namespace pixoracle {

struct SourcePlace {
  int file = -1;  // a key of Assembly::files
  int line = 0;
  int column = 0;
};

// One line.
struct Statement {
  enum class Kind : std::uint8_t {
    other,
    label,
    instruction,
    call,
    jump,
    conditional_jump,
    exit,             // from a function, or to an address that is computed
    end_of_function,  // a directive
    data,             // a number outside the debugging sections
    block_mark,       // the call that -fsanitize-coverage puts at the start of each basic block
    comparison_mark,  // and the one before each comparison
    inline_jump,      // a conditional one, in the user's own assembly
  };

  Kind kind = Kind::other;
  std::string_view text;
  std::string_view name;      // a label, or the first word
  std::string_view operands;  // of a call: without "@PLT"
  SourcePlace place;
};

// It refers to the text that it was read from.
struct Assembly {
  std::vector<Statement> statements;
  std::map<int, std::filesystem::path> files;      // absolute
  std::map<std::string_view, std::size_t> labels;  // each with its statement
};

Assembly read_assembly(std::string_view text);

}  // namespace pixoracle
