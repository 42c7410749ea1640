// From the guesses of a search to matches: which is first, whether it fits, and what is like it.
#include <fmt/format.h>

#include "oracle/identify/measured_filter.h"
#include "oracle/identify/parameter_fit.h"
#include "oracle/identify/scale_search.h"
#include "oracle/identify/whole_image.h"
#include "oracle/results/scale_flags.h"

namespace pixoracle {
namespace {

// The most that rounding leaves, in levels, even in two passes and with weights of 7 bits.
constexpr double kMostRoundingRms = 1;
constexpr double kMostRoundingError = 6;
// Such weights also differ from the ideal ones by this share of the picture's contrast: more where
// other rounding is large too, and less for fitted parameters, which can bring a cubic close to
// some other filters.
double share_of_rounded_weights(const Scale& how, const MeasuredFilter& filter) {
  if (!has_usual_parameters(how)) return 0.001;
  return filter.explained > 0.7 * filter.rest ? 0.003 : 0.005;
}

Match match_of(const SampleGrid& grid, const Scale& how, const Scale& base) {
  Match match{how};
  const auto shift = [&](bool vertical) {
    const Window own = window_of(grid, how, vertical);
    const Window usual = window_of(grid, base, vertical);
    return std::abs(own.length - usual.length) < 1e-9 ? own.start - usual.start : NAN;
  };
  // In a crop, no one shift holds for all pixels.
  if (!std::isnan(shift(false) + shift(true))) {
    match.shift_x = shift(false);
    match.shift_y = shift(true);
  }
  return match;
}

// "--edge wrap", for a convention that differs from `first` in that alone.
std::string difference_of(const Scale& other, const Scale& first) {
  if (other.edge != first.edge) return "--edge " + name_of(other.edge);
  if (other.alpha != first.alpha) return "--alpha " + name_of(other.alpha);
  if (other.light != first.light) return "--light " + name_of(other.light);
  if (other.align != first.align) return "--align " + name_of(other.align);
  return "--filter " + filter_text(filter_of(other)) + (other.antialias ? " --antialias" : "");
}

class Naming {
 public:
  Naming(const Observations& seen, const Scale& base)
      : seen_(seen), base_(base), search_(seen, base) {}

  ScaleFit run(const FitOptions& options) {
    search_.try_known_conventions();
    std::optional<Guess> exact = first_exact();
    if (!exact) {
      search_.fit_numbers(options.looks_for_a_crop);
      exact = first_exact();
    }
    if (!exact) {
      search_.try_cubics_under_each_edge();
      exact = first_exact();
    }
    first_ = exact ? grid().tried(*exact) : search_.leaders().front();
    match_ = measured(first_.how);
    weigh_neighbours(exact.has_value());
    ScaleFit fit;
    match_.fits = exact || leaves_only_rounding(fit);
    if (match_.fits && !exact) name_causes();
    if (!match_.fits) match_.alike.clear();
    fit.matches = {match_};
    if (options.rows > 1) add_runners_up(fit.matches, options.rows);
    return fit;
  }

 private:
  [[nodiscard]] const SampleGrid& grid() const { return search_.grid(); }
  [[nodiscard]] Match measured(const Scale& how) const {
    return measure_scale(seen_, match_of(grid(), how, base_));
  }

  // The next best filters, with the first's other options where those are no worse.
  void add_runners_up(std::vector<Match>& matches, std::size_t most) {
    std::vector<Guess> others;
    for (const Guess& leader : search_.leaders()) {
      Guess like_first = first_;
      like_first.how = with_filter(first_.how, filter_of(leader.how));
      like_first.how.antialias = leader.how.antialias;
      const bool may_be_like = leader.how.filter != Filter::trilinear;
      others.push_back(may_be_like
                           ? std::ranges::min(grid().tried(like_first), leader, {}, &Guess::loss)
                           : leader);
    }
    std::ranges::stable_sort(others, {}, &Guess::loss);
    for (const Guess& other : others) {
      if (matches.size() == most || !grid().is_clearly_worse(other, first_)) continue;
      const Match match = measured(other.how);
      const auto is_the_same = [&](const Match& earlier) {
        return std::abs(earlier.errors.rms() - match.errors.rms()) < 1e-7;
      };
      if (std::ranges::none_of(matches, is_the_same)) matches.push_back(match);
    }
  }

  std::optional<Guess> first_exact() {
    for (const Guess& guess : search_.take_exact_guesses()) {
      if (reproduces(seen_, guess.how, telling_row_)) return guess;
    }
    return std::nullopt;
  }

  // What the grid cannot tell from the first guess is put to the whole image.
  void weigh_neighbours(bool is_exact) {
    const bool is_reduction = shrinks(grid(), first_.how);
    for (int round = 0, changed = 1; changed != 0 && round < 4; ++round) {
      changed = 0;
      match_.alike.clear();
      for (Guess other : search_.neighbours_of(first_)) {
        if (other.how.antialias && !is_reduction) continue;
        other = grid().tried(other, grid().taps_of(other), 2 * first_.loss + 1);
        if (grid().is_clearly_worse(other, first_)) continue;
        const int order = is_exact ? (reproduces(seen_, other.how, telling_row_) ? 0 : 1)
                                   : compare_with_first(other);
        const bool is_same_filter =
            filter_text(filter_of(other.how)) == filter_text(filter_of(first_.how));
        if (round < 3 && !is_exact &&
            (order < 0 || (order == 0 && is_same_filter && search_.is_simpler(other, first_)))) {
          first_ = other;
          match_ = measured(other.how);
          changed = 1;
          break;
        }
        if (order <= 0) match_.alike.push_back(difference_of(other.how, first_.how));
      }
    }
  }

  // Negative if it fits the whole image clearly better, and positive if clearly worse. Beyond the
  // grid, that can show a misrounded pixel, more of the edge, or twice the error.
  [[nodiscard]] int compare_with_first(const Guess& other) const {
    if (first_.shortcuts() > 0) return 0;  // which the reference does not take
    const Errors errors = measured(other.how).errors;
    const bool is_nearest = errors.rounding() == Rounding::nearest;
    if (is_nearest != (match_.errors.rounding() == Rounding::nearest)) return is_nearest ? -1 : 1;
    if (is_nearest) return 0;
    const double more = errors.squares - match_.errors.squares;
    const double chance =
        kBeyondChance * std::max(errors.rms() * errors.rms(), kRoundingVariance) +
        (other.how.edge == first_.how.edge ? std::min(errors.squares, match_.errors.squares) : 0);
    return more > chance ? 1 : more < -chance ? -1 : 0;
  }

  // The grid can miss the few pixels where a shortcut shows, or a fault.
  bool explains_the_worst_pixels() {
    if (match_.errors.largest_shown <= kMostRoundingError) return true;
    const SampleGrid worst(seen_, worst_places(seen_, first_.how, 12));
    Guess nearest = worst.tried(first_);
    for (const Guess& other :
         nearest.largest > kMostRoundingError ? with_each_clamping(first_) : std::vector<Guess>{})
      nearest = std::ranges::min(nearest, worst.tried(other), {}, &Guess::largest);
    const Guess everywhere = grid().tried(nearest);
    if (nearest.largest > kMostRoundingError || grid().is_clearly_worse(everywhere, first_))
      return false;
    first_ = everywhere;
    nearest_at_worst_ = nearest.largest;
    Guess unclamped = first_;
    unclamped.clamps = Guess::Clamps::nothing;
    unclamped_at_worst_ = worst.tried(unclamped).largest;
    return true;
  }

  bool leaves_only_rounding(ScaleFit& fit) {
    const Rounding rounding = match_.errors.rounding();
    if (rounding == Rounding::nearest || (rounding == Rounding::down && first_.truncates_rightly))
      return true;
    MeasuredFilter filter = measure_filter(grid(), first_);
    const double share = share_of_rounded_weights(first_.how, filter);
    const bool is_other_filter =
        filter.is_significant && filter.explained > std::max(share * grid().contrast(), 0.03);
    const bool has_strays = !is_other_filter && !explains_the_worst_pixels();
    if (!is_other_filter && !has_strays && std::sqrt(first_.loss) <= 1.5 * kMostRoundingRms &&
        filter.rest <= kMostRoundingRms && first_.largest <= kMostRoundingError)
      return true;
    fit.shapes = std::move(filter.shapes);
    fit.is_other_filter =
        is_other_filter && filter.rest < std::max(filter.explained, kMostRoundingRms);
    fit.rest = filter.rest;
    return false;
  }

  void name_causes() {
    if (auto finding = find_premultiplied_lattice(seen_, first_.how))
      match_.findings.push_back(std::move(*finding));
    Guess unclamped = first_;
    unclamped.clamps = Guess::Clamps::nothing;
    const double plain = grid().tried(unclamped).loss;
    const bool is_typical = plain >= 1.5 * first_.loss;
    if (first_.clamps == Guess::Clamps::nothing ||
        (!is_typical && unclamped_at_worst_ <= 3 * nearest_at_worst_))
      return;
    match_.findings.push_back(
        {FindingKind::clamps_between_passes,
         fmt::format("its {} error falls from {:.2f} levels to {:.2f}, if a pass {} is clamped {} "
                     "before the other. Keep the first pass in a wider, signed type",
                     is_typical ? "typical" : "largest",
                     is_typical ? std::sqrt(plain) : unclamped_at_worst_,
                     is_typical ? std::sqrt(first_.loss) : nearest_at_worst_,
                     first_.is_across_first ? "across" : "down",
                     first_.clamps == Guess::Clamps::tops ? "at 255" : "to 0..255")});
  }

  const Observations& seen_;
  const Scale& base_;
  ScaleSearch search_;
  Guess first_;
  Match match_;
  int telling_row_ = 0;
  // The largest error at the worst pixels, with the first guess's clamping and without it.
  double nearest_at_worst_ = 0;
  double unclamped_at_worst_ = 0;
};

}  // namespace

ScaleFit fit_scale(const Observations& seen, const Scale& base, const FitOptions& options) {
  return Naming(seen, base).run(options);
}

Match with_best_shift(const Observations& seen, const Match& match) {
  const auto& how = std::get<Scale>(match.how);
  if (joins_ends(how)) return match;
  const SampleGrid grid(seen, 32);
  Guess moved = with_fitted_window(grid, with_scanned_shift(grid, {how}), false);
  for (const bool vertical : {false, true})
    moved = first_good(grid, simple_windows(grid, moved, how, vertical));
  const Match shifted = measure_scale(seen, match_of(grid, moved.how, how));
  return 1.1 * shifted.errors.rms() + 0.01 < match.errors.rms() ? shifted : match;
}

std::optional<Match> match_for_both(const std::vector<Observations>& groups,
                                    const std::vector<ScaleFit>& fits) {
  const Match& reducing = fits.front().matches.front();
  const Match& enlarging = fits.back().matches.front();
  const auto& small = std::get<Scale>(reducing.how);
  const auto& large = std::get<Scale>(enlarging.how);
  // Either may have been unable to tell an option that the other could.
  Scale mixed = small;
  if (reducing.is_unsure_of("--edge " + name_of(large.edge))) mixed.edge = large.edge;
  if (reducing.is_unsure_of("--alpha " + name_of(large.alpha))) mixed.alpha = large.alpha;
  if (reducing.is_unsure_of("--light " + name_of(large.light))) mixed.light = large.light;
  Scale widened = large;
  widened.antialias = info_of(large.filter).can_antialias();
  std::vector<Scale> candidates{mixed, large, widened};
  if (mixed.filter == Filter::area)
    candidates.push_back(with_filter(mixed, {Filter::pixops_bilinear}));
  if (!mixed.zoom && !is_translated(mixed) && large.align != small.align) {
    mixed.enlarge_align = large.align;
    candidates.push_back(mixed);
  }
  if (mixed.filter != Filter::trilinear && large.filter != Filter::trilinear) {
    mixed.enlarge_filter = filter_of(large);
    candidates.push_back(mixed);
  }
  for (const Scale& how : candidates) {
    Match both = reducing;
    both.how = how;
    both.errors = {};
    bool is_as_good = true;
    for (std::size_t i = 0; is_as_good && i < groups.size(); ++i) {
      const Errors errors = measure_scale(groups[i], {how}).errors;
      const Errors& own = fits[i].matches.front().errors;
      is_as_good = errors.rms() <= 1.01 * own.rms() + 1e-3 &&
                   (own.rounding() != Rounding::nearest || errors.rounding() == Rounding::nearest);
      both.errors.merge(errors);
    }
    if (!is_as_good) continue;
    if (!is_translated(how)) both.shift_x = both.shift_y = 0;
    both.fits = reducing.fits && enlarging.fits;
    std::erase_if(both.alike, [&](const std::string& other) {
      return !both.fits || !enlarging.is_unsure_of(other) || other.starts_with("--filter");
    });
    for (const Finding& finding : enlarging.findings) add_finding(both.findings, finding);
    return both;
  }
  return std::nullopt;
}

}  // namespace pixoracle
