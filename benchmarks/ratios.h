// Timing for the benchmarks. Only ratios within one run mean anything.
#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <limits>
#include <string_view>
#include <vector>

#include <fmt/format.h>

namespace pixoracle {

// The least seconds that each task takes. Rounds are interleaved, so that a busy spell on the
// machine does not fall on one task alone.
inline std::vector<double> best_seconds(int rounds,
                                        const std::vector<std::function<void()>>& tasks) {
  std::vector<double> best(tasks.size(), std::numeric_limits<double>::infinity());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      const auto start = std::chrono::steady_clock::now();
      tasks[i]();
      const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
      best[i] = std::min(best[i], elapsed.count());
    }
  }
  return best;
}

inline void print_at_most(std::string_view what, double value, double goal) {
  fmt::print("{:<64}{:8.2f}  goal <= {:<5} {}\n", what, value, goal,
             value <= goal ? "met" : "SHORT");
}

inline void print_at_least(std::string_view what, double value, double goal) {
  fmt::print("{:<64}{:8.2f}  goal >= {:<5} {}\n", what, value, goal,
             value >= goal ? "met" : "SHORT");
}

}  // namespace pixoracle
