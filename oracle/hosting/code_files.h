// What a file of code is, by its name, and what it holds.
#pragma once

#include <cstdint>
#include <string>

namespace pixoracle {

enum class CodeKind : std::uint8_t {
  none,
  c,
  cxx,
  header,  // of either language
  cxx_header,
  assembly,
  nasm,
  object,
  archive,
  shared_library
};

CodeKind kind_of_code(const std::string& path);

inline bool is_code_file(const std::string& path) { return kind_of_code(path) != CodeKind::none; }
inline bool is_source(const std::string& path) {
  return kind_of_code(path) == CodeKind::c || kind_of_code(path) == CodeKind::cxx;
}
inline bool is_header(const std::string& path) {
  return kind_of_code(path) == CodeKind::header || kind_of_code(path) == CodeKind::cxx_header;
}
inline bool is_cxx(const std::string& path) {
  return kind_of_code(path) == CodeKind::cxx || kind_of_code(path) == CodeKind::cxx_header;
}

// Nothing if it cannot be read.
std::string content_of(const std::string& path);

// A name that starts with '-' or '@' would be read as flags.
inline std::string as_operand(const std::string& path) {
  return path.starts_with('-') || path.starts_with('@') ? "./" + path : path;
}

}  // namespace pixoracle
