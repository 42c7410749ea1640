#include <csignal>
#include <cstdio>
#include <iostream>
#include <new>
#include <stdexcept>

#include "cli/commands.h"
#include "cli/usage.h"
#include "oracle/hosting/placed_call.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

int run(int argc, const char* const* argv) {
  int status = kExitPassed;
  if (const auto arguments = parse_arguments(argc, argv)) {
    for (const CommandUsage& usage : command_usages()) {
      if (arguments->command == usage.name) status = usage.run(*arguments);
    }
  }
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw std::runtime_error("cannot write to the standard output; check where it leads");
  }
  return status;
}

}  // namespace
}  // namespace pixoracle

int main(int argc, char** argv) {
  // A limit on file sizes then fails a write, as a full disk does, and the drafts are cleared away.
  std::signal(SIGXFSZ, [](int /*number*/) {});
  try {
    return pixoracle::run(argc, argv);
  } catch (const pixoracle::KernelFailure& failure) {
    std::cerr << "pixoracle: " << pixoracle::name_of(failure.kind) << ": "
              << pixoracle::one_line(failure.what()) << '\n';
    return pixoracle::kExitFailed;
  } catch (const std::bad_alloc&) {
    std::cerr << "pixoracle: out of memory; use smaller images or fewer --threads\n";
  } catch (const std::exception& error) {
    std::cerr << "pixoracle: " << pixoracle::one_line(error.what()) << '\n';
  }
  return pixoracle::kExitBadInput;
}
