// Error statistics. Merging is exact, so totals do not depend on how work was divided.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

namespace pixoracle {

// One byte of output beside its exact value.
struct Sample {
  int got = 0;
  int expected = 0;       // the exact value, rounded half up
  double error = 0;       // got - exact
  bool tie_down = false;  // the error is exactly -1/2

  [[nodiscard]] bool misrounded() const { return got != expected && !tie_down; }
};

class Tally {
 public:
  static constexpr int kMaxDeviation = 255;

  // Shard files hold these bytes.
  struct State {
    __int128_t error_sum = 0;
    std::array<std::uint64_t, 2 * kMaxDeviation + 1> histogram{};
    std::uint64_t ties_down = 0;
    double min_error = std::numeric_limits<double>::infinity();
    double max_error = -std::numeric_limits<double>::infinity();
  };

  State& state() { return state_; }

  void add(const Sample& sample) {
    add_count(sample.got - sample.expected, 1);
    add_ties_down(sample.tie_down ? 1 : 0);
    add_errors(sample.error, sample.error, sample.error);
  }

  // These three add many samples at once. A deviation is `got - expected`.
  void add_count(int deviation, std::uint64_t count) { state_.histogram[bin(deviation)] += count; }
  void add_ties_down(std::uint64_t count) { state_.ties_down += count; }
  void add_errors(double lowest, double highest, double sum) {
    state_.min_error = std::min(state_.min_error, lowest);
    state_.max_error = std::max(state_.max_error, highest);
    state_.error_sum += static_cast<std::int64_t>(sum * kSumScale);
  }

  void merge(const Tally& other, unsigned times = 1);

  [[nodiscard]] std::uint64_t samples() const;
  [[nodiscard]] std::uint64_t count(int deviation) const {
    return state_.histogram[bin(deviation)];
  }
  [[nodiscard]] std::uint64_t misrounded() const { return samples() - count(0) - state_.ties_down; }
  [[nodiscard]] std::uint64_t ties_down() const { return state_.ties_down; }
  // All three are 0 without samples.
  [[nodiscard]] double min_error() const {
    return state_.min_error > state_.max_error ? 0 : state_.min_error;
  }
  [[nodiscard]] double max_error() const {
    return state_.min_error > state_.max_error ? 0 : state_.max_error;
  }
  [[nodiscard]] double mean_error() const;
  [[nodiscard]] double largest_error() const { return std::max(max_error(), -min_error()); }

 private:
  // Sums are kept in fixed point, because adding doubles depends on their order.
  static constexpr double kSumScale = 0x1p32;

  static std::size_t bin(int deviation) {
    const int index = deviation + kMaxDeviation;
    return static_cast<std::size_t>(index);
  }

  State state_;
};

// For red, green, blue and alpha.
struct Tallies : std::array<Tally, 4> {
  void merge(const Tallies& other, unsigned times = 1) {
    for (std::size_t i = 0; i < size(); ++i) (*this)[i].merge(other[i], times);
  }
};

// Colour error over two inputs that each take 256 values.
class HeatMap {
 public:
  static constexpr int kSide = 256;

  // Shard files hold these bytes too.
  struct Cell {
    std::uint64_t samples = 0;
    std::uint64_t misrounded = 0;
    float min_error = 0;
    float max_error = 0;

    void merge(const Cell& other) {
      samples += other.samples;
      misrounded += other.misrounded;
      min_error = std::min(min_error, other.min_error);
      max_error = std::max(max_error, other.max_error);
    }
  };

  void add(int x, int y, const Cell& cell) { cells()[index(x, y)].merge(cell); }
  static Cell cell_of(const Sample& sample) {
    const auto error = static_cast<float>(sample.error);
    return {1, sample.misrounded() ? 1U : 0U, error, error};
  }
  void add(int x, int y, const Sample& sample) { add(x, y, cell_of(sample)); }
  void merge(const HeatMap& other);

  [[nodiscard]] Cell at(int x, int y) const {
    return cells_.empty() ? Cell{} : cells_[index(x, y)];
  }

  [[nodiscard]] std::span<Cell> cells() {
    if (cells_.empty()) cells_.resize(std::size_t{kSide} * kSide);
    return cells_;
  }

  std::string x_label;
  std::string y_label;

 private:
  static std::size_t index(int x, int y) {
    return static_cast<std::size_t>(y) * kSide + static_cast<std::size_t>(x);
  }

  std::vector<Cell> cells_;  // none until the first is needed
};

}  // namespace pixoracle
