#include "oracle/identify/least_squares.h"

#include <cmath>
#include <numeric>

namespace pixoracle {
namespace {

double dot(const std::vector<double>& left, const std::vector<double>& right) {
  return std::transform_reduce(left.begin(), left.end(), right.begin(), 0.0);
}

// Returns how much of `unit` was taken out.
double take_out(const std::vector<double>& unit, std::vector<double>& from) {
  const double share = dot(unit, from);
  for (std::size_t i = 0; i < from.size(); ++i) from[i] -= share * unit[i];
  return share;
}

}  // namespace

void LeastSquares::add(std::vector<double> column) {
  constexpr double kLeastNewShare = 0.01;
  const double whole = std::sqrt(dot(column, column));
  Direction next{{}, {}, 0, columns_++};
  for (const Direction& earlier : basis_) next.overlaps.push_back(take_out(earlier.unit, column));
  const double length = std::sqrt(dot(column, column));
  if (length <= kLeastNewShare * whole || length < 1e-6) return;
  for (double& value : column) value /= length;
  next.overlaps.push_back(length);
  next.share = take_out(column, left_);
  next.unit = std::move(column);
  basis_.push_back(std::move(next));
}

double LeastSquares::unexplained() const { return dot(left_, left_); }

std::vector<double> LeastSquares::factors() const {
  std::vector<double> all(columns_);
  for (std::size_t i = basis_.size(); i-- > 0;) {
    double share = basis_[i].share;
    for (std::size_t later = i + 1; later < basis_.size(); ++later)
      share -= basis_[later].overlaps[i] * all[basis_[later].column];
    all[basis_[i].column] = share / basis_[i].overlaps[i];
  }
  return all;
}

}  // namespace pixoracle
