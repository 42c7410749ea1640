#include "oracle/identify/measured_filter.h"

#include "oracle/identify/least_squares.h"
#include "oracle/identify/parameter_fit.h"

namespace pixoracle {
namespace {

// A correction is a sum of narrow triangles, whose peaks are evenly spaced.
struct Triangles {
  double spacing;  // in source pixels
  int each_side;

  Triangles(const reference::ScaleAxis& axis, int per_unit) {
    const bool is_wide =
        info_of(axis.filter).widening == Widening::by_footprint || axis.filter == Filter::trilinear;
    const double pixel = reference::to_double(axis.denominator);
    const double unit =
        std::max(1.0, reference::to_double(is_wide ? axis.footprint : axis.widening) / pixel);
    spacing = unit / per_unit;
    each_side =
        per_unit *
        std::clamp(static_cast<int>(reference::to_double(axis.radius) / pixel / unit + 2.5), 3, 6);
  }

  // From the middle outward, so that the outer ones are those that are left out.
  [[nodiscard]] int count() const { return 2 * each_side + 1; }
  [[nodiscard]] double height(int index, double distance) const {
    const int peak = index % 2 == 0 ? index / 2 : -(index + 1) / 2;
    return std::max(0.0, 1 - std::abs(distance / spacing - peak));
  }
  [[nodiscard]] double reach() const { return (each_side + 1) * spacing; }
};

// How the grid's values change with the height of each triangle on one axis.
void add_triangles(const SampleGrid& grid, const Scale& how, bool vertical,
                   const Triangles& triangles, LeastSquares& fit) {
  constexpr double kNudge = 1e-4;
  const SampleGrid::LevelTaps own = grid.taps_of({how}).front();
  const SampleGrid::Sums sums = grid.sums_of(how, own.across[0], own.down[0]);
  const std::vector<double> values = grid.values_of(how, sums);
  reference::ScaleAxis axis = grid.axis_of(how, vertical);
  const double pixel = reference::to_double(axis.denominator);
  axis.radius = static_cast<reference::Int128>(std::ceil(triangles.reach())) * axis.denominator;
  const std::size_t columns = grid.lines(false).size();
  for (int index = 0; index < triangles.count(); ++index) {
    std::vector<double> totals;
    const GridTaps triangle(
        axis, grid.lines(vertical), [&](int place, reference::DoubleTaps& taps) {
          const auto height = [&](reference::Int128 distance) {
            return triangles.height(index, reference::to_double(distance) / pixel);
          };
          reference::gather_taps<double>(axis, place, height, taps);
          totals.push_back(taps.sum);
        });
    SampleGrid::Sums nudged =
        grid.sums_of(how, vertical ? own.across[0] : triangle, vertical ? triangle : own.down[0]);
    for (std::size_t at = 0; at < nudged.size(); ++at) {
      const double total = totals[vertical ? at / columns % totals.size() : at % columns];
      for (std::size_t i = 0; i < 4; ++i)
        nudged[at][i] = sums[at][i] + kNudge * (nudged[at][i] - total * sums[at][i]);
    }
    std::vector<double> slope = grid.values_of(how, nudged);
    // Where an alpha is all but 0, a colour can jump.
    for (std::size_t i = 0; i < slope.size(); ++i)
      slope[i] = std::clamp((slope[i] - values[i]) / kNudge, -1e4, 1e4);
    fit.add(std::move(slope));
  }
}

// What rounding alone can bring: a bias, and sample points that are a hair off.
std::size_t add_harmless_columns(const SampleGrid& grid, const Guess& guess,
                                 const std::vector<double>& errors, LeastSquares& fit) {
  std::size_t count = 0;
  // A value that is whole, as in a flat area, has no bias.
  for (const bool of_alpha : {false, true}) {
    std::vector<double> bias(errors.size());
    for (std::size_t i = 0; i < bias.size(); ++i)
      bias[i] = (i % 4 == kAlpha) == of_alpha && std::abs(errors[i]) > 1e-6 ? 1 : 0;
    fit.add(std::move(bias));
    ++count;
  }
  for (int kind = 0;
       guess.how.align != Align::ends && guess.how.filter != Filter::trilinear && kind < 2;
       ++kind, ++count) {
    std::array<Window, 2> windows{window_of(grid, guess.how, false),
                                  window_of(grid, guess.how, true)};
    windows[static_cast<std::size_t>(kind)].start += 1.0 / 512;
    Guess moved = guess;
    moved.how = showing(grid, guess.how, windows[0], windows[1]);
    moved.phase_bits = 0;
    Guess unmoved = guess;
    unmoved.phase_bits = 0;
    std::vector<double> slope = grid.errors_of(moved);
    for (std::size_t i = 0; const double error : grid.errors_of(unmoved)) slope[i++] -= error;
    fit.add(std::move(slope));
  }
  return count;
}

FilterShape shape_of(const SampleGrid& grid, const Scale& how, bool vertical,
                     const Triangles& triangles, std::span<const double> heights) {
  // The same sample points, far from any edge.
  reference::ScaleAxis axis = grid.axis_of(how, vertical);
  const double pixel = reference::to_double(axis.denominator);
  const int reach =
      static_cast<int>(std::max(triangles.reach(), reference::to_double(axis.radius) / pixel)) + 1;
  axis.length = 4 * reach + 4;
  FilterShape shape{vertical ? "down" : "across", {}};
  for (const int place : grid.lines(vertical)) {
    reference::ScaleAxis centred = axis;
    centred.origin =
        axis.sample_point(place) % axis.denominator + (2 * reach + 2) * axis.denominator;
    reference::DoubleTaps taps;
    reference::DoubleWeights(centred).at(0, taps);
    const std::size_t first = shape.points.size();
    double total = 0;
    for (int tap = reach; tap < 3 * reach + 4; ++tap) {
      const double distance = reference::to_double(centred.origin) / pixel - tap - 0.5;
      const bool is_own = tap >= taps.first && tap < taps.first + std::ssize(taps.weights);
      double correction = 0;
      for (int index = 0; const double height : heights)
        correction += height * triangles.height(index++, distance);
      shape.points.push_back(
          {distance, correction,
           is_own ? taps.weights[static_cast<std::size_t>(tap - taps.first)] : 0});
      total += correction;
    }
    for (FilterShape::Point& point : std::span(shape.points).subspan(first))
      point.measured += point.ideal * (1 - total);
  }
  std::ranges::sort(shape.points, {}, &FilterShape::Point::distance);
  return shape;
}

}  // namespace

MeasuredFilter measure_filter(const SampleGrid& grid, const Guess& guess) {
  const std::vector<double> errors = grid.errors_of(guess);
  LeastSquares fit(errors);
  std::size_t first = add_harmless_columns(grid, guess, errors, fit);
  const double before = fit.unexplained();
  const std::size_t rank_before = fit.rank();
  // No taps stand for a mipmap, and an antialiased tent is near enough to take slopes from.
  Scale how = guess.how;
  if (how.filter == Filter::trilinear) {
    how.filter = Filter::bilinear;
    how.antialias = true;
  }
  const int per_unit = grid.samples() > 400 ? 4 : grid.samples() > 120 ? 2 : 1;
  const std::array<Triangles, 2> triangles{
      {{grid.axis_of(how, false), per_unit}, {grid.axis_of(how, true), per_unit}}};
  for (const bool vertical : {false, true})
    add_triangles(grid, how, vertical, triangles[vertical ? 1 : 0], fit);

  MeasuredFilter measured;
  const std::vector<double> factors = fit.factors();
  for (const bool vertical : {false, true}) {
    const Triangles& own = triangles[vertical ? 1 : 0];
    const auto count = static_cast<std::size_t>(own.count());
    measured.shapes.push_back(
        shape_of(grid, how, vertical, own, std::span(factors).subspan(first, count)));
    first += count;
  }
  // By chance, each column explains one sample's worth of noise, give or take the root of two.
  const auto columns = static_cast<double>(fit.rank() - rank_before);
  const double noise =
      fit.unexplained() /
      std::max(grid.samples() - static_cast<double>(fit.rank()), grid.samples() / 4);
  const double least_noise = std::max(noise, kRoundingVariance);
  const double beyond_chance = before - fit.unexplained() - columns * least_noise;
  measured.explained = std::sqrt(std::max(beyond_chance, 0.0) / grid.samples());
  measured.rest = std::sqrt(noise);
  measured.is_significant = beyond_chance > 4 * std::sqrt(2 * columns) * least_noise;
  return measured;
}

}  // namespace pixoracle
