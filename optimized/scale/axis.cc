#include "optimized/scale/axis.h"

#include <numeric>

#include "optimized/scale/filter_shapes.h"

namespace pixoracle::optimized {
namespace {

// Rounded down, for a positive divisor. Most positions fit the much faster 64-bit division.
Wide floor_divide(Wide value, Wide divisor) {
  const auto small_value = static_cast<std::int64_t>(value);
  const auto small_divisor = static_cast<std::int64_t>(divisor);
  const Wide quotient = small_value == value && small_divisor == divisor
                            ? small_value / small_divisor
                            : value / divisor;
  return quotient * divisor > value ? quotient - 1 : quotient;
}

Wide common_divisor(Wide left, Wide right) {
  while (right != 0) left = std::exchange(right, left % right);
  return left < 0 ? -left : left;
}

Filter filter_at(const Fraction& zoom, Filter filter) {
  if (filter != Filter::pixops_bilinear) return filter;
  return zoom.numerator > zoom.denominator ? Filter::bilinear : Filter::area;
}

// The other rules only say which pixels are filtered.
Edge rule_for_taps(Edge edge) {
  switch (edge) {
    case Edge::clamp:
    case Edge::renormalize:
    case Edge::wrap:
    case Edge::reflect:
    case Edge::mirror:
    case Edge::zero: return edge;
    case Edge::no_write:
    case Edge::fill_zero:
    case Edge::op_nearest:
    case Edge::extend:
    case Edge::padded: return Edge::clamp;
  }
  throw std::invalid_argument("unknown edge");
}

// After so many pixels the source repeats.
int cycle_of(Edge edge, int length) {
  return edge == Edge::wrap      ? length
         : edge == Edge::reflect ? 2 * length
                                 : std::max(2 * length - 2, 1);
}

std::pair<Fraction, Fraction> parameters_of(const Scale& how) {
  switch (how.filter) {
    case Filter::cubic: return {how.cubic_a, {}};
    case Filter::bc: return {how.bc_b, how.bc_c};
    case Filter::mitchell: return {{1, 3}, {1, 3}};
    case Filter::b_spline: return {{1}, {}};
    default: return {};
  }
}

}  // namespace

Axis::Axis(const Scale& whole, bool vertical, int src_length, int dst_length, int level_length)
    : zoom(!whole.zoom ? Fraction{dst_length, src_length}
           : vertical  ? whole.zoom->y
                       : whole.zoom->x),
      length(level_length),
      dst_length(dst_length),
      edge(rule_for_taps(whole.edge)) {
  const Scale how = zoom.numerator > zoom.denominator ? when_enlarging(whole) : whole;
  filter = filter_at(zoom, how.filter);
  lobes = how.lanczos_lobes;
  const auto [first, second] = parameters_of(how);
  parameter_bottom = std::lcm<std::int64_t, std::int64_t>(first.denominator, second.denominator);
  parameters = {parameter_bottom / first.denominator * first.numerator,
                parameter_bottom / second.denominator * second.numerator};

  const Fraction shift = vertical ? how.translate.y : how.translate.x;
  const Wide parts = how.align == Align::ends ? std::max(dst_length - 1, 1) : shift.denominator;
  unit = 2 * parts * zoom.numerator;
  const Wide half_pixel = parts * zoom.denominator;  // of the destination
  if (how.align == Align::ends) {
    step = dst_length == 1 ? 0 : unit / parts * (src_length - 1);
    start = unit / 2;
  } else {
    step = 2 * half_pixel;
    start = Wide{-2} * shift.numerator * zoom.denominator;
    start += how.align == Align::center ? half_pixel : filter == Filter::nearest ? 0 : unit / 2;
  }
  if (level_length != src_length) {
    start *= level_length;
    step *= level_length;
    unit *= src_length;
  }
  stretch = info_of(how.filter).is_stretched(how.antialias) ? std::max(unit, 2 * half_pixel) : unit;
  if (info_of(filter).widening == Widening::by_footprint) half_box = half_pixel;

  // Small denominators let an estimate decide its own ties.
  Wide common = unit / 2;
  const bool ends_at_a_half = filter == Filter::box || filter == Filter::mks2013;
  for (const Wide value : {step, start, ends_at_a_half ? stretch / 2 : stretch, half_box})
    common = common_divisor(value, common);
  for (Wide* value : {&unit, &step, &start, &stretch, &half_box}) *value /= common;

  with_constant(filter, [&](auto known) {
    radius = Shape<known()>::radius(*this);
    if constexpr (!info_of(known()).is_irrational()) degree = Shape<known()>::kDegree;
  });
}

int Axis::nearest(int x) const {
  const Wide place = floor_divide(point(x), unit);
  return repeats() ? pixel_at(place) : static_cast<int>(std::clamp<Wide>(place, -1, length));
}

std::vector<std::int32_t> Axis::nearest_pixels(Span places) const {
  std::vector<std::int32_t> pixels(static_cast<std::size_t>(places.size()));
  // Stepping needs no division for each pixel.
  Wide pixel = floor_divide(point(places.begin), unit);
  Wide rest = point(places.begin) - pixel * unit;
  const Wide whole_step = floor_divide(step, unit);
  const Wide rest_step = step - whole_step * unit;
  for (std::int32_t& clamped : pixels) {
    clamped = static_cast<std::int32_t>(std::clamp<Wide>(pixel, 0, length - 1));
    rest += rest_step;
    pixel += whole_step + (rest >= unit ? 1 : 0);
    rest -= rest >= unit ? unit : 0;
  }
  return pixels;
}

int Axis::pixel_at(Wide place) const {
  if (!repeats() || (place >= 0 && place < length))
    return static_cast<int>(std::clamp<Wide>(place, 0, length - 1));
  const int cycle = cycle_of(edge, length);
  const auto within = static_cast<int>(place - floor_divide(place, cycle) * cycle);
  if (within < length) return within;
  return edge == Edge::reflect ? cycle - 1 - within : cycle - within;
}

Span Axis::inside_by(Wide before, Wide after) const {
  const auto first_from = [&](Wide place) {
    if (step == 0) return start >= place ? 0 : dst_length;
    return static_cast<int>(std::clamp<Wide>(-floor_divide(start - place, step), 0, dst_length));
  };
  return {first_from(before), first_from(length * unit - after)};
}

std::pair<std::size_t, int> Axis::period() const {
  const Wide common = common_divisor(step, unit);
  constexpr Wide kNever = Wide{2} * kMaxSide;
  return {static_cast<std::size_t>(std::min(unit / common, kNever)),
          static_cast<int>(std::min(step / common, kNever))};
}

Footprint Axis::footprint(int x) const {
  Wide centre = point(x) - unit / 2;
  if (repeats()) centre %= cycle_of(edge, length) * unit;
  const Wide first = floor_divide(centre - radius, unit) + 1;
  // A box includes its far end.
  const bool is_box = filter == Filter::box || filter == Filter::nearest;
  const Wide last = floor_divide(centre + radius - (is_box ? 0 : 1), unit);
  // Taps that are all on one side of the source act as one, of weight 1.
  if (!repeats() && (last < 0 || first >= length)) return {last < 0 ? -1 : length, 1, 0};
  return {first, static_cast<int>(last - first + 1), centre - first * unit};
}

}  // namespace pixoracle::optimized
