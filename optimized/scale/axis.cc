#include "optimized/scale/axis.h"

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
    case Edge::zero: return edge;
    case Edge::no_write:
    case Edge::fill_zero:
    case Edge::op_nearest:
    case Edge::extend:
    case Edge::padded: return Edge::clamp;
  }
  throw std::invalid_argument("unknown edge");
}

}  // namespace

Axis::Axis(const Scale& how, bool vertical, int src_length, int dst_length, int level_length)
    : zoom(!how.zoom  ? Fraction{dst_length, src_length}
           : vertical ? how.zoom->y
                      : how.zoom->x),
      cubic_a(how.filter == Filter::cubic ? how.cubic_a : Fraction{}),
      lobes(how.lanczos_lobes),
      length(level_length),
      dst_length(dst_length),
      filter(filter_at(zoom, how.filter)),
      edge(rule_for_taps(how.edge)) {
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
  for (const Wide value : {step, start, stretch, half_box}) common = common_divisor(value, common);
  for (Wide* value : {&unit, &step, &start, &stretch, &half_box}) *value /= common;

  with_constant(filter, [&](auto known) {
    radius = Shape<known()>::radius(*this);
    if constexpr (!info_of(known()).is_irrational()) degree = Shape<known()>::kDegree;
  });
}

int Axis::nearest(int x) const {
  return static_cast<int>(std::clamp<Wide>(floor_divide(point(x), unit), -1, length));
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
  const Wide centre = point(x) - unit / 2;
  const Wide first = floor_divide(centre - radius, unit) + 1;
  const Wide last = floor_divide(centre + radius - 1, unit);
  // Taps that are all on one side of the source act as one, of weight 1.
  if (last < 0 || first >= length) return {last < 0 ? -1 : length, 1, 0};
  return {first, static_cast<int>(last - first + 1), centre - first * unit};
}

}  // namespace pixoracle::optimized
