// How a kernel's output stands to its twin's, under --same-as. Merging is exact.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>

namespace pixoracle {

struct Differences {
  // For red, green, blue and alpha.
  std::array<std::uint64_t, 4> compared{};
  std::array<std::uint64_t, 4> differing{};
  // That differ too, where a sweep only repeats an input that it counts elsewhere.
  std::uint64_t repeated = 0;
  std::uint64_t failing = 0;  // of both kinds, those that differ by more than the contract allows
  // Of `differing`, to the exact value. The others are as far on either side.
  std::uint64_t kernel_nearer = 0;
  std::uint64_t twin_nearer = 0;
  // Of the kernel's level less the twin's.
  int lowest = 255;
  int highest = -255;
  // Of a blend's s, sa, d, da, k and m, where a colour differs.
  std::array<int, 6> least_inputs{255, 255, 255, 255, 255, 255};
  std::array<int, 6> greatest_inputs{};

  [[nodiscard]] std::uint64_t all_compared() const {
    return std::accumulate(compared.begin(), compared.end(), std::uint64_t{0});
  }
  [[nodiscard]] std::uint64_t all_differing() const {
    return std::accumulate(differing.begin(), differing.end(), std::uint64_t{0});
  }
  [[nodiscard]] bool any() const { return lowest <= highest; }
  [[nodiscard]] int largest() const { return any() ? std::max(highest, -lowest) : 0; }

  void merge(const Differences& other) {
    for (std::size_t i = 0; i < compared.size(); ++i) {
      compared[i] += other.compared[i];
      differing[i] += other.differing[i];
    }
    repeated += other.repeated;
    failing += other.failing;
    kernel_nearer += other.kernel_nearer;
    twin_nearer += other.twin_nearer;
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
    for (std::size_t i = 0; i < least_inputs.size(); ++i) {
      least_inputs[i] = std::min(least_inputs[i], other.least_inputs[i]);
      greatest_inputs[i] = std::max(greatest_inputs[i], other.greatest_inputs[i]);
    }
  }
};

}  // namespace pixoracle
