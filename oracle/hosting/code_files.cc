#include "oracle/hosting/code_files.h"

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

namespace pixoracle {

std::string content_of(const std::string& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return std::move(content).str();
}

CodeKind kind_of_code(const std::string& path) {
  using enum CodeKind;
  static const std::map<std::string, CodeKind> kByEnding{{".c", c},
                                                         {".cc", cxx},
                                                         {".cpp", cxx},
                                                         {".cxx", cxx},
                                                         {".C", cxx},
                                                         {".h", header},
                                                         {".hh", cxx_header},
                                                         {".hpp", cxx_header},
                                                         {".hxx", cxx_header},
                                                         {".S", assembly},
                                                         {".s", assembly},
                                                         {".asm", nasm},
                                                         {".nasm", nasm},
                                                         {".o", object},
                                                         {".a", archive},
                                                         {".so", shared_library}};
  const std::filesystem::path name = std::filesystem::path(path).filename();
  if (name.string().find(".so.") != std::string::npos) return shared_library;
  const auto found = kByEnding.find(name.extension().string());
  return found == kByEnding.end() ? none : found->second;
}

}  // namespace pixoracle
