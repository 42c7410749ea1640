// Holds every pixel of a scaler's output to the reference's values for a convention.
#pragma once

#include "oracle/identify/matches.h"

namespace pixoracle {

// Whether the convention gives the output byte for byte. It starts at `telling_row`, and sets that
// to a row that differs, since the next convention is likely to differ there too.
bool reproduces(const Observations& seen, const Scale& how, int& telling_row);

// The columns and the rows of so many pixels with the largest errors.
std::pair<std::vector<int>, std::vector<int>> worst_places(const Observations& seen,
                                                           const Scale& how, std::size_t count);

// Where the colours of faint pixels show that they were held premultiplied in bytes.
std::optional<Finding> find_premultiplied_lattice(const Observations& seen, const Scale& how);

}  // namespace pixoracle
