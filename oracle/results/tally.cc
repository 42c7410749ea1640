#include "oracle/results/tally.h"

#include <numeric>

namespace pixoracle {

void Tally::merge(const Tally& other, unsigned times) {
  for (std::size_t i = 0; i < state_.histogram.size(); ++i)
    state_.histogram[i] += times * other.state_.histogram[i];
  state_.ties_down += times * other.state_.ties_down;
  state_.min_error = std::min(state_.min_error, other.state_.min_error);
  state_.max_error = std::max(state_.max_error, other.state_.max_error);
  state_.error_sum += times * other.state_.error_sum;
}

std::uint64_t Tally::samples() const {
  return std::accumulate(state_.histogram.begin(), state_.histogram.end(), std::uint64_t{0});
}

double Tally::mean_error() const {
  const std::uint64_t total = samples();
  return total == 0
             ? 0
             : static_cast<double>(state_.error_sum) / kSumScale / static_cast<double>(total);
}

void HeatMap::merge(const HeatMap& other) {
  for (std::size_t i = 0; i < other.cells_.size(); ++i) cells()[i].merge(other.cells_[i]);
}

}  // namespace pixoracle
