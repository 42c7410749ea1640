// Where a table of kernels lives. Each thread of an isolated child opens its own copy, so that a
// kernel's static variables are not shared between threads.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "oracle/hosting/placed_call.h"
#include "oracle/support/process.h"

namespace pixoracle {

class Host {
 public:
  virtual ~Host() = default;

  // One line for each kernel.
  [[nodiscard]] virtual std::string declarations() const = 0;
  // Returns a status or a fault of guarded_call.h. A library ignores the placement: its caller
  // has placed the images.
  virtual int run(int kernel, const pixoracle_request& request, const Placement& placement,
                  int row_slack, std::string& message) = 0;
};

struct HostSource {
  std::function<std::unique_ptr<Host>()> open;
  bool is_remote = false;
  Subject::Abi abi = Subject::Abi::registers;
  std::uint32_t checksum = 0;  // of the code, if it was built here
};

// A shared library with a table, or with one plain function, which `declaration` describes.
// `prepare` is given each handle from dlopen(), once its table has been read. `linked` are the
// user's libraries that it was built against, each with its stand_in_name() as an auxiliary.
HostSource library_source(const std::string& path, const std::function<void(void*)>& prepare = {},
                          const Words& linked = {});
// A thread's copy of a library has the name of its own copy of a linked one in place of this.
std::string stand_in_name(std::size_t linked);
HostSource symbol_source(const std::string& path, const std::string& symbol,
                         const std::string& declaration);

// A kernel of this very program. Its threads share its static variables.
HostSource linked_source(const pixoracle_kernel& kernel, const std::string& declaration);

// A program that speaks the protocol. If it declares nothing, `declaration` stands for it.
HostSource program_source(const Words& command, const std::string& declaration);
// A program that was built with runner/runner.c.
HostSource runner_source(const Words& command);

// The same for what is already at the other end of two descriptors.
std::unique_ptr<Host> speak_protocol(Descriptor to, Descriptor from, const std::string& declaration,
                                     pid_t pid = 0);

// Makes the subject run that kernel of the source.
void connect_to(Subject& subject, const HostSource& source, int kernel);

// Asks, in a child process, what the source holds. Each subject is named `family`, or
// `family`/NAME. Throws if that fails.
std::vector<Subject> subjects_of(const HostSource& source, const std::string& family,
                                 double timeout);

}  // namespace pixoracle
