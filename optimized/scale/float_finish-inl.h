// The last pass of the float estimate: sums rows, blends, rounds, and says where it is in doubt.

using FinishKind = FloatFinish::Kind;

// Doubled, a raised value's level is its third byte, and its fraction the low half.
HWY_INLINE V32 doubled(VF value) {
  return hn::Add(hn::BitCast(d32, value), hn::BitCast(d32, value));
}

// The levels of four raised values, as the bytes of each word.
HWY_INLINE V8 joined_levels(VF red, VF green, VF blue, VF alpha) {
  const auto upper_halves = [](VF first, VF second) HWY_ATTR {
    return hn::OddEven(hn::BitCast(d16, doubled(second)),
                       hn::BitCast(d16, hn::ShiftRight<16>(doubled(first))));
  };
  return hn::BitCast(d8, hn::OrAnd(hn::ShiftLeft<8>(upper_halves(green, alpha)),
                                   upper_halves(red, blue), hn::Set(d16, 255)));
}

// From the sums of the channels to their values, raised.
template <FinishKind kKind>
HWY_INLINE void blend_floats(VF& red, VF& green, VF& blue, VF& alpha, const std::uint8_t* dst,
                             const FloatFinish& finish) {
  const VF zero = hn::Zero(df);
  const VF one = splat_float(1);
  const VF raise = splat_float(finish.raise);
  const auto each_colour = [&](const auto& change) HWY_ATTR {
    red = change(red, 0U);
    green = change(green, 1U);
    blue = change(blue, 2U);
  };
  if constexpr (kKind == FinishKind::clamped) {
    const auto clamp = [&](VF value, std::uint32_t /*channel*/) HWY_ATTR {
      return hn::Min(hn::Max(value, splat_float(256.25F)), splat_float(511.75F));
    };
    each_colour(clamp);
    alpha = clamp(alpha, 3U);
  } else if constexpr (kKind == FinishKind::straight) {
    // An alpha of 0 has colour sums of 0.
    const VF inverse = hn::Div(one, hn::Max(alpha, splat_float(1e-30F)));
    each_colour([&](VF sum, std::uint32_t /*channel*/)
                    HWY_ATTR { return hn::MulAdd(sum, inverse, raise); });
    alpha = hn::Add(alpha, raise);
  } else if constexpr (kKind != FinishKind::plain) {
    const V8 below = hn::LoadU(d8, dst);
    const auto under = [&](std::uint32_t channel)
                           HWY_ATTR { return hn::ConvertTo(df, channel_of(below, channel)); };
    const VF shown = splat_float(finish.opacity / 255);
    if constexpr (kKind == FinishKind::premultiplied_over)
      alpha = hn::Min(hn::Max(alpha, zero), splat_float(255));
    const VF rest = hn::NegMulAdd(alpha, shown, one);
    if constexpr (kKind == FinishKind::premultiplied_over) {
      const auto over = [&, top = &alpha](VF sum, std::uint32_t channel) HWY_ATTR {
        return hn::MulAdd(hn::Min(hn::Max(sum, zero), *top), splat_float(finish.opacity),
                          hn::MulAdd(under(channel), rest, raise));
      };
      each_colour(over);
      alpha = over(alpha, 3U);
    } else if constexpr (kKind == FinishKind::onto_opaque) {
      each_colour([&](VF sum, std::uint32_t channel) HWY_ATTR {
        return hn::MulAdd(sum, shown, hn::MulAdd(under(channel), rest, raise));
      });
      alpha = splat_float(511.5F);
    } else {
      const VF behind = hn::Mul(hn::Mul(rest, under(3)), splat_float(1.0F / 255));
      const VF total = hn::MulAdd(alpha, shown, behind);
      const VF inverse = hn::Div(one, hn::Max(total, splat_float(1e-30F)));
      const VF kept = hn::IfThenElse(hn::Eq(total, zero), splat_float(finish.clears ? 0 : 1),
                                     hn::Mul(behind, inverse));
      const VF taken = hn::Mul(shown, inverse);
      each_colour([&](VF sum, std::uint32_t channel) HWY_ATTR {
        return hn::MulAdd(sum, taken, hn::MulAdd(under(channel), kept, raise));
      });
      alpha = hn::MulAdd(total, splat_float(255), raise);
    }
  }
}

// The same where no one margin serves all pixels. Returns those that are in doubt.
template <FinishKind kKind>
HWY_INLINE auto finish_each_sample(VF& red, VF& green, VF& blue, VF& alpha,
                                   const FloatFinish& finish) {
  constexpr bool kStraight = kKind != FinishKind::in_light;
  constexpr bool kIsLinear = kKind != FinishKind::straight_with_lobes;
  constexpr float kUnit = 1.0F / (1 << kFractionBits);
  const VF zero = hn::Zero(df);
  const VF full = splat_float(255);
  const VF error = splat_float(finish.error);
  const auto is_clear =
      hn::And(hn::Eq(alpha, zero), hn::Gt(splat_float(finish.is_positive ? 1 : 0), zero));
  // A quotient of two sums that lies in 0..1 is off by at most both their errors over the divisor.
  const VF inverse =
      kStraight ? hn::Div(splat_float(1), hn::Max(alpha, splat_float(1e-20F))) : zero;
  const VF factor = hn::Mul(inverse, full);
  const VF sum_margin =
      kStraight ? hn::MulAdd(hn::Add(error, error), factor, splat_float(255 * 3 * 0x1p-24F))
                : error;
  alpha = hn::Min(hn::Max(alpha, zero), full);
  VF room = full;
  // Two units cover the roundings of the raise.
  const auto raised = [&](VF value, VF margin) HWY_ATTR {
    margin = hn::Add(margin, splat_float(2 * kUnit));
    const VF sum = hn::Add(value, hn::Add(margin, splat_float(256.5F)));
    const VF fraction =
        hn::ConvertTo(df, hn::And(hn::BitCast(d32, sum), hn::Set(d32, (1 << kFractionBits) - 1)));
    room = hn::Min(room, hn::NegMulAdd(margin, splat_float(2 / kUnit), fraction));
    return sum;
  };
  const auto colour = [&](VF sum) HWY_ATTR {
    VF margin = sum_margin;
    // In stored light, the sums are of colours times the whole alpha, and not its share.
    VF value =
        hn::Min(hn::Max(kStraight ? hn::Mul(sum, kIsLinear ? factor : inverse) : sum, zero), full);
    if constexpr (kIsLinear) value = encoded(value, margin);
    if (kStraight && finish.over_black) {
      value = hn::Mul(value, hn::Mul(alpha, splat_float(1.0F / 255)));
      margin = hn::Add(margin, hn::Add(error, splat_float(2 * kUnit)));
    }
    return raised(value, kStraight ? hn::IfThenZeroElse(is_clear, margin) : margin);
  };
  red = colour(red);
  green = colour(green);
  blue = colour(blue);
  const VF colours_room = room;
  alpha = raised(alpha, error);
  return hn::RebindMask(d32, hn::Lt(finish.alpha_is_sure ? colours_room : room, zero));
}

// kRows is the number of rows, or 0 for any. kWatches is whether there can be doubt.
template <FinishKind kKind, std::size_t kRows, bool kWatches>
HWY_NOINLINE HWY_FLATTEN std::size_t finish_floats_as(const FloatLine line,
                                                      const FloatFinish finish,
                                                      std::uint32_t* doubtful) {
  constexpr bool kIsBlend = kKind > FinishKind::clamped;
  constexpr bool kHasOwnMargins = kKind > FinishKind::straight_over;
  const HeldRows<kRows> rows(line);
  DoubtList doubts{doubtful};

  store_line(line.out, kQuadBytes * line.pixels, line.ahead, [&](std::size_t at) HWY_ATTR {
    const std::size_t x = at / kQuadBytes;
    VF red = splat_float(kIsBlend ? 0 : finish.raise);
    VF green = red;
    VF blue = red;
    VF alpha = red;
    rows.add_to(red, green, blue, alpha, x, line.pitch);
    const VF cover = alpha;
    const auto list = [&](auto doubt) HWY_ATTR {
      if (HWY_UNLIKELY(!hn::AllFalse(d32, doubt))) doubts.add(bits_of(doubt), x);
    };
    if constexpr (kHasOwnMargins) {
      list(finish_each_sample<kKind>(red, green, blue, alpha, finish));
    } else {
      blend_floats<kKind>(red, green, blue, alpha, line.dst + 4 * x, finish);
    }
    if constexpr (kWatches && !kHasOwnMargins) {
      const auto halves = [&](VF value) HWY_ATTR { return hn::BitCast(d16, doubled(value)); };
      V16 least = hn::Min(hn::Min(halves(red), halves(green)), halves(blue));
      if (!kIsBlend || !finish.alpha_is_sure) least = hn::Min(least, halves(alpha));

      auto doubt = hn::Lt(hn::And(hn::BitCast(d32, least), hn::Set(d32, 0xFFFF)),
                          hn::Set(d32, 2 * finish.doubt));
      if constexpr (kIsBlend)
        doubt = hn::And(doubt, hn::RebindMask(d32, hn::Lt(cover, splat_float(finish.opaque_from))));
      list(doubt);
    }
    return joined_levels(red, green, blue, alpha);
  });
  return doubts.count_below(line.pixels);
}

template <FinishKind kKind, bool kWatches = true>
std::size_t finish_any_floats(const FloatLine& line, const FloatFinish& finish,
                              std::uint32_t* doubtful) {
  if (line.count == 1) return finish_floats_as<kKind, 1, kWatches>(line, finish, doubtful);
  if (line.count == 2) return finish_floats_as<kKind, 2, kWatches>(line, finish, doubtful);
  if constexpr (kKind == FinishKind::clamped || kKind == FinishKind::straight_with_lobes) {
    if (line.count == 4) return finish_floats_as<kKind, 4, kWatches>(line, finish, doubtful);
  }
  return finish_floats_as<kKind, 0, kWatches>(line, finish, doubtful);
}

inline std::size_t finish_floats(const FloatLine& line, const FloatFinish& finish,
                                 std::uint32_t* doubtful) {
  using enum FloatFinish::Kind;
  switch (finish.kind) {
    case plain:
      return (finish.doubt == 0 ? finish_any_floats<plain, false>
                                : finish_any_floats<plain>)(line, finish, doubtful);
    case clamped: return finish_any_floats<clamped>(line, finish, doubtful);
    case premultiplied_over: return finish_any_floats<premultiplied_over>(line, finish, doubtful);
    case straight: return finish_any_floats<straight>(line, finish, doubtful);
    case onto_opaque: return finish_any_floats<onto_opaque>(line, finish, doubtful);
    case straight_with_lobes: return finish_any_floats<straight_with_lobes>(line, finish, doubtful);
    case in_light: return finish_floats_as<in_light, 0, true>(line, finish, doubtful);
    case straight_in_light:
      return finish_floats_as<straight_in_light, 0, true>(line, finish, doubtful);
    default: return finish_any_floats<straight_over>(line, finish, doubtful);
  }
}
