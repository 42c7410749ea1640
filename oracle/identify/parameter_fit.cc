#include "oracle/identify/parameter_fit.h"

#include <numeric>

#include "oracle/identify/least_squares.h"

namespace pixoracle {
namespace {

constexpr std::array kTolerances{0.1, 0.04, 0.015, 0.005, 0.0015, 0.0005};

double to_double(const Fraction& value) { return 1.0 * value.numerator / value.denominator; }

Fraction near_fraction(double value) {
  const int bits = std::clamp(28 - std::ilogb(std::abs(value) + 1), 0, 24);
  return {static_cast<std::int32_t>(std::clamp(std::round(std::ldexp(value, bits)), -2e9, 2e9)),
          1 << bits};
}

// With the least denominator that comes so near.
Fraction simplest_fraction(double value, double tolerance) {
  for (int bottom = 1; bottom <= 4096 && std::abs(value) * bottom < 2e9; ++bottom) {
    const double top = std::round(value * bottom);
    if (std::abs(top / bottom - value) <= tolerance)
      return {static_cast<std::int32_t>(top), bottom};
  }
  return near_fraction(value);
}

Fraction lowest_terms(std::int64_t top, std::int64_t bottom) {
  const std::int64_t common = std::gcd(top, bottom);
  if (std::max(std::abs(top), bottom) / common > INT32_MAX)
    return near_fraction(static_cast<double>(top) / static_cast<double>(bottom));
  return {static_cast<std::int32_t>(top / common), static_cast<std::int32_t>(bottom / common)};
}

Fraction& part_of(FractionXY& pair, bool vertical) { return vertical ? pair.y : pair.x; }

FractionXY zoom_of(const SampleGrid& grid, const Scale& how) {
  return how.zoom.value_or(
      FractionXY{lowest_terms(grid.output_length(false), grid.source_length(false)),
                 lowest_terms(grid.output_length(true), grid.source_length(true))});
}

// Gauss-Newton steps, for as long as they help. No number moves further than `reach` in one.
template <class Make>
std::vector<double> fitted(const SampleGrid& grid, std::vector<double> numbers, double nudge,
                           double reach, const Make& make) {
  double loss = grid.tried(make(numbers)).loss;
  for (int round = 0; round < 8; ++round) {
    const std::vector<double> errors = grid.errors_of(make(numbers));
    LeastSquares fit(errors);
    for (double& number : numbers) {
      number += nudge;
      std::vector<double> slope = grid.errors_of(make(numbers));
      number -= nudge;
      for (std::size_t i = 0; i < slope.size(); ++i) slope[i] = (errors[i] - slope[i]) / nudge;
      fit.add(std::move(slope));
    }
    std::vector<double> next = fit.factors();
    for (std::size_t i = 0; i < next.size(); ++i)
      next[i] = numbers[i] + std::clamp(next[i], -reach, reach);
    const double next_loss = grid.tried(make(next)).loss;
    if (next_loss < loss) numbers = next;
    if (next_loss > 0.99 * loss) break;
    loss = next_loss;
  }
  return numbers;
}

Guess with_cubic(Guess guess, const Fraction& b, const Fraction& c, bool for_enlarging) {
  const auto is = [](const Fraction& value, int top, int bottom) {
    return value.numerator * std::int64_t{bottom} == top * std::int64_t{value.denominator};
  };
  EnlargeFilter named{.filter = Filter::bc, .bc_b = b, .bc_c = c};
  if (is(b, 0, 1)) named = {Filter::cubic, {-c.numerator, c.denominator}};
  if (is(b, 1, 3) && is(c, 1, 3)) named = {Filter::mitchell};
  if (is(b, 1, 1) && is(c, 0, 1)) named = {Filter::b_spline};
  if (for_enlarging) {
    guess.how.enlarge_filter = named;
  } else {
    guess.how = with_filter(guess.how, named);
  }
  return guess;
}

double within_limits(double parameter) { return std::clamp(parameter, -3.0, 3.0); }

// The numbers are C, and then B unless that is 0.
Guess with_cubic(const Guess& guess, const std::vector<double>& numbers, bool for_enlarging) {
  return with_cubic(guess, near_fraction(numbers.size() > 1 ? within_limits(numbers[1]) : 0),
                    near_fraction(within_limits(numbers[0])), for_enlarging);
}

std::vector<double> fitted_cubic(const SampleGrid& grid, const Guess& guess, bool fits_b,
                                 bool for_enlarging) {
  const auto make = [&](const std::vector<double>& numbers) {
    return with_cubic(guess, numbers, for_enlarging);
  };
  return fitted(grid, fits_b ? std::vector{0.4, 0.2} : std::vector{0.5}, 1.0 / 256, 1, make);
}

}  // namespace

Window window_of(const SampleGrid& grid, const Scale& how, bool vertical) {
  FractionXY zoom = zoom_of(grid, how);
  const double factor = to_double(part_of(zoom, vertical));
  return {-to_double(vertical ? how.translate.y : how.translate.x) / factor,
          grid.output_length(vertical) / factor};
}

bool shrinks(const SampleGrid& grid, const Scale& how) {
  return window_of(grid, how, false).length > grid.output_length(false) ||
         window_of(grid, how, true).length > grid.output_length(true);
}

Scale showing(const SampleGrid& grid, Scale how, const Window& across, const Window& down) {
  for (const bool vertical : {false, true}) {
    const Window& window = vertical ? down : across;
    const double factor = grid.output_length(vertical) / window.length;
    if (std::abs(window.length - window_of(grid, how, vertical).length) > 1e-9) {
      how.zoom = zoom_of(grid, how);
      part_of(*how.zoom, vertical) = near_fraction(std::max(factor, 0x1p-19));
    }
    part_of(how.translate, vertical) = near_fraction(-window.start * factor);
  }
  return how;
}

Guess with_scanned_shift(const SampleGrid& grid, Guess guess) {
  const Window across = window_of(grid, guess.how, false);
  const Window down = window_of(grid, guess.how, true);
  const auto moved = [&](Window window, bool vertical, int halves) {
    window.start += halves * std::max(1.0, window.length / grid.output_length(vertical)) / 2;
    return window;
  };
  Guess best = grid.tried(guess);
  const Scale unmoved = guess.how;
  for (int step = 0; step < 81; ++step) {
    guess.how =
        showing(grid, unmoved, moved(across, false, step % 9 - 4), moved(down, true, step / 9 - 4));
    const Guess other = grid.tried(guess, grid.taps_of(guess), best.loss);
    if (other.loss < 0.99 * best.loss) best = other;
  }
  return best;
}

Guess with_fitted_window(const SampleGrid& grid, const Guess& guess, bool fits_zoom) {
  const std::array<Window, 2> windows{window_of(grid, guess.how, false),
                                      window_of(grid, guess.how, true)};
  // The shifts, and then how far each end moves outward.
  const auto make = [&](const std::vector<double>& numbers) {
    std::array<Window, 2> moved = windows;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const double unit = std::max(1.0, windows[axis].length / grid.output_length(axis == 1));
      const double outward =
          fits_zoom ? std::max(unit * numbers[2 + axis], -windows[axis].length / 4) : 0;
      moved[axis].start += unit * numbers[axis] - outward;
      moved[axis].length += 2 * outward;
    }
    Guess other = guess;
    other.how = showing(grid, guess.how, moved[0], moved[1]);
    return other;
  };
  return grid.tried(
      make(fitted(grid, std::vector<double>(fits_zoom ? 4 : 2), 1.0 / 256, 0.5, make)));
}

Guess first_good(const SampleGrid& grid, std::vector<Guess> guesses, std::vector<Guess>* exact) {
  for (Guess& guess : guesses) {
    guess = grid.tried(guess);
    if (exact != nullptr && guess.rounds_rightly()) exact->push_back(guess);
  }
  const auto first_exact = std::ranges::find_if(guesses, &Guess::rounds_rightly);
  if (first_exact != guesses.end()) return *first_exact;
  const Guess least = std::ranges::min(guesses, {}, &Guess::loss);
  return *std::ranges::find_if(
      guesses, [&](const Guess& guess) { return !grid.is_clearly_worse(guess, least); });
}

std::vector<Guess> simple_windows(const SampleGrid& grid, const Guess& guess, Scale base,
                                  bool vertical) {
  const Window window = window_of(grid, guess.how, vertical);
  const int pixels = grid.output_length(vertical);
  const double zoom = pixels / window.length;
  const double unit = std::max(1.0, 1 / zoom);  // of the tolerances, in source pixels
  FractionXY base_zoom = zoom_of(grid, base);
  const Fraction own_zoom = guess.how.zoom ? (vertical ? guess.how.zoom->y : guess.how.zoom->x)
                                           : part_of(base_zoom, vertical);
  // Each with the logarithm of how many others are as simple.
  std::vector<std::pair<double, Fraction>> zooms{{0, part_of(base_zoom, vertical)}};
  // Steps in fixed point drift a little too.
  if (guess.how.zoom &&
      std::abs(window.length - window_of(grid, base, vertical).length) > unit / 16) {
    zooms.emplace_back(
        1, lowest_terms(pixels, std::max<std::int64_t>(std::llround(window.length), 1)));
    for (const double tolerance : kTolerances) {
      const Fraction simple = simplest_fraction(zoom, 2 * tolerance * unit * zoom / window.length);
      if (simple.numerator > 0)
        zooms.emplace_back(1 + std::log(std::min(simple.numerator, simple.denominator)), simple);
    }
    zooms.emplace_back(20, own_zoom);
  }
  std::map<std::pair<double, double>, std::pair<double, Guess>> distinct;
  for (const auto& [zoom_cost, factor] : zooms) {
    const double length = pixels / to_double(factor);
    const double start = window.start + (window.length - length) / 2;
    if (std::abs(start - window.start) > 0.2 * unit) continue;
    const auto offer = [&, factor = factor, zoom_cost = zoom_cost](double cost,
                                                                   const Fraction& translation) {
      if (std::abs(start + to_double(translation) / to_double(factor)) > 0.2 * unit) return;
      Guess simple = guess;
      if (simple.how.zoom) part_of(*simple.how.zoom, vertical) = factor;
      part_of(simple.how.translate, vertical) = translation;
      const auto is_as_in_base = [&](bool axis) {
        return std::abs(window_of(grid, simple.how, axis).length -
                        window_of(grid, base, axis).length) < 1e-9;
      };
      if (is_as_in_base(false) && is_as_in_base(true)) simple.how.zoom = base.zoom;
      auto& kept =
          distinct.try_emplace({to_double(factor), to_double(translation)}, HUGE_VAL, simple)
              .first->second;
      kept.first = std::min(kept.first, zoom_cost + cost);
    };
    offer(-0.1, part_of(base.translate, vertical));
    offer(20, near_fraction(-start * to_double(factor)));
    for (const double tolerance : kTolerances) {
      const Fraction in_output =
          simplest_fraction(-start * to_double(factor), tolerance * unit * zoom);
      offer(std::log(in_output.denominator), in_output);
      // Fixed-point code moves by halves, quarters and so on.
      const int parts = static_cast<int>(std::bit_ceil(static_cast<unsigned>(0.5 / tolerance)));
      for (const Fraction& in_source : {simplest_fraction(-start, tolerance),
                                        lowest_terms(std::llround(-start * parts), parts)}) {
        const bool is_binary = std::has_single_bit(static_cast<unsigned>(in_source.denominator));
        offer(std::log(in_source.denominator) * (is_binary ? 0.6 : 1),
              lowest_terms(std::int64_t{in_source.numerator} * factor.numerator,
                           std::int64_t{in_source.denominator} * factor.denominator));
      }
    }
  }
  std::multimap<double, Guess> by_cost;
  for (const auto& one : distinct) by_cost.insert(one.second);
  std::vector<Guess> guesses;
  for (const auto& one : by_cost) guesses.push_back(one.second);
  if (guesses.empty()) guesses.push_back(guess);
  return guesses;
}

Guess with_fitted_cubic(const SampleGrid& grid, const Guess& guess) {
  return grid.tried(with_cubic(guess, fitted_cubic(grid, guess, true, false), false));
}

std::vector<Guess> simple_cubics(const SampleGrid& grid, const Guess& guess, bool fits_b,
                                 bool for_enlarging) {
  const std::vector<double> numbers = fitted_cubic(grid, guess, fits_b, for_enlarging);
  const auto near = [&](double value) {
    std::map<std::pair<int, int>, Fraction> by_bottom;
    for (const double tolerance : kTolerances) {
      for (const Fraction& simple : {simplest_fraction(within_limits(value), tolerance),
                                     lowest_terms(std::llround(10 * within_limits(value)), 10),
                                     lowest_terms(std::llround(100 * within_limits(value)), 100)})
        by_bottom[{simple.denominator, simple.numerator}] = simple;
    }
    return by_bottom;
  };
  std::multimap<int, Guess> by_cost;
  for (const auto& b : near(fits_b ? numbers[1] : 0)) {
    for (const auto& c : near(numbers[0]))
      by_cost.emplace(b.second.denominator + c.second.denominator,
                      with_cubic(guess, b.second, c.second, for_enlarging));
  }
  std::vector<Guess> guesses;
  for (const auto& one : by_cost) guesses.push_back(one.second);
  return guesses;
}

}  // namespace pixoracle
