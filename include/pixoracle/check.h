// Checks a kernel of the calling program. <pixoracle/gtest.h> builds on this, and so can any other
// test framework. Link to pixoracle::check, or `pkg-config pixoracle-check`.
//
//   const auto verdict = pixoracle::check_kernel(run, nullptr, "--op over-premul --effort quick");
//   if (!verdict.passed) std::cerr << verdict.summary;
#ifndef PIXORACLE_CHECK_H_
#define PIXORACLE_CHECK_H_

#include <string>

#include <pixoracle/subject.h>

namespace pixoracle {

struct Verdict {
  bool passed = false;
  std::string summary;  // as `pixoracle check` prints it
};

// `run` and `context` are as in a pixoracle_kernel. `flags` are those of `pixoracle check` that say
// what the kernel computes and how hard to look; no file is read or written. The kernel runs in a
// child process, on one thread unless --threads says that it is safe on more. Throws
// std::invalid_argument for bad flags.
Verdict check_kernel(int (*run)(const pixoracle_request* request, const void* context),
                     const void* context, const std::string& flags);

// The same, but as under --same-as: the kernel has to give the bytes of its twin. Their
// declarations are not read.
Verdict compare_kernels(const pixoracle_kernel& kernel, const pixoracle_kernel& twin,
                        const std::string& flags);

}  // namespace pixoracle

#endif  // PIXORACLE_CHECK_H_
