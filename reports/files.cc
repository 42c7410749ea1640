#include "reports/files.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <fstream>
#include <stdexcept>
#include <system_error>

#include <fmt/format.h>

namespace pixoracle {
namespace {

namespace fs = std::filesystem;

std::error_code write_bytes(const fs::path& path, std::string_view bytes, const char* mode = "wb") {
  std::FILE* file = std::fopen(path.c_str(), mode);
  if (file == nullptr) return {errno, std::generic_category()};
  int error = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() ? 0 : errno;
  if (std::fclose(file) != 0 && error == 0) error = errno;
  return {error, std::generic_category()};
}

// Our own output or error stream, if the path leads to the file that it goes to.
std::FILE* stream_at(const fs::path& path) {
  struct stat named {};
  if (stat(path.c_str(), &named) != 0 || !S_ISREG(named.st_mode)) return nullptr;
  for (std::FILE* stream : {stdout, stderr}) {
    struct stat open {};
    if (fstat(fileno(stream), &open) == 0 && open.st_dev == named.st_dev &&
        open.st_ino == named.st_ino)
      return stream;
  }
  return nullptr;
}

// Such as /dev/fd/3, which the shell has already emptied unless it was to be added to.
bool names_a_descriptor(const fs::path& path) {
  std::error_code ignored;
  return fs::equivalent(path.parent_path(), "/proc/self/fd", ignored);
}

void require_written(const fs::path& path, const std::error_code& error) {
  if (!error) return;
  throw std::runtime_error(fmt::format("cannot write '{}': {}; choose a place that can take it",
                                       path.string(), error.message()));
}

}  // namespace

FileSet::~FileSet() {
  std::error_code ignored;
  for (const Draft& draft : drafts_) fs::remove(draft.path, ignored);
  for (const fs::path& folder : new_folders_) fs::remove(folder, ignored);
}

void FileSet::make_folder(const fs::path& path) {
  std::error_code error;
  if (fs::create_directory(path, error)) new_folders_.push_back(path);
  require_written(path, error);
}

void FileSet::add(const fs::path& path, std::string_view bytes) {
  throw_if_interrupted();
  std::error_code error;
  // Replacing that file would lose a log, and all that we print to it later.
  if (std::FILE* stream = stream_at(path)) {
    if (std::fwrite(bytes.data(), 1, bytes.size(), stream) != bytes.size())
      error = {errno, std::generic_category()};
    return require_written(path, error);
  }
  if (names_a_descriptor(path)) return require_written(path, write_bytes(path, bytes, "ab"));
  const fs::file_status old = fs::status(path, error);
  // Renaming onto a link, a pipe or a device would replace the thing itself.
  if (fs::exists(old) && !fs::is_regular_file(old))
    return require_written(path, write_bytes(path, bytes));
  const fs::path target = fs::exists(old) ? fs::canonical(path) : path;
  drafts_.push_back(
      {target.parent_path() / fmt::format(".pixoracle-{}-{}.tmp", getpid(), drafts_.size()),
       target});
  require_written(path, write_bytes(drafts_.back().path, bytes));
  if (fs::exists(old)) fs::permissions(drafts_.back().path, old.permissions(), error);
}

void FileSet::commit() {
  throw_if_interrupted();
  for (const Draft& draft : drafts_) {
    std::error_code error;
    fs::rename(draft.path, draft.target, error);
    require_written(draft.target, error);
  }
  drafts_.clear();
  new_folders_.clear();
}

void write_file(const fs::path& path, std::string_view bytes) {
  FileSet files;
  files.add(path, bytes);
  files.commit();
}

std::string start_of_file(const fs::path& path) {
  if (!fs::is_regular_file(path)) return "";
  std::string start(256, '\0');
  start.resize(
      static_cast<std::size_t>(std::ifstream(path).read(start.data(), std::ssize(start)).gcount()));
  return start;
}

void require_writable(const fs::path& path) {
  std::error_code error;
  if (fs::is_directory(path, error))
    require_written(path, std::make_error_code(std::errc::is_a_directory));
  const fs::path place = fs::exists(path, error)  ? path
                         : path.has_parent_path() ? path.parent_path()
                                                  : ".";
  if (access(place.c_str(), W_OK) != 0) require_written(path, {errno, std::generic_category()});
}

}  // namespace pixoracle
