// What judging costs on top of the kernel, for the 2^32 inputs of over-straight. One shard of them
// is timed, and the seconds are scaled to the whole.
//
//   sweep_benchmark [SHARDS]    1 times the whole domain, which takes minutes
#include <sys/resource.h>

#include <cmath>
#include <cstring>
#include <ctime>
#include <stdexcept>

#include "benchmarks/ratios.h"
#include "oracle/check/select_jobs.h"
#include "oracle/check/sweep.h"
#include "oracle/judging/ramp_scan.h"
#include "oracle/subjects/built_in.h"
#include "oracle/support/random.h"
#include "reference/scale/vectorized.h"

namespace pixoracle {
namespace {

// A prime, so that the shard has planes of every kind.
constexpr int kDefaultShards = 7;
// The plain loop is slow and has no set-up, so a part of the shard will do.
constexpr int kPlainParts = 5;

// The kernel at its fastest: aligned rows that stay in the first-level cache.
void run_kernel_alone(const Job& job, int shards) {
  constexpr int kWidth = kBlockBytes / 4;
  alignas(64) std::array<std::uint8_t, kBlockBytes> src{};
  alignas(64) std::array<std::uint8_t, kBlockBytes> dst{};
  Random random(1, 0);
  for (std::uint8_t& byte : src) byte = random.byte();
  for (std::int64_t done = 0; done < (std::int64_t{1} << 32) / shards; done += kWidth) {
    job.subject->run(
        {{dst.data(), kWidth, 1, kBlockBytes}, {src.data(), kWidth, 1, kBlockBytes}, job.how});
  }
}

// The harness that one would write by hand: the same kernel, and a division for one channel.
void divide_and_compare(const Job& job, int shards, bool should_pass) {
  constexpr std::size_t kWidth = 256;
  alignas(64) std::array<std::uint8_t, 4 * kWidth> src{};
  alignas(64) std::array<std::uint8_t, 4 * kWidth> dst{};
  std::uint64_t wrong = 0;
  for (std::uint32_t tuple = 0; tuple < 1U << 24;
       tuple += static_cast<std::uint32_t>(kPlainParts * shards)) {
    const std::uint32_t sa = tuple >> 16;
    const std::uint32_t da = (tuple >> 8) & 255;
    const std::uint32_t s = tuple & 255;
    for (std::size_t d = 0; d < kWidth; ++d) {
      src[4 * d] = static_cast<std::uint8_t>(s);
      src[4 * d + 3] = static_cast<std::uint8_t>(sa);
      dst[4 * d] = static_cast<std::uint8_t>(d);
      dst[4 * d + 3] = static_cast<std::uint8_t>(da);
    }
    job.subject->run(
        {{dst.data(), kWidth, 1, 4 * kWidth}, {src.data(), kWidth, 1, 4 * kWidth}, job.how});
    const std::uint32_t below = (255 - sa) * da;
    const std::uint32_t total = 255 * sa + below;
    for (std::uint32_t d = 0; total > 0 && d < kWidth; ++d) {
      wrong += dst[std::size_t{4} * d] != (255 * sa * s + below * d + total / 2) / total ? 1U : 0U;
    }
  }
  if ((wrong == 0) != should_pass) throw std::logic_error("the plain loop has the wrong verdict");
}

void sweep(const Job& job, int shards, int threads, bool should_pass = true) {
  Settings settings;
  settings.contract = parse_contract("exact");
  settings.threads = threads;
  settings.shard = {1, shards};
  BlendJudge judge(job.domain(), settings.contract);
  sweep_blend(job, settings, judge, [](double /*share*/) {});
  if (judge.failures.worst.has_value() == should_pass)
    throw std::logic_error("the sweep has the wrong verdict");
}

// Every colour is off by one, which gives the judge the most to count.
PIXORACLE_VECTORIZED void spoil_colours(std::uint8_t* bytes, int pixels) {
  for (int x = 0; x < pixels; ++x, bytes += 4) {
    std::uint32_t word = 0;
    std::memcpy(&word, bytes, 4);
    word ^= 0x010101;
    std::memcpy(bytes, &word, 4);
  }
}

struct Seconds {
  double kernel = HUGE_VAL;
  double sweep = HUGE_VAL;
  double plain = HUGE_VAL;
};

// The least CPU time of each on one thread, which other work on the machine disturbs least.
Seconds seconds_of(const Job& job, int shards, bool should_pass) {
  const auto time = [&](double& best, int parts, const auto& task) {
    const std::clock_t start = std::clock();
    task();
    best = std::min(best, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC * parts);
  };
  Seconds best;
  for (int round = 0; round < 3; ++round) {
    time(best.kernel, shards, [&] { run_kernel_alone(job, shards); });
    time(best.sweep, shards, [&] { sweep(job, shards, 1, should_pass); });
    time(best.plain, kPlainParts * shards, [&] { divide_and_compare(job, shards, should_pass); });
  }
  return best;
}

void print_costs(std::string_view name, const Seconds& seconds, double goal) {
  fmt::print("{}: kernel {:.2f} s, sweep {:.2f} s, plain loop {:.2f} s\n", name, seconds.kernel,
             seconds.sweep, seconds.plain);
  print_at_most("sweep time / kernel time", seconds.sweep / seconds.kernel, goal);
  print_at_least("plain loop on one channel / sweep on four", seconds.plain / seconds.sweep, 4);
}

void time_a_wrong_kernel(Job job, int shards) {
  Subject wrong = *job.subject;
  wrong.run =
      calling<Blending>([](const ImageView& dst, const ConstImageView& src, const Blending& how) {
        blend(dst, src, {how.op, how.opacity});
        for (int y = 0; y < dst.height && dst.format == Format::rgba; ++y)
          spoil_colours(dst.row(y), dst.width);
      });
  job.subject = &wrong;
  print_costs("wrong nearly everywhere", seconds_of(job, shards, false), 2.5);
}

void run(int shards) {
  Selection selection;
  selection.subjects = {"optimized"};
  selection.target = "best";
  selection.op = "over-straight";
  const auto job = select_jobs(built_in_subjects(), selection).front();
  print_costs(job.subject->target, seconds_of(job, shards, true), 2);
  const std::vector<double> seconds =
      best_seconds(2, {[&] { sweep(job, shards, 1); }, [&] { sweep(job, shards, 2); }});
  print_at_least("one thread / two threads", seconds[0] / seconds[1], 1.7);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  print_at_most("peak memory, MB", static_cast<double>(usage.ru_maxrss) / 1000, 150);
  time_a_wrong_kernel(job, shards);
}

}  // namespace
}  // namespace pixoracle

int main(int count, char** words) {
  pixoracle::run(count > 1 ? std::max(std::stoi(words[1]), 1) : pixoracle::kDefaultShards);
}
