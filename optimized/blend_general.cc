#include "optimized/blend_general.h"

#include <algorithm>
#include <cmath>

#include "model/ops.h"
#include "model/pixel.h"

namespace pixoracle::optimized {
namespace {

// A value is worked out in whole numbers: first in double, which holds most of them exactly and the
// rest to 2^-52, and again in 128 bits if that is near a tie. None has more than 90 bits.
template <class Number>
struct Quotient {
  Number top;
  Number bottom;
};

constexpr int kFullWeight = 255 * 255;

// The premultiplied colours p and q and the alphas a and b, as counts out of `src_one` and
// `dst_one`.
template <class Number>
struct Layers {
  Number p, a, src_one;
  Number q, b, dst_one;

  // Out of src_one * dst_one, as are all the sums below.
  [[nodiscard]] Number weighed(Operator op, Number source, Number destination) const {
    const Number src_inside = source * b;
    const Number src_outside = source * (dst_one - b);
    const Number dst_inside = destination * a;
    const Number dst_outside = destination * (src_one - a);
    switch (op) {
      case Operator::clear: return 0;
      case Operator::src: return src_inside + src_outside;
      case Operator::dst: return dst_inside + dst_outside;
      case Operator::over: return src_inside + src_outside + dst_outside;
      case Operator::dst_over: return src_outside + dst_inside + dst_outside;
      case Operator::in: return src_inside;
      case Operator::dst_in: return dst_inside;
      case Operator::out: return src_outside;
      case Operator::dst_out: return dst_outside;
      case Operator::atop: return src_inside + dst_outside;
      case Operator::dst_atop: return src_outside + dst_inside;
      case Operator::plus:
        return std::min(src_inside + src_outside + dst_inside + dst_outside, src_one * dst_one);
      default: return src_outside + dst_outside;  // xor, to which a blend mode adds its overlap
    }
  }

  [[nodiscard]] Number soft_light_overlap() const {
    if constexpr (std::is_floating_point_v<Number>) {
      const Number d = b == 0 ? 0 : q / b;
      if (2 * p <= a) return q * (a - (a - 2 * p) * (1 - d));
      return q * a +
             (2 * p - a) * (4 * q <= b ? q * ((16 * d - 12) * d + 3) : std::sqrt(q * b) - q);
    }
    return 0;
  }

  // What a blend mode shows where both are.
  [[nodiscard]] Quotient<Number> overlap(Operator op) const {
    const Number source = p * b;
    const Number destination = q * a;
    const Number both = a * b;
    const auto light = [&](bool is_dark) {
      return is_dark ? 2 * p * q : both - 2 * (a - p) * (b - q);
    };
    switch (op) {
      case Operator::multiply: return {p * q, 1};
      case Operator::screen: return {source + destination - p * q, 1};
      case Operator::darken: return {std::min(source, destination), 1};
      case Operator::lighten: return {std::max(source, destination), 1};
      case Operator::difference:
        return {std::max(source, destination) - std::min(source, destination), 1};
      case Operator::exclusion: return {source + destination - 2 * p * q, 1};
      case Operator::hard_light: return {light(2 * p <= a), 1};
      case Operator::overlay: return {light(2 * q <= b), 1};
      case Operator::color_dodge:
        if (q == 0) return {0, 1};
        if (source + destination >= both) return {both, 1};
        return {a * destination, a - p};
      case Operator::color_burn:
        if (q >= b) return {both, 1};
        if (source + destination <= both) return {0, 1};
        return {a * (source + destination - both), p};
      case Operator::soft_light: return {soft_light_overlap(), 1};
      default: return {0, 1};
    }
  }
};

template <class Number>
Quotient<Number> composed(const OpInfo& op, Operator how, Fade fade, bool is_alpha,
                          const BlendInputs& in) {
  const Tops& tops = in.tops;
  const Number weight = in.k * in.m;
  const Number faded = fade == Fade::source ? weight : 1;
  const int da = op.kind == OpKind::opaque ? tops.da : in.da;
  const Layers<Number> layers{faded * (in.s * (op.kind == OpKind::premul ? tops.sa : in.sa)),
                              faded * (in.sa * tops.s),
                              Number(fade == Fade::source ? kFullWeight : 1) * (tops.s * tops.sa),
                              Number(in.d * (op.kind == OpKind::straight ? da : tops.da)),
                              Number(da * tops.d),
                              Number(tops.d * tops.da)};
  const auto weakened = [&](Number result, Number before) {
    return fade == Fade::source
               ? result
               : weight * result + (kFullWeight - weight) * before * layers.src_one;
  };
  const auto alpha = [&] {
    const Number both = info_of(how).is_blend_mode() ? layers.a * layers.b : 0;
    return weakened(layers.weighed(how, layers.a, layers.b) + both, layers.b);
  };
  const Number one = weakened(layers.src_one * layers.dst_one, layers.dst_one);
  if (is_alpha) return {alpha(), one};
  const auto [both, divisor] = layers.overlap(how);
  const Number colour =
      weakened(layers.weighed(how, layers.p, layers.q) * divisor + both, layers.q * divisor);
  const Number whole = op.kind == OpKind::straight ? alpha() : one;
  if (whole == 0) return {Number(how == Operator::over ? in.d : 0), Number(tops.d)};
  return {colour, whole * divisor};
}

// From 0 to 1, before clamping. For alpha, `s` and `d` are the alphas.
template <class Number>
Quotient<Number> share_of(const OpInfo& op, Fade fade, bool is_alpha, const BlendInputs& in) {
  const auto quotient = [](int top, int bottom) {
    return Quotient<Number>{Number(top), Number(bottom)};
  };
  const Tops& tops = in.tops;
  if (is_alpha && op.alpha_inputs == 0) return quotient(in.da, tops.da);
  if (op.composes) return composed<Number>(op, *op.composes, fade, is_alpha, in);
  if (op.id == BlendOp::modulate) return quotient(in.s * in.d, tops.s * tops.d);
  if (op.id == BlendOp::lerp) {
    const Number weight = in.k * in.m;
    return {weight * (in.s * tops.d) + (kFullWeight - weight) * (in.d * tops.s),
            Number(kFullWeight) * (tops.s * tops.d)};
  }
  if (is_alpha || op.id == BlendOp::convert) return quotient(in.s, tops.s);
  if (op.id == BlendOp::premultiply) return quotient(in.s * in.sa, tops.s * tops.sa);
  return in.sa == 0 ? quotient(0, 1) : quotient(in.s * tops.sa, in.sa * tops.s);
}

[[gnu::noinline]] int exact_level(const OpInfo& op, Fade fade, bool is_alpha,
                                  const BlendInputs& in) {
  if (op.has_root()) {
    // By definition, a value this near to a tie is one.
    constexpr long double kTolerance = 1e-9L;
    const auto [top, bottom] = share_of<long double>(op, fade, is_alpha, in);
    return static_cast<int>(in.tops.d * top / bottom + 0.5L + kTolerance);
  }
  const auto [top, bottom] = share_of<__int128_t>(op, fade, is_alpha, in);
  return static_cast<int>((2 * top * in.tops.d + bottom) / (2 * bottom));
}

int level_of(const OpInfo& op, Fade fade, bool is_alpha, const BlendInputs& in) {
  // Every sum above has terms of one sign or is exact, but for soft-light's, which loses under ten
  // bits. So a level is off by less than 2^-32.
  constexpr double kNearATie = 0x1p-24;
  const auto [top, bottom] = share_of<double>(op, fade, is_alpha, in);
  const double lifted = in.tops.d * std::clamp(top / bottom, 0.0, 1.0) + 0.5;
  const auto level = static_cast<int>(lifted);
  return std::abs(lifted - level - 0.5) < 0.5 - kNearATie ? level
                                                          : exact_level(op, fade, is_alpha, in);
}

}  // namespace

[[gnu::flatten]] void composite_generally(const ImageView& dst, const ConstImageView& src,
                                          const Composite& how) {
  const OpInfo op = info_of(how.op);
  const FormatInfo src_format = info_of(src.format);
  const FormatInfo dst_format = info_of(dst.format);
  std::vector<std::pair<std::size_t, Tops>> channels;
  for (std::size_t i = 0; i <= kAlpha; ++i) {
    if (i == kAlpha ? dst_format.has_alpha() : i < colour_count(dst.format))
      channels.emplace_back(i, tops_of({src.format, dst.format}, i));
  }
  const Pixel colour = pixel_at(src, 0, 0);
  for (int y = 0; y < dst.height; ++y) {
    for (int x = 0; x < dst.width; ++x) {
      const Pixel above = how.solid ? colour : load_pixel(src.row(y), x, src_format);
      const Pixel below = load_pixel(dst.row(y), x, dst_format);
      const Pixel mask = how.mask ? mask_at(*how.mask, x, y) : kAllOnes;
      Pixel result{};
      for (const auto& [i, tops] : channels) {
        result[i] = to_byte(level_of(
            op, how.fade, i == kAlpha,
            {above[i], above[kAlpha], below[i], below[kAlpha], how.opacity, mask[i], tops}));
      }
      store_pixel(dst.row(y), x, dst_format, result);
    }
  }
}

}  // namespace pixoracle::optimized
