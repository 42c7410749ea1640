// Ranks the ops and conventions that fit what a program did. This is fitting, not judging: values
// are in double, and no verdict rests on them.
#pragma once

#include <string>
#include <vector>

#include "oracle/identify/errors.h"
#include "oracle/judging/closeup.h"

namespace pixoracle {

struct Observation {
  OwnedCall call;
  Image actual;
};
using Observations = std::vector<Observation>;

struct Match {
  Operation how;
  double shift_x = 0;  // the sample point less the ideal one, in source pixels
  double shift_y = 0;
  Errors errors{};

  [[nodiscard]] std::string op_name() const { return std::string(how.name()); }
  [[nodiscard]] bool is_shifted() const { return shift_x != 0 || shift_y != 0; }
  [[nodiscard]] std::string shift_text() const;
  // All that names it, for JSON; and the flags of those that are not defaults.
  [[nodiscard]] Params params() const;
  [[nodiscard]] std::string flags() const;
  // Lower is better. A shift, an unusual parameter or another edge has to earn its place.
  [[nodiscard]] std::int64_t score() const;
};

// Whether `best` is so near, and so much nearer, that it is surely what was meant.
// The levels of a narrow format are coarser.
bool fits_much_better(const Match& best, const Match& declared, bool is_narrow = false);

// Those of one pair of sizes together.
std::vector<Observations> by_sizes(const Observations& seen);

// The blend that the calls name.
Match measure_blend(const Observations& seen, bool alpha_judged);
// The ops, with either fade and the calls' mask, best first. With `find_opacity`, each at the
// opacity that fits it best. A large image gives only the best few.
std::vector<Match> match_blends(const Observations& seen, bool alpha_judged, bool find_opacity,
                                bool has_dst = true);

// Best first. Filter, antialiasing, alignment, edge and alpha vary; the rest is as in `base`. Large
// images are fitted on some of their rows.
std::vector<Match> match_scales(const Observations& seen, const Scale& base);
Match measure_scale(const Observations& seen, Match match, bool every_row = false);
// Unchanged, unless a shift fits clearly better.
Match with_best_shift(const Observations& seen, const Match& match);

}  // namespace pixoracle
