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

// The weight of an error in a pixel's colour.
inline double shown_share(const Pixel& pixel) { return (pixel[kAlpha] + 1) / 256.0; }

// The weight of a source pixel by its distance from the sample point.
struct FilterShape {
  struct Point {
    double distance;
    double measured;
    double ideal;  // under the best match
  };

  std::string caption;
  std::vector<Point> points;  // by distance
};

struct Match {
  Operation how;
  double shift_x = 0;  // the sample point less the usual one, in source pixels. `how` holds it too
  double shift_y = 0;
  Errors errors{};
  bool fits = false;                 // what is left over is rounding
  std::vector<std::string> alike{};  // flags that could be changed, for all that the pictures show
  std::vector<Finding> findings{};   // what is left over, where that has a name

  [[nodiscard]] bool is_unsure_of(const std::string& flags) const { return contains(alike, flags); }
  [[nodiscard]] std::string op_name() const { return std::string(how.name()); }
  [[nodiscard]] bool is_shifted() const { return shift_x != 0 || shift_y != 0; }
  [[nodiscard]] std::string shift_text() const;
  // All that names it, for JSON; and the flags of those that are not defaults.
  [[nodiscard]] Params params() const;
  [[nodiscard]] std::string flags() const;
  // With those of the formats too, unless they are the usual ones.
  [[nodiscard]] std::string flags(const FormatPair& formats) const;
  // For a blend. Lower is better.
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

struct FitOptions {
  std::size_t rows = 1;  // the most matches
  bool looks_for_a_crop = false;
};

struct ScaleFit {
  std::vector<Match> matches;  // best first, each with another filter
  // Where the first does not fit: the weights as measured, what they leave in levels, and whether
  // that is so little that they are what sets the scaler apart.
  std::vector<FilterShape> shapes{};
  double rest = 0;
  bool is_other_filter = false;
};

// For observations of one pair of sizes. ScaleSearch says what stays as in `base`.
ScaleFit fit_scale(const Observations& seen, const Scale& base, const FitOptions& options = {});
// One convention that is as good for a reduction and an enlargement as their own first matches.
std::optional<Match> match_for_both(const std::vector<Observations>& groups,
                                    const std::vector<ScaleFit>& fits);
// On every sample.
Match measure_scale(const Observations& seen, Match match);
// For a measured match and one pair of sizes. Unchanged, unless a shift fits clearly better.
Match with_best_shift(const Observations& seen, const Match& match);

}  // namespace pixoracle
