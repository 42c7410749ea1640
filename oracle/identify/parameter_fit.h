// Fits the numbers in a convention: its shift, its zoom and a cubic's parameters. Each is measured
// as a real number, and then replaced by the simplest fraction that fits as well.
#pragma once

#include "oracle/identify/sample_grid.h"

namespace pixoracle {

// What of the source the output shows along one axis, in source pixels.
struct Window {
  double start;
  double length;
};

Window window_of(const SampleGrid& grid, const Scale& how, bool vertical);
// Along either axis.
bool shrinks(const SampleGrid& grid, const Scale& how);
Scale showing(const SampleGrid& grid, Scale how, const Window& across, const Window& down);

// Those that move a window take a guess whose alignment is not `ends`.

// Looks two pixels far, of the source or the output, whichever are larger.
Guess with_scanned_shift(const SampleGrid& grid, Guess guess);
// Only looks nearby.
Guess with_fitted_window(const SampleGrid& grid, const Guess& guess, bool fits_zoom);

// The zooms and translations near a guess's on one axis, the simplest first. Those of `base` are
// the simplest of all.
std::vector<Guess> simple_windows(const SampleGrid& grid, const Guess& guess, Scale base,
                                  bool vertical);
// Those near the best `cubic:A`, or the best `bc:B,C`, the simplest first.
std::vector<Guess> simple_cubics(const SampleGrid& grid, const Guess& guess, bool fits_b,
                                 bool for_enlarging = false);
// The first that fits as well as any. All that round rightly on the grid are added to `exact`.
Guess first_good(const SampleGrid& grid, std::vector<Guess> guesses,
                 std::vector<Guess>* exact = nullptr);

// With the B and C that fit best, however long their fractions, and its loss.
Guess with_fitted_cubic(const SampleGrid& grid, const Guess& guess);

}  // namespace pixoracle
