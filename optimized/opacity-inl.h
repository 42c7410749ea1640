// The ops of version 1 at any opacity.

// `over-straight` at an opacity below 255, whose weights have 24 bits.
struct FadedOverStraight {
  std::int32_t opacity;

  // round((p s + q d)/w), from an estimate that is the answer or one above it. The residual says
  // which. It is at most w, so it survives wrapping at 32 bits.
  static HWY_INLINE V32 corrected(V32 estimate, V32 s, V32 d, V32 p, V32 w) {
    const V32 residual = hn::Sub(hn::Mul(hn::Sub(s, d), p), hn::Mul(hn::Sub(estimate, d), w));
    return hn::Add(estimate, hn::ShiftRight<31>(hn::Add(hn::Add(residual, residual), w)));
  }

  // The colour is d + (s - d) p/w. Both weights are exact in float. The share, its product and the
  // raised sum then round by at most 1/2, 1/4 and 1/2 of a unit of 2^-15, so a raise of 2 units
  // more leaves only a fraction below 4 in doubt.
  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    const VF cover =
        hn::Mul(hn::ConvertTo(df, channel_of(src, 3)), hn::Set(df, static_cast<float>(opacity)));
    const VF p = hn::Mul(cover, hn::Set(df, 255));
    const VF w = hn::MulAdd(hn::Sub(hn::Set(df, 255 * 255), cover),
                            hn::ConvertTo(df, channel_of(dst, 3)), p);
    const VF share = hn::Div(p, hn::Max(w, hn::Set(df, 1)));
    const VF raise = hn::Set(df, 256.5F + 2 * 0x1p-15F);
    const auto raised = [&](std::uint32_t channel) HWY_ATTR {
      const VF d = hn::ConvertTo(df, channel_of(dst, channel));
      return hn::MulAdd(hn::Sub(hn::ConvertTo(df, channel_of(src, channel)), d), share,
                        hn::Add(d, raise));
    };
    const VF red = raised(0);
    const VF green = raised(1);
    const VF blue = raised(2);
    const VF alpha = hn::MulAdd(w, hn::Set(df, 1.0F / (255 * 255)), raise);
    const V8 estimate = joined_levels(red, green, blue, alpha);
    const auto halves = [](VF value) HWY_ATTR { return hn::BitCast(d16, doubled(value)); };
    const V16 least =
        hn::Min(hn::Min(halves(red), halves(green)), hn::Min(halves(blue), halves(alpha)));
    if (HWY_LIKELY(hn::AllFalse(
            d32, hn::Eq(hn::And(hn::BitCast(d32, least), hn::Set(d32, 0xFFF8)), hn::Zero(d32)))))
      return estimate;

    const V32 total = hn::ConvertTo(d32, w);
    const auto colour = [&](std::uint32_t channel) HWY_ATTR {
      return corrected(channel_of(estimate, channel), channel_of(src, channel),
                       channel_of(dst, channel), hn::ConvertTo(d32, p), total);
    };
    return join_channels(colour(0), colour(1), colour(2),
                         corrected(channel_of(estimate, 3), hn::Set(d32, 1), hn::Zero(d32), total,
                                   hn::Set(d32, 255 * 255)));
  }
};

template <BlendOp kOp, class AtFullOpacity>
HWY_NOINLINE void over_line(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels,
                            std::uint8_t opacity) {
  // A premultiplied colour above an alpha of 0 is not valid, but it is still added.
  constexpr ShortCuts kShortCuts{kOp == BlendOp::over_premul ? 0xFFFFFFFF : 0xFF000000,
                                 kOp == BlendOp::over_opaque ? 0x00FFFFFF : 0xFFFFFFFF};
  if (opacity == 255) return for_each_vector<kShortCuts>(dst, src, pixels, AtFullOpacity{});
  if constexpr (kOp == BlendOp::over_straight) {
    for_each_vector(dst, src, pixels, FadedOverStraight{opacity});
  } else {
    const V16 weight = all(opacity);
    for_each_vector(dst, src, pixels, [&](V8 above, V8 below) HWY_ATTR {
      return faded_over<kOp>(above, below, weight);
    });
  }
}

inline void blend_line(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels, Blend how) {
  switch (how.op) {
    case BlendOp::modulate: return for_each_vector(dst, src, pixels, Modulate{});
    case BlendOp::premultiply: return for_each_vector(dst, src, pixels, Premultiply{});
    case BlendOp::unpremultiply: return for_each_vector(dst, src, pixels, Unpremultiply{});
    case BlendOp::lerp: return for_each_vector(dst, src, pixels, Lerp{how.opacity});
    case BlendOp::over_opaque:
      return over_line<BlendOp::over_opaque, OverOpaque>(dst, src, pixels, how.opacity);
    case BlendOp::over_mixed:
      return over_line<BlendOp::over_mixed, OverMixed>(dst, src, pixels, how.opacity);
    case BlendOp::over_premul:
      return over_line<BlendOp::over_premul, OverPremul>(dst, src, pixels, how.opacity);
    case BlendOp::over_straight:
      return over_line<BlendOp::over_straight, OverStraight>(dst, src, pixels, how.opacity);
    default: return scalar::blend_line(dst, src, pixels, how);
  }
}
