#include "oracle/check/coverage_solver.h"

#include <algorithm>
#include <cmath>

namespace pixoracle {
namespace {

// Compared numbers are mostly linear in a size or a level, or are a remainder or a whole pixel.
class Solver {
 public:
  Solver(Trials& trials, const Goal& goal, const Recipe& start)
      : trials_(trials),
        goal_(goal),
        aim_(goal.outcome == kEqual  ? 0
             : goal.outcome < kEqual ? -1
                                     : 1),
        was_open_(trials.decides_open_branch(goal.site)),
        best_(start) {}

  std::optional<Recipe> run(const std::vector<Knob>& knobs) {
    trials_.watch({goal_.site});
    const Recipe start = best_;
    const double work_before = trials_.work();
    if (!miss_of(start)) return solution_;
    // A place that only long rows come to needs as many trials as any other.
    allowance_ = std::max(goal_.work, goal_.trials * (trials_.work() - work_before)) / 2;
    const Sighting first = sighting();
    const bool is_of_pixels = depends_on_pixels(start);
    if (goal_.reaches_far) {
      if (!is_of_pixels) turn_shape(knobs, start, first);
    } else if (is_of_pixels || first.first > kMaxPixels) {
      turn_pixels(knobs, start, first);
      turn_shape(knobs, start, first);
    } else {
      turn_shape(knobs, start, first);
      turn_pixels(knobs, start, first);
    }
    return solution_;
  }

 private:
  struct Point {
    double value;  // of a knob
    double miss;
  };

  [[nodiscard]] const Sighting& sighting() const { return trials_.sites()[goal_.site].last; }
  [[nodiscard]] bool is_over() const { return solution_ || trials_.work() > work_limit_; }

  // So that one stage cannot use up the work of the next.
  void renew_allowance() { work_limit_ = trials_.work() + allowance_; }

  void turn_shape(const std::vector<Knob>& knobs, const Recipe& start, const Sighting& first) {
    renew_allowance();
    work_limit_ += allowance_;
    best_ = start;
    best_miss_ = std::abs(first.difference - aim_);
    for (const Knob& knob : knobs) {
      if (knob.kind != Knob::Kind::level) turn(knob, start);
    }
    renew_allowance();
    try_pairs(start, first.difference - aim_);
    if (!goal_.reaches_far) turn_in_rounds(knobs, false);
  }

  void turn_pixels(const std::vector<Knob>& knobs, const Recipe& start, const Sighting& first) {
    renew_allowance();
    try_words(start, first);
    renew_allowance();
    flatten(start);
    renew_allowance();
    turn_in_rounds(knobs, true);
  }

  // Nothing if the recipe cannot be run, or does not come to the site.
  std::optional<double> miss_of(const Recipe& recipe) {
    const bool is_large = recipe.pixels() >= Trials::kLarge;
    // The limit of a branch that has gone both ways is not worth megapixels.
    const bool is_closed = !was_open_ && trials_.sites()[goal_.site].comparison->branch;
    if (is_over() || (is_large && trials_.large_work() > goal_.large_work_limit) ||
        (is_closed && recipe.pixels() > 10 * Trials::kLarge) || recipe.pixels() > most_pixels_ ||
        !trials_.run(recipe) || sighting().outcomes == 0)
      return std::nullopt;
    if ((sighting().outcomes & goal_.outcome) != 0 ||
        (was_open_ && !trials_.decides_open_branch(goal_.site)))
      solution_ = recipe;
    const double miss = sighting().difference - aim_;
    // Once a call has come close, a far larger one would only cost more.
    if (!first_miss_) first_miss_ = std::abs(miss);
    if (std::abs(miss) < *first_miss_ / 20)
      most_pixels_ = std::min(most_pixels_, 4 * recipe.pixels() + Trials::kLarge);
    if (std::abs(miss) < best_miss_ && recipe.pixels() <= 2 * best_.pixels() + 200) {
      best_ = recipe;
      best_miss_ = std::abs(miss);
    }
    return miss;
  }

  static Recipe turned(const Knob& knob, Recipe recipe, double value) {
    knob.set(recipe, std::llround(std::clamp(value, -1e12, 1e12)));
    return recipe;
  }

  std::optional<Point> point_at(const Knob& knob, const Recipe& from, double value) {
    const Recipe recipe = turned(knob, from, value);
    const std::optional<double> miss = miss_of(recipe);
    if (!miss) return std::nullopt;
    return Point{static_cast<double>(knob.get(recipe)), *miss};
  }

  void try_words(const Recipe& start, const Sighting& seen) {
    const bool has_constant = trials_.sites()[goal_.site].comparison->has_constant;
    for (const std::uint64_t word : {seen.first, has_constant ? 0 : seen.second}) {
      if (word <= 255) continue;
      for (Recipe recipe : with_word_as_pixels(start, word - static_cast<std::uint64_t>(aim_))) {
        if (miss_of(recipe) || is_over()) continue;
        recipe.is_sprinkled = true;  // for code that only unlike pixels come to
        miss_of(recipe);
      }
    }
  }

  // `13 * src_w == 17 * dst_w` has no whole solution for most values of either.
  void try_pairs(const Recipe& start, double miss) {
    constexpr int kLongestSearch = 2000;
    for (const auto& [one, its_slope] : slopes_) {
      for (const auto& [other, slope] : slopes_) {
        if (its_slope * slope >= 0 || std::abs(slope) < 2 || slope != std::floor(slope)) continue;
        for (int step = 1; step < kLongestSearch; ++step) {
          const double move = -(miss + its_slope * step) / slope;
          const double value = static_cast<double>(other->get(start)) + move;
          if (move != std::floor(move) || value < 1) continue;
          const Recipe half = turned(*one, start, static_cast<double>(one->get(start) + step));
          const Recipe both = turned(*other, half, value);
          if (both.pixels() < 4 * start.pixels() + Trials::kLarge) miss_of(both);
          break;
        }
      }
    }
  }

  bool depends_on_pixels(Recipe recipe) {
    if (recipe.pixels() >= Trials::kLarge) return false;  // not worth two trials
    recipe.src.rest = recipe.dst.rest = recipe.mask.rest = ImageRecipe::Rest::one_pixel;
    const std::optional<double> one = miss_of(recipe);
    recipe.pixel += 13;
    const std::optional<double> other = miss_of(recipe);
    return !one || one != other;  // only some pixels may come here at all
  }

  static decltype(ImageRecipe::pins) pins_at(const Image& image, std::int64_t place) {
    const int bytes = info_of(image.format()).bytes;
    decltype(ImageRecipe::pins) pins;
    for (int i = 0; i < std::min(bytes, 4); ++i)
      pins[static_cast<std::size_t>(i)] =
          image.view().data[place % image.size().pixels() * bytes + i];
    return pins;
  }

  // With one pixel throughout, a level moves the comparison alike at every place.
  void flatten(const Recipe& start) {
    Recipe flat = start;
    flat.src.rest = flat.dst.rest = ImageRecipe::Rest::one_pixel;
    for (std::size_t attempt = 0; attempt < 8; ++attempt) {
      flat.pixel = start.pixel + 13 * attempt;
      best_ = flat;
      best_miss_ = HUGE_VAL;
      if (miss_of(flat)) return;
    }
    // Few pixels come here, so each of the call's own is tried.
    const OwnedCall call = trials_.call(start);
    for (std::int64_t place = 0; place < call.src.size().pixels() && !is_over(); ++place) {
      const auto pins = std::pair(pins_at(call.src, place), pins_at(call.dst, place));
      if (pins == std::pair(flat.src.pins, flat.dst.pins)) continue;
      std::tie(flat.src.pins, flat.dst.pins) = pins;
      flat.is_sprinkled = false;
      best_ = flat;
      if (miss_of(flat)) return;
    }
    best_ = start;
  }

  // Each round starts from the best so far, for numbers that several knobs make up together.
  void turn_in_rounds(const std::vector<Knob>& knobs, bool levels) {
    for (int round = 0; round < 3; ++round) {
      const double before = best_miss_;
      for (const Knob& knob : knobs) {
        if ((knob.kind == Knob::Kind::level) == levels && (levels || slopes_.contains(&knob)))
          turn(knob, Recipe(best_));
      }
      if (best_miss_ >= before) return;
    }
  }

  [[nodiscard]] std::vector<double> steps_for(const Knob& knob) const {
    if (knob.kind == Knob::Kind::level || knob.kind == Knob::Kind::opacity) return {1, 40};
    if (!goal_.reaches_far) return {1, 4, 67};
    if (knob.kind == Knob::Kind::placement) return {1100};
    return {1100, 9000, 70'000};
  }

  void turn(const Knob& knob, const Recipe& from) {
    std::optional<Point> origin = point_at(knob, from, static_cast<double>(knob.get(from)));
    // A middling alpha cuts down the colours that led here.
    if (!origin && knob.kind == Knob::Kind::level) origin = point_at(knob, from, 255);
    if (!origin) return;
    for (const double step : steps_for(knob)) {
      // A long step is a guess, and gets little of what large images may cost.
      if (turned(knob, from, origin->value + step).pixels() > from.pixels() + Trials::kLarge &&
          trials_.large_work() > goal_.large_work_limit / 80)
        return;
      std::optional<Point> next = point_at(knob, from, origin->value + step);
      if (!next || next->value == origin->value) next = point_at(knob, from, origin->value - step);
      if (!next || next->miss == origin->miss || next->value == origin->value) continue;
      if (knob.kind != Knob::Kind::level) slopes_.emplace(&knob, slope_of(*origin, *next));
      follow_secants(knob, from, *origin, *next);
      try_next_period(knob, from, *origin, *next);
      if (goal_.reaches_far) return;
    }
  }

  static double slope_of(Point one, Point other) {
    return (other.miss - one.miss) / (other.value - one.value);
  }

  // Noise moves with the size too, and would suggest huge images for no reason.
  bool stays_straight(const Knob& knob, const Recipe& from, Point older, Point newer) {
    const double span = std::abs(newer.value - older.value);
    const auto third = point_at(knob, from, std::max(older.value, newer.value) + 2 * span + 37);
    return third && third->value != older.value &&
           std::abs(slope_of(older, *third) / slope_of(older, newer) - 1) < 0.6;
  }

  void follow_secants(const Knob& knob, const Recipe& from, Point older, Point newer) {
    for (int step = 0; step < 6 && !is_over(); ++step) {
      const double move = -newer.miss / slope_of(older, newer);
      const double value = newer.value + std::copysign(std::ceil(std::abs(move) - 1e-6), move);
      const Recipe aimed = turned(knob, from, value);
      if (!trials_.allows(aimed)) return;
      const bool is_leap = aimed.pixels() > 2 * from.pixels() + 3000 ||
                           (knob.kind == Knob::Kind::placement && value > 3000);
      if (step == 0 && is_leap && !stays_straight(knob, from, older, newer)) return;
      if (step > 0 && is_leap && value > 2 * std::max(older.value, newer.value)) return;
      const std::optional<Point> next = point_at(knob, from, value);
      if (!next || next->value == newer.value || next->miss == newer.miss) return;
      // Two points on either side of the aim are both worth keeping.
      if (next->miss * newer.miss < 0 || next->miss * older.miss > 0) older = newer;
      newer = *next;
      if (newer.value == older.value) return;
    }
  }

  // A remainder has its aim once in each period, and the nearest may be on the wrong side of an
  // earlier test. What a long step lacks of a straight line is a whole number of periods.
  void try_next_period(const Knob& knob, const Recipe& from, Point origin, Point next) {
    const double slope = slope_of(origin, next);
    const double nearest = origin.value - origin.miss / slope;
    if (nearest > origin.value || nearest < origin.value - 5000 || nearest != std::floor(nearest))
      return;
    for (const double step : {19, 300, 4200}) {
      if (step > 20 * (origin.value - nearest + 20)) return;
      const std::optional<Point> far = point_at(knob, from, origin.value + step);
      if (!far) return;
      const double periods = far->value - origin.value - (far->miss - origin.miss) / slope;
      if (periods < 1) continue;
      if (periods < 2 * step + origin.value - nearest) point_at(knob, from, nearest + periods);
      return;
    }
  }

  Trials& trials_;
  const Goal& goal_;
  int aim_;  // the difference
  bool was_open_;
  double allowance_ = 0;  // of work, for a stage
  double work_limit_ = HUGE_VAL;
  std::int64_t most_pixels_ = kMaxPixels;
  std::optional<double> first_miss_;
  Recipe best_;
  double best_miss_ = HUGE_VAL;
  std::map<const Knob*, double> slopes_;  // of those that the comparison depends on
  std::optional<Recipe> solution_;
};

}  // namespace

std::optional<Recipe> solve(Trials& trials, const std::vector<Knob>& knobs, const Goal& goal,
                            const Recipe& start) {
  const std::optional<Recipe> solution = Solver(trials, goal, start).run(knobs);
  trials.watch({});
  return solution;
}

}  // namespace pixoracle
