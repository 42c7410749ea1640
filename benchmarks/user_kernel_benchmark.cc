// What it costs that a kernel is a user's: a child process, a table and a compiler.
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <stdexcept>

#include "benchmarks/ratios.h"
#include "fuzz/property_tester.h"
#include "oracle/check/catalogue.h"
#include "oracle/check/check.h"
#include "oracle/check/select_jobs.h"

namespace pixoracle {
namespace {

void run_command(const Words& command, int status = 0) {
  const Descriptor nothing(open("/dev/null", O_RDWR | O_CLOEXEC));
  if (wait_for(start_program(command, nothing.number(), nothing.number())) != W_EXITCODE(status, 0))
    throw std::runtime_error(command[0] + " failed");
}

// Our own kernels are the code: built in, and again as a table in a shared library.
void time_sweeps() {
  Selection selection;
  selection.target = "best";
  selection.op = "over-straight";
  selection.format = selection.dst_format = Format::rgba;
  selection.opacity = Levels{};
  UserCode code;
  const auto subjects = gather_subjects({"optimized", PIXORACLE_OWN_TABLE}, code, selection, 30);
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

// Three spellings of premultiplied OVER. The first two give the same inexact bytes.
constexpr const char* kPorts = R"(#include <stddef.h>
#include <stdint.h>
#define OVER(name, product) \
  void name(uint8_t* dst, const uint8_t* src, size_t n) { \
    for (size_t i = 0; i < 4 * n; i += 4) \
      for (size_t c = 0; c < 4; ++c) { \
        const unsigned x = dst[i + c] * (255U - src[i + 3]); \
        dst[i + c] = (uint8_t)(src[i + c] + (product)); \
      } \
  }
OVER(original, x / 256)
OVER(same, x >> 8)
OVER(exact, (x + 127) / 255)
OVER(also_exact, (x + 128) * 257 >> 16)
)";

void time_ports() {
  const TemporaryFolder folder;
  const std::string source = folder.write("ports.c", kPorts);
  const auto checking = [&](const Words& flags, int status) {
    return [=, &folder] {
      Words command{PIXORACLE_PROGRAM,       "check", source, "--op", "over-premul", "--out",
                    folder.path() / "report"};
      command.insert(command.end(), flags.begin(), flags.end());
      run_command(command, status);
    };
  };
  const std::vector<double> seconds = best_seconds(
      3, {checking({"--symbol", "exact"}, 0), checking({"--call", "exact(dst, src, n)"}, 0),
          checking({"--symbol", "also_exact"}, 0), checking({"--symbol", "original"}, 1),
          checking({"--symbol", "same"}, 1),
          checking({"--symbol", "also_exact", "--same-as", "exact"}, 0),
          checking({"--symbol", "same", "--same-as", "original"}, 0),
          checking({"--symbol", "exact", "--same-as", "original"}, 1)});
  fmt::print("over-premul: --symbol {:.2f} s, --call {:.2f} s\n", seconds[0], seconds[1]);
  print_at_most("--call / --symbol", seconds[1] / seconds[0], 1.2);
  print_at_most("--same-as / the two apart, both exact", seconds[5] / (seconds[0] + seconds[2]), 1);
  print_at_most("--same-as / the two apart, inexact alike", seconds[6] / (seconds[3] + seconds[4]),
                1);
  print_at_most("--same-as / the two apart, most samples differ",
                seconds[7] / (seconds[0] + seconds[3]), 1);
}

}  // namespace
}  // namespace pixoracle

int main() {
  pixoracle::time_ports();
  pixoracle::time_formula();
  pixoracle::time_sweeps();
}
