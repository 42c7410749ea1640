#include "oracle/identify/scale_search.h"

#include "oracle/identify/crop_search.h"
#include "oracle/results/scale_flags.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

constexpr std::size_t kPolished = 5;
// A little more than correct rounding leaves.
constexpr double kRoundingLoss = 0.1;

std::vector<EnlargeFilter> usual_filters() {
  std::vector<EnlargeFilter> all;
  for (const FilterInfo& filter : kTable<Filter>) {
    if (filter.id == Filter::bc) continue;  // which is `mitchell` until its numbers are fitted
    for (const std::string_view parameter : split(filter.usual_parameters, ' '))
      all.push_back(
          filter_of(with_flags({}, {{"filter", name_of(filter.id) + (parameter.empty() ? "" : ":") +
                                                   std::string(parameter)}})));
  }
  return all;
}

bool is_defined(const Scale& how) {
  const bool has_mipmaps = how.filter == Filter::trilinear;
  return (how.light == Light::stored || (!has_mipmaps && how.blend == ScaleBlend::src)) &&
         (!joins_ends(how) || (!how.zoom && !is_translated(how))) &&
         (!how.enlarge_filter || (!has_mipmaps && how.enlarge_filter->filter != Filter::trilinear));
}

bool is_same(const FractionXY& left, const FractionXY& right) {
  const auto same = [](const Fraction& one, const Fraction& other) {
    return std::int64_t{one.numerator} * other.denominator ==
           std::int64_t{other.numerator} * one.denominator;
  };
  return same(left.x, right.x) && same(left.y, right.y);
}

bool has_other_zoom(const Scale& how, const Scale& base) {
  return how.zoom && !(base.zoom && is_same(*how.zoom, *base.zoom));
}

double size_of_terms(const Scale& how) {
  const FractionXY zoom = how.zoom.value_or(FractionXY{});
  const double of_filter = how.filter == Filter::bc
                               ? 1.0 * how.bc_b.denominator * how.bc_c.denominator
                           : has_usual_parameters(how) ? 1
                                                       : how.cubic_a.denominator;
  return of_filter * zoom.x.denominator * zoom.y.denominator * how.translate.x.denominator *
         how.translate.y.denominator;
}

std::string filter_key(const Scale& how) {
  return filter_text(filter_of(how)) + (how.antialias ? "+" : "");
}

}  // namespace

std::vector<Guess> with_each_clamping(Guess guess) {
  using enum Guess::Clamps;
  const bool divides = guess.how.alpha == AlphaMode::straight;
  std::vector<Guess> all;
  for (const auto& [clamps, is_across_first] : {std::pair(nothing, false),
                                                {sums, true},
                                                {sums, false},
                                                {tops, true},
                                                {tops, false},
                                                {colours, true},
                                                {colours, false}}) {
    guess.clamps = clamps;
    guess.is_across_first = is_across_first;
    for (const bool caps : {false, true}) {
      guess.caps_alpha_first = caps;
      const bool is_seen_in_code = caps ? divides && clamps <= sums : divides || clamps != colours;
      if (is_seen_in_code) all.push_back(guess);
    }
  }
  return all;
}

bool has_usual_parameters(const Scale& how) {
  if (how.filter == Filter::bc) return false;
  const std::string text = filter_text(filter_of(how));
  const std::size_t colon = text.find(':');
  return colon == std::string::npos || contains(split(info_of(how.filter).usual_parameters, ' '),
                                                std::string_view(text).substr(colon + 1));
}

ScaleSearch::ScaleSearch(const Observations& seen, const Scale& base)
    : seen_(seen), base_(base), coarse_(seen, 14), fine_(seen, seen.size() > 1 ? 32 : 44) {
  is_opaque_ = std::ranges::all_of(seen,
                                   [](const Observation& one) {
                                     return one.call.src == with_alpha(one.call.src, 255);
                                   }) &&
               base.blend == ScaleBlend::src;
  base_.enlarge_filter.reset();
  base_.enlarge_align.reset();
  for (const EnlargeFilter& filter : usual_filters()) {
    Scale how = with_filter(base_, filter);
    how.antialias = false;
    if (filter.filter != Filter::trilinear || shrinks(fine_, base)) filters_.push_back(how);
    how.antialias = true;
    if (info_of(filter.filter).can_antialias()) filters_.push_back(how);
  }
  edges_ = {base.edge};
  for (const EdgeInfo& edge : kTable<Edge>) {
    if (info_of(base.edge).has(kWritesEveryPixel) && edge.has(kWritesEveryPixel))
      add_once(edges_, edge.id);
  }
}

bool ScaleSearch::is_simpler(const Guess& left, const Guess& right) const {
  const auto key = [&](const Guess& guess) {
    const Scale& how = guess.how;
    return std::tuple(has_other_zoom(how, base_), !is_same(how.translate, base_.translate),
                      how.enlarge_filter || how.enlarge_align, !has_usual_parameters(how),
                      size_of_terms(how), how.light != base_.light, how.align != Align::center,
                      how.filter, how.antialias, how.align, how.edge != base_.edge, how.edge,
                      how.alpha != base_.alpha, guess.shortcuts());
  };
  return key(left) < key(right);
}

// A free number always helps a little, so it has to earn its place.
double ScaleSearch::handicapped(const Guess& guess) const {
  const Scale& how = guess.how;
  const int freedoms = (has_other_zoom(how, base_) ? 2 : 0) +
                       (is_same(how.translate, base_.translate) ? 0 : 2) +
                       (how.enlarge_filter || how.enlarge_align ? 2 : 0) +
                       (how.filter == Filter::bc    ? 2
                        : has_usual_parameters(how) ? 0
                                                    : 1);

  // Every sample is then as rounding or truncation would have it, and that needs no free number.
  if (freedoms == 0 && (guess.rounds_rightly() || guess.truncates_rightly))
    return guess.rounds_rightly() ? -2 : -1;
  const double others = 0.4 * guess.shortcuts() + (how.light != base_.light ? 1 : 0) +
                        (how.align != Align::center ? 0.5 : 0);
  return guess.loss + (freedoms + others) * fine_.telling_difference(guess.loss);
}

bool ScaleSearch::is_better(const Guess& left, const Guess& right) const {
  const double margin = handicapped(right) - handicapped(left);
  return std::abs(margin) > 1e-7 ? margin > 0 : is_simpler(left, right);
}

Guess ScaleSearch::best() const {
  return std::ranges::min(
      finalists_, [&](const Guess& left, const Guess& right) { return is_better(left, right); });
}

Guess ScaleSearch::note(const Guess& guess) {
  if (guess.rounds_rightly()) exact_.push_back(guess);
  return guess;
}

void ScaleSearch::survey(const Scale& geometry, const std::vector<Align>& aligns) {
  const bool is_reduction = shrinks(fine_, geometry);
  std::map<std::string, Guess> best_by_filter;
  double least = HUGE_VAL;
  for (const Edge edge : edges_) {
    for (Guess guess; const Scale& filter : filters_) {
      if (filter.antialias && !is_reduction) continue;
      guess.how = filter;
      guess.how.zoom = geometry.zoom;
      guess.how.translate = geometry.translate;
      guess.how.edge = edge;
      Guess& kept = best_by_filter[filter_key(filter)];
      for (const Align align : aligns) {
        guess.how.align = align;
        guess.how.light = Light::stored;
        if (!is_defined(guess.how)) continue;
        const SampleGrid::Taps taps = coarse_.taps_of(guess);
        for (const Light light : values_of<Light>()) {
          for (const AlphaMode alpha : values_of<AlphaMode>()) {
            guess.how.light = light;
            guess.how.alpha = alpha;
            const bool is_repeat = is_opaque_ && edge != Edge::zero && alpha != base_.alpha;
            if (is_repeat || !is_defined(guess.how)) continue;
            const Guess tried =
                note(coarse_.tried(guess, taps, std::max(std::min(kept.loss, 3 * least), 0.3)));
            least = std::min(least, tried.loss);
            if (kept.loss == HUGE_VAL || is_better(tried, kept)) kept = tried;
          }
        }
      }
    }
  }
  for (const auto& one : best_by_filter) unpolished_.push_back(one.second);
}

void ScaleSearch::try_known_conventions() { survey(base_, values_of<Align>()); }

std::vector<Guess> ScaleSearch::option_changes(const Guess& guess) const {
  std::vector<Guess> all;
  const auto vary = [&]<class Value>(Value Scale::*option, const std::vector<Value>& values) {
    for (const Value value : values) {
      Guess other = guess;
      other.how.*option = value;
      if (other.how.alpha != AlphaMode::straight && other.clamps == Guess::Clamps::colours)
        other.clamps = Guess::Clamps::sums;
      if (value != guess.how.*option && is_defined(other.how)) all.push_back(other);
    }
  };
  vary(&Scale::alpha, values_of<AlphaMode>());
  vary(&Scale::light, values_of<Light>());
  vary(&Scale::edge, edges_);
  vary(&Scale::align, values_of<Align>());
  return all;
}

std::vector<Guess> ScaleSearch::neighbours_of(const Guess& guess) const {
  std::vector<Guess> all = option_changes(guess);
  for (const Scale& filter : filters_) {
    Guess other = guess;
    other.how = with_filter(guess.how, filter_of(filter));
    other.how.antialias = filter.antialias;
    if (filter_key(other.how) != filter_key(guess.how) && is_defined(other.how))
      all.push_back(other);
  }
  return all;
}

Guess ScaleSearch::polished(Guess best) {
  best = note(fine_.tried(best));
  const auto improve = [&](const std::vector<Guess>& others) {
    const Guess before = best;
    for (const Guess& other : others) {
      const Guess tried =
          note(fine_.tried(other, fine_.taps_of(other), std::max(1.2 * best.loss, 0.3)));
      if (is_better(tried, best)) best = tried;
    }
    return best.loss < before.loss;
  };
  for (int round = 0; round < 3; ++round) {
    if (best.largest > 1.5) improve(with_each_clamping(best));
    if (!improve(option_changes(best))) break;
  }
  finalists_.push_back(best);
  return best;
}

void ScaleSearch::polish_leaders() {
  std::ranges::stable_sort(unpolished_, {}, &Guess::loss);
  std::size_t distinct = 0;
  for (double last = -1; const Guess& guess : std::exchange(unpolished_, {})) {
    // Some filters are the same at some sizes.
    distinct += std::abs(guess.loss - std::exchange(last, guess.loss)) > 1e-7 ? 1U : 0U;
    if (distinct > kPolished && !guess.rounds_rightly() && !guess.truncates_rightly) continue;
    if (finalists_.empty() || guess.loss < 30 * best().loss) {
      polished(guess);
    } else {
      finalists_.push_back(fine_.tried(guess));
    }
  }
}

// The filter and the window are fitted in turn, since each is biased while the other is wrong.
void ScaleSearch::try_other_window(Guess start, bool fits_zoom) {
  start.phase_bits = 0;  // which would leave no slope to follow
  Guess guess = with_fitted_window(coarse_, start, fits_zoom);
  survey(guess.how, {Align::center});
  std::ranges::stable_sort(unpolished_, {}, &Guess::loss);
  const std::vector<Guess> leaders(unpolished_.begin(), unpolished_.begin() + 2);
  unpolished_.clear();
  for (const Guess& leader : leaders) {
    const Guess own = with_fitted_window(fine_, polished(leader),
                                         fits_zoom && leader.how.filter != Filter::trilinear);
    finalists_.pop_back();
    if (&leader == leaders.data() || own.loss < guess.loss) guess = own;
  }
  // What has not even the measured window to its credit is not worth a simple one.
  if (handicapped(guess) > handicapped(best())) return;
  for (const bool vertical : {false, true, false})
    guess = first_good(fine_, simple_windows(fine_, guess, base_, vertical), &exact_);
  guess = polished(guess);
  survey(guess.how, {Align::center});
  polish_leaders();
}

void ScaleSearch::try_a_crop(Guess smooth) {
  std::array<std::vector<Window>, 2> windows;
  for (const bool vertical : {false, true}) {
    windows[vertical ? 1 : 0] = likely_windows(seen_.front(), vertical);
    windows[vertical ? 1 : 0].push_back(window_of(fine_, base_, vertical));
  }
  std::vector<Guess> crops;
  for (const Window& across : windows[0]) {
    for (const Window& down : windows[1]) {
      smooth.how = showing(coarse_, smooth.how, across, down);
      crops.push_back(coarse_.tried(smooth));
    }
  }
  std::ranges::stable_sort(crops, {}, &Guess::loss);
  crops.resize(std::min<std::size_t>(crops.size(), 3));
  for (Guess& crop : crops) crop = with_fitted_window(coarse_, crop, true);
  const Guess crop = std::ranges::min(crops, {}, &Guess::loss);
  if (crop.loss < 0.8 * coarse_.tried(best()).loss) try_other_window(crop, true);
}

// One axis grows and the other does not. Each gets its best filter in turn.
void ScaleSearch::try_two_filters() {
  Guess guess{best().how};
  guess.how.translate = base_.translate;
  guess.how.zoom = base_.zoom;
  if (guess.how.filter == Filter::trilinear) guess.how.filter = Filter::bilinear;
  guess.how.enlarge_filter = filter_of(guess.how);
  guess.how.enlarge_align = guess.how.align;
  guess = coarse_.tried(guess);
  for (const bool for_enlarging : {true, false, true, false}) {
    const Guess start = guess;
    for (const Scale& filter : filters_) {
      for (const Align align : values_of<Align>()) {
        Guess other = start;
        if (for_enlarging) {
          other.how.enlarge_filter = filter_of(filter);
          other.how.enlarge_align = align;
        } else {
          other.how = with_filter(other.how, filter_of(filter));
          other.how.antialias = filter.antialias;
          other.how.align = align;
        }
        if (!is_defined(other.how)) continue;
        other = coarse_.tried(other, coarse_.taps_of(other), guess.loss);
        if (other.loss < guess.loss - 1e-7) guess = other;
      }
    }
    for (const Guess& other : option_changes(guess))
      guess = std::ranges::min(guess, coarse_.tried(other), {}, &Guess::loss);
  }
  if (guess.how.enlarge_align == guess.how.align) guess.how.enlarge_align.reset();
  if (filter_text(filter_of(when_enlarging(guess.how))) == filter_text(filter_of(guess.how)))
    guess.how.enlarge_filter.reset();
  guess = polished(guess);
  for (int round = 0; round < 4 && guess.how.enlarge_filter && !guess.rounds_rightly(); ++round) {
    const Guess other =
        first_good(fine_, simple_cubics(fine_, guess, round >= 2, round % 2 == 0), &exact_);
    if (fine_.is_clearly_worse(guess, other)) guess = polished(other);
  }
}

void ScaleSearch::try_other_parameters() {
  for (const bool fits_b : {false, true}) {
    // Wrong parameters can bring a wrong edge or shortcut with them, so each is fitted again.
    for (int round = 0; round < 3; ++round) {
      const Guess before = best();
      Guess start = round == 1 ? Guess{before.how} : before;
      if (start.how.filter == Filter::trilinear || start.how.enlarge_filter) return;
      start.how.antialias |=
          !info_of(start.how.filter).can_antialias() && start.how.filter != Filter::nearest;
      // A rough fit says whether a fine one is worth its time.
      if (first_good(coarse_, simple_cubics(coarse_, start, fits_b)).loss <
          0.95 * coarse_.tried(before).loss)
        polished(first_good(fine_, simple_cubics(fine_, start, fits_b), &exact_));
      if (has_usual_parameters(best().how) || (round > 0 && best().rounds_rightly())) break;
    }
  }
  Guess more = best();
  const bool has_many = more.how.filter == Filter::lanczos && more.how.lanczos_lobes >= 4;
  more.how = with_filter(more.how, {.filter = Filter::lanczos,
                                    .lanczos_lobes = has_many ? more.how.lanczos_lobes : 0});
  for (double last = HUGE_VAL; more.how.lanczos_lobes < 16 && is_defined(more.how);) {
    ++more.how.lanczos_lobes;
    more = fine_.tried(more);
    if (more.loss >= std::exchange(last, more.loss) || more.loss > 4 * best().loss) break;
    if (is_better(more, best())) more = polished(more);
  }
}

void ScaleSearch::fit_numbers(bool looks_for_a_crop) {
  try_coarse_phases();
  const auto is_open = [&](double loss = kRoundingLoss) {
    return handicapped(best()) >= 0 && (best().loss > loss || best().largest > 1.5);
  };
  // A few samples can be fitted by anything.
  if (fine_.distinct_samples() < 100) return;
  try_other_parameters();
  const auto grows = [&](bool vertical) {
    return window_of(fine_, base_, vertical).length < fine_.output_length(vertical);
  };
  if (handicapped(best()) >= 0 && grows(false) != grows(true)) try_two_filters();
  if (!is_open()) return;

  // Under a large shift every filter fits badly, and a smooth one shows the way.
  Guess smooth{
      with_flags(best().how, {{"filter", "bilinear"}, {"antialias", ""}, {"align", "center"}})};
  smooth.how.enlarge_filter.reset();
  smooth.how.enlarge_align.reset();
  const double unmoved = best().loss;
  const auto promises = [&](Guess start, bool fits_zoom) {
    start.phase_bits = 0;
    return with_fitted_window(coarse_, start, fits_zoom).loss < 0.9 * coarse_.tried(start).loss;
  };
  for (const bool fits_zoom : {false, true}) {
    if (!is_open() || (fits_zoom && !looks_for_a_crop)) break;
    const Guess own = best();
    const Guess scanned = with_scanned_shift(coarse_, smooth);
    if (!joins_ends(own.how) && own.how.filter != Filter::trilinear &&
        own.how.align == Align::center && promises(own, fits_zoom))
      try_other_window(own, fits_zoom);
    if (is_open(4) &&
        (!is_same(scanned.how.translate, base_.translate) || promises(scanned, fits_zoom)))
      try_other_window(scanned, fits_zoom);
  }
  if (looks_for_a_crop && best().loss > 2) try_a_crop(smooth);
  if (best().loss < unmoved && is_open()) try_other_parameters();
  if (best().loss < unmoved) try_coarse_phases();
}

// A cubic's parameters can make up for much of a wrong edge rule, and then no change of either
// alone helps. They can also be too near a known filter's to earn their place by the loss.
void ScaleSearch::try_cubics_under_each_edge() {
  Guess start{best().how};
  if (fine_.distinct_samples() < 100 || start.how.filter == Filter::trilinear ||
      start.how.filter == Filter::nearest || start.how.enlarge_filter)
    return;
  start.how.antialias |= !info_of(start.how.filter).can_antialias() && shrinks(fine_, start.how);
  for (const Edge edge : edges_) {
    start.how.edge = edge;
    if (with_fitted_cubic(coarse_, start).loss > kRoundingLoss) continue;
    for (const Guess& cubic : simple_cubics(fine_, start, true)) {
      if (coarse_.tried(cubic).rounds_rightly() && note(fine_.tried(cubic)).rounds_rightly()) break;
    }
  }
}

// Truncating to fewer than 6 bits moves the picture so far that it is called a shift.
void ScaleSearch::try_coarse_phases() {
  std::vector<Guess> guesses = leaders();
  guesses.resize(std::min<std::size_t>(guesses.size(), 2));
  for (Guess guess : guesses) {
    if (guess.loss <= kRoundingLoss || guess.loss > 2 * best().loss) continue;
    for (const int bits : {2, 3, 4, 5, 6, 7, 8, -6, -7, -8}) {
      guess.phase_bits = std::abs(bits);
      guess.truncates_phase = bits < 0;
      finalists_.push_back(fine_.tried(guess, fine_.taps_of(guess), 1.2 * best().loss));
    }
  }
}

std::vector<Guess> ScaleSearch::take_exact_guesses() {
  std::ranges::stable_sort(
      exact_, [&](const Guess& left, const Guess& right) { return is_simpler(left, right); });
  return std::exchange(exact_, {});
}

std::vector<Guess> ScaleSearch::leaders() {
  polish_leaders();
  std::vector<Guess> leaders;
  for (std::vector<Guess> left = finalists_; !left.empty();) {
    const Guess& next = leaders.emplace_back(std::ranges::min(
        left, [&](const Guess& one, const Guess& other) { return is_better(one, other); }));
    std::erase_if(left, [&](const Guess& guess) {
      return filter_key(guess.how) == filter_key(next.how) ||
             std::abs(guess.loss - next.loss) < 1e-7;
    });
  }
  return leaders;
}

}  // namespace pixoracle
