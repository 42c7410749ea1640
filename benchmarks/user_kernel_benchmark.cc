// What it costs that a kernel is a user's: a child process, a table and a compiler.
#include <fcntl.h>
#include <unistd.h>

#include <stdexcept>

#include "benchmarks/ratios.h"
#include "fuzz/property_tester.h"
#include "oracle/check/catalogue.h"
#include "oracle/check/check.h"
#include "oracle/check/select_jobs.h"

namespace pixoracle {
namespace {

void run_command(const Words& command) {
  const Descriptor nothing(open("/dev/null", O_RDWR | O_CLOEXEC));
  if (wait_for(start_program(command, nothing.number(), nothing.number())) != 0)
    throw std::runtime_error(command[0] + " failed");
}

// Our own kernels are the code: built in, and again as a table in a shared library.
void time_sweeps() {
  Selection selection;
  selection.target = "best";
  selection.op = "over-straight";
  selection.format = selection.dst_format = Format::rgba;
  selection.opacity = Levels{};
  const auto subjects = gather_subjects({"optimized", PIXORACLE_OWN_TABLE}, {}, selection, 30);
  const std::vector<Job> jobs = select_jobs(subjects, selection);
  const auto sweep = [&](std::size_t index) {
    return [&, index] {
      if (!check({jobs.at(index)}, {}, property_tester()).passed())
        throw std::logic_error("the sweep did not pass");
    };
  };
  const std::vector<double> seconds = best_seconds(3, {sweep(0), sweep(1)});
  fmt::print("over-straight: built in {:.2f} s, as a user's {:.2f} s\n", seconds[0], seconds[1]);
  print_at_most("a user's kernel / the same built in", seconds[1] / seconds[0], 1.2);
}

void time_formula() {
  const std::string formula = "(s*sa + d*(255-sa) + 128) * 257 >> 16";
  const TemporaryFolder folder;
  const std::string loop = folder.write("loop.c", fmt::format(R"(#include <stdio.h>
int main(void) {{
  long wrong = 0;
  for (int s = 0; s < 256; ++s) for (int sa = 0; sa < 256; ++sa) for (int d = 0; d < 256; ++d)
    wrong += (unsigned char)({}) != (2 * (s*sa + d*(255-sa)) + 255) / 510;
  printf("%ld\n", wrong);
  return wrong != 0;
}})",
                                                              formula));
  const std::string program = folder.path() / "loop";
  const std::vector<double> seconds =
      best_seconds(15, {[&] {
                          run_command({"cc", "-O2", "-fwrapv", loop, "-o", program});
                          run_command({program});
                        },
                        [&] {
                          run_command({PIXORACLE_PROGRAM, "check", "--op", "over-opaque", "--expr",
                                       formula, "--out", folder.path() / "report"});
                        }});
  fmt::print("2^24 inputs: a plain loop {:.3f} s, --expr {:.3f} s\n", seconds[0], seconds[1]);
  print_at_most("--expr / compiling and running a plain loop", seconds[1] / seconds[0], 2);
}

}  // namespace
}  // namespace pixoracle

int main() {
  pixoracle::time_formula();
  pixoracle::time_sweeps();
}
