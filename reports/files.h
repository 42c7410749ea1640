// Writing files whole or not at all.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "oracle/support/process.h"

namespace pixoracle {

// Files that replace their old versions together. Until commit(), none has been touched, and what
// was added goes away with the set. Ctrl-C waits for one or the other.
class FileSet {
 public:
  FileSet() = default;
  FileSet(const FileSet&) = delete;
  FileSet& operator=(const FileSet&) = delete;
  ~FileSet();

  // All three throw std::runtime_error with the cause.
  void make_folder(const std::filesystem::path& path);
  void add(const std::filesystem::path& path, std::string_view bytes);
  void commit();

 private:
  struct Draft {
    std::filesystem::path path;
    std::filesystem::path target;
  };

  DeferredSignals signals_;
  std::vector<Draft> drafts_;
  std::vector<std::filesystem::path> new_folders_;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

// The first bytes, by which a file of ours is known. Empty if it is no regular file.
std::string start_of_file(const std::filesystem::path& path);

// Throws now, rather than after a long run, if no file can be made there.
void require_writable(const std::filesystem::path& path);

}  // namespace pixoracle
