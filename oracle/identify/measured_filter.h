// Recovers a scaler's weights from its output by least squares, as a correction to those of a
// guess. Any filter can be such a correction, so this tells whether another would explain more.
#pragma once

#include "oracle/identify/sample_grid.h"

namespace pixoracle {

struct MeasuredFilter {
  std::vector<FilterShape> shapes;  // across and down
  // The root mean square, in levels, of what the correction explains beyond chance, and of the
  // rest.
  double explained = 0;
  double rest = 0;
  bool is_significant = false;  // the former
};

MeasuredFilter measure_filter(const SampleGrid& grid, const Guess& guess);

}  // namespace pixoracle
