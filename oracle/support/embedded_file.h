// A file that the assembler copies into the program.
#pragma once

#include <cstddef>
#include <string_view>

// Defines `std::string_view name()`. Use it outside any namespace.
#define PIXORACLE_EMBED(name, path)                                                                \
  asm(".pushsection .rodata\n" #name "_start: .incbin \"" path "\"\n" #name "_end:\n.popsection"); \
  extern "C" [[gnu::visibility("hidden")]] const char name##_start[], name##_end[];                \
  static std::string_view name() {                                                                 \
    return {name##_start, static_cast<std::size_t>(name##_end - &name##_start[0])};                \
  }
