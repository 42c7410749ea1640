// Subject by op by target, failures first.
#pragma once

#include <string>
#include <vector>

#include "oracle/results/result.h"

namespace pixoracle::html {

struct Cell {
  const Entry* entry;
  std::string anchor;       // of its section; empty if the cell says all that there is
  bool is_known = false;    // it fails, and the baseline accepts that
  bool is_refused = false;  // it fails the run: by the baseline if there is one, else by itself
};

// Entries that differ in their target alone.
using Row = std::vector<Cell>;

std::vector<Row> rows_of(const Result& result);

std::string verdict_table(const std::vector<Row>& rows, bool has_baseline);

}  // namespace pixoracle::html
