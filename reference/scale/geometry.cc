#include "reference/scale/geometry.h"

#include <algorithm>

#include "reference/scale/filter_shapes.h"

namespace pixoracle::reference {
namespace {

OutsideTap outside_tap_of(Edge edge) {
  switch (edge) {
    case Edge::renormalize: return OutsideTap::dropped;
    case Edge::zero: return OutsideTap::zero;
    case Edge::wrap: return OutsideTap::wrapped;
    case Edge::reflect: return OutsideTap::reflected;
    case Edge::mirror: return OutsideTap::mirrored;
    case Edge::clamp:
    case Edge::no_write:
    case Edge::fill_zero:
    case Edge::op_nearest:
    case Edge::extend:
    case Edge::padded: return OutsideTap::nearest;
  }
  throw std::invalid_argument("unknown edge");
}

Int128 common_divisor(Int128 left, Int128 right) {
  return right == 0 ? left : common_divisor(right, left % right);
}

}  // namespace

ScaleAxis::ScaleAxis(const Scale& whole, bool vertical, int src_length, int dst_length,
                     bool breaks_ties_low)
    : zoom{dst_length, src_length},
      length(src_length),
      edge(whole.edge),
      outside_tap(outside_tap_of(whole.edge)),
      breaks_ties_low(breaks_ties_low) {
  if (whole.zoom) zoom = vertical ? whole.zoom->y : whole.zoom->x;
  const bool enlarges = zoom.numerator > zoom.denominator;
  const Scale how = enlarges ? when_enlarging(whole) : whole;
  cubic_a = how.cubic_a;
  bc_b = how.filter == Filter::mitchell   ? Fraction{1, 3}
         : how.filter == Filter::b_spline ? Fraction{1}
                                          : how.bc_b;
  bc_c = how.filter == Filter::mitchell   ? Fraction{1, 3}
         : how.filter == Filter::b_spline ? Fraction{0}
                                          : how.bc_c;
  lobes = how.lanczos_lobes;
  may_pick_either =
      how.align != Align::corner && (how.filter == Filter::nearest || edge == Edge::op_nearest);
  may_box_either = how.filter == Filter::box || (how.filter == Filter::nearest && may_pick_either);
  const Fraction t = vertical ? how.translate.y : how.translate.x;
  const int gaps = how.align == Align::ends ? std::max(dst_length - 1, 1) : 1;
  denominator = Int128{2} * zoom.numerator * t.denominator * gaps;
  const Int128 half = denominator / 2;
  footprint = denominator / zoom.numerator * zoom.denominator;
  const Int128 t_over_z = footprint / t.denominator * t.numerator;
  pitch = footprint;
  switch (how.align) {
    case Align::center: origin = footprint / 2 - t_over_z; break;
    case Align::corner: origin = (how.filter == Filter::nearest ? 0 : half) - t_over_z; break;
    case Align::ends:
      origin = half;
      pitch = denominator / gaps * (src_length - 1);
      break;
  }
  filter = how.filter == Filter::pixops_bilinear && enlarges ? Filter::bilinear : how.filter;
  widening = info_of(how.filter).is_stretched(how.antialias) ? std::max(denominator, footprint)
                                                             : denominator;
  radius = with_constant(filter, [&](auto known) { return Shape<known()>::radius(*this); });

  const Padding padding = edge == Edge::padded ? how.padding : Padding{};
  low_margin = std::max(radius - half, denominator * (vertical ? padding.top : padding.left));
  high_margin = std::max(radius - half, denominator * (vertical ? padding.bottom : padding.right));
  const Rect rect = how.rect.value_or(Rect{0, 0, dst_length, dst_length});
  first_written = vertical ? rect.y : rect.x;
  last_written = first_written + (vertical ? rect.height : rect.width) - 1;
}

ScaleAxis ScaleAxis::at_level(int side) const {
  ScaleAxis level = *this;
  level.origin *= side;
  level.pitch *= side;
  level.denominator *= length;
  level.radius = level.widening = level.denominator;
  level.length = side;
  return level;
}

void ScaleAxis::refine_units(int factor) {
  for (Int128* count :
       {&denominator, &origin, &pitch, &footprint, &widening, &radius, &low_margin, &high_margin})
    *count *= factor;
}

Zone ScaleAxis::zone(int x) const {
  if (x < first_written || x > last_written) return Zone::unwritten;
  if (info_of(edge).has(kWritesEveryPixel)) return Zone::inner;
  const Int128 u = sample_point(x);
  const Int128 end = length * denominator;
  if (u < 0 || u >= end) return Zone::unwritten;
  if (info_of(edge).has(kFiltersTheRim) || (low_margin <= u && u < end - high_margin))
    return Zone::inner;
  return edge == Edge::no_write || edge == Edge::padded ? Zone::unwritten : Zone::rim;
}

bool ScaleAxis::is_tied(int x) const {
  const Int128 u = sample_point(x);
  const auto meets_a_centre = [&](Int128 end) {
    return (end - denominator / 2) % denominator == 0;
  };
  return (may_pick_either && u % denominator == 0) ||
         (may_box_either && (meets_a_centre(u - radius) || meets_a_centre(u + radius)));
}

int ScaleAxis::period() const {
  switch (outside_tap) {
    case OutsideTap::wrapped: return length;
    case OutsideTap::reflected: return 2 * length;
    case OutsideTap::mirrored: return std::max(2 * length - 2, 1);
    default: return 0;
  }
}

int ScaleAxis::pixel_of(Int128 tap) const {
  if (period() == 0 || (tap >= 0 && tap < length))
    return static_cast<int>(std::clamp<Int128>(tap, 0, length - 1));
  const auto place = static_cast<int>(tap - floor_quotient(tap, period()) * period());
  return place < length ? place : period() - place - (outside_tap == OutsideTap::reflected ? 1 : 0);
}

double ScaleAxis::reduced(Int128 whole, std::initializer_list<Int128> parts) const {
  Int128 divisor = common_divisor(common_divisor(whole, origin - denominator / 2), pitch);
  for (const Int128 part : parts) divisor = common_divisor(divisor, part);
  return std::abs(to_double(whole / divisor));
}

bool ScaleAxis::writes_any(int dst_length) const {
  for (int x = 0; x < dst_length; ++x) {
    if (zone(x) != Zone::unwritten) return true;
  }
  return false;
}

}  // namespace pixoracle::reference
