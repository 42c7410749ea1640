// Pipes, programs and temporary folders, none of which outlives its owner.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace pixoracle {

using Words = std::vector<std::string>;

// Splits at spaces, with quotes and backslashes as in a shell, and expands nothing.
Words split_words(std::string_view text, std::string_view what);

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }
  // Returns the count, which is short only at the end of the input.
  std::size_t read_all(void* data, std::size_t size) const;
  [[nodiscard]] bool write_all(std::string_view bytes) const;

 private:
  int number_;
};

struct Pipe {
  Pipe();

  Descriptor reader;
  Descriptor writer;
};

// Starts a program, found on the PATH, with these as its stdin, stdout and, if it is given, stderr.
// No shell is involved.
pid_t start_program(const Words& command, int input, int output, int errors = -1);

// Waits for the end of a child. Returns its wait status.
int wait_for(pid_t child);

// "exited with status 3", "died of signal 11 (Segmentation fault)"
std::string describe_end(int wait_status);

// While one of these lives, Ctrl-C and its kin are only noted. throw_if_interrupted() then unwinds
// the stack, and when the last one is gone the signal ends the program as it would have.
class DeferredSignals {
 public:
  DeferredSignals();
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals();
};

void throw_if_interrupted();

class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();

  // Writes a file below the folder, and returns its path.
  std::string write(const std::string& name, std::string_view text) const;
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  DeferredSignals signals_;
  std::filesystem::path path_;
};

}  // namespace pixoracle
