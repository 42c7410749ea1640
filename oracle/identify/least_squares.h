// Linear least squares that takes its columns one after another, and says what each adds.
#pragma once

#include <vector>

namespace pixoracle {

class LeastSquares {
 public:
  explicit LeastSquares(std::vector<double> target) : left_(std::move(target)) {}

  // A column that the earlier ones nearly make up is left out, and its factor is 0.
  void add(std::vector<double> column);

  [[nodiscard]] std::size_t rank() const { return basis_.size(); }
  // The sum of the squares of what the columns so far do not explain.
  [[nodiscard]] double unexplained() const;
  // One for each column.
  [[nodiscard]] std::vector<double> factors() const;

 private:
  struct Direction {
    std::vector<double> unit;      // at right angles to the earlier ones
    std::vector<double> overlaps;  // of its column with each of those, and last with itself
    double share;                  // of the target
    std::size_t column;
  };

  std::vector<double> left_;
  std::vector<Direction> basis_;
  std::size_t columns_ = 0;
};

}  // namespace pixoracle
