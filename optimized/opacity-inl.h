// The ops of version 1 at any opacity.

constexpr std::size_t kRunVectors = 4;
constexpr std::size_t kFadedPiece = std::max<std::size_t>(256, kRunVectors* hn::MaxLanes(d32));

// Calls `blend_piece(dst, src, pixels)` on pieces of at most kFadedPiece pixels, and leaves out the
// runs of source pixels in which the bits of `kZeroIfClear` are all 0.
template <std::uint32_t kZeroIfClear, class BlendPiece>
HWY_INLINE void for_each_shown_piece(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels,
                                     const BlendPiece& blend_piece) {
  const std::size_t run = kRunVectors * hn::Lanes(d32);
  const auto is_clear = [&](std::size_t x) HWY_ATTR {
    const std::uint8_t* quads = src + kQuadBytes * x;
    // The two ends of the run tell most others at a glance.
    if (x + run > pixels || HWY_LIKELY((quads[3] | quads[kQuadBytes * run - 1]) != 0)) return false;
    V8 any = hn::Zero(d8);
    for (std::size_t n = 0; n < kRunVectors; ++n)
      any = hn::Or(any, hn::LoadU(d8, quads + n * hn::Lanes(d8)));
    return hn::AllTrue(d8, hn::Eq(hn::And(any, each_quad(kZeroIfClear)), hn::Zero(d8)));
  };
  for (std::size_t x = 0; x < pixels;) {
    std::size_t end = x;
    while (end + run <= x + kFadedPiece && !is_clear(end)) end += run;
    if (end == x) {
      fetch_ahead(src + kQuadBytes * x, kQuadBytes * run);
      x += run;
      continue;
    }
    blend_piece(dst + kQuadBytes * x, src + kQuadBytes * x, std::min(end, pixels) - x);
    x = end;
  }
}

// `over-mixed` or `over-opaque` at an opacity below 255: d + (s - d) * share, where the share is
// sa * opacity/65025 with 24 fraction bits.
//
// A multiple of 1/65025 is at least 129 units of 2^-24 from a half, and the share is off by less
// than one unit, so a step by less than 255. Only a step that is nearest to a half, and has a
// difference above 129, could therefore go wrong. None does, which Blend.IsExactAtEveryOpacity
// shows by trying them all. Some would if either rounding below were a truncation.
template <BlendOp kOp>
struct FadedOver {
  std::uint32_t share_of_one;  // of an alpha of 1, with 32 fraction bits

  explicit FadedOver(std::uint64_t opacity)
      : share_of_one(static_cast<std::uint32_t>(((opacity << 32) + 65025 / 2) / 65025)) {}

  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    const hn::RebindToUnsigned<D32> unsigned32;
    const hn::RebindToSigned<D16> signed16;
    const auto share = hn::Add(
        hn::Mul(hn::BitCast(unsigned32, channel_of(src, 3)), hn::Set(unsigned32, share_of_one)),
        hn::Set(unsigned32, 0x80));
    // The lower 16 bits are read as signed, so the upper 8 are rounded.
    const auto lower = hn::BitCast(signed16, shuffle_quads(hn::BitCast(d8, share), 0x02010201));
    const V16 upper = alpha_twice(hn::BitCast(d8, hn::Add(share, hn::Set(unsigned32, 1 << 23))));
    // With 8 fraction bits, rounded down. The whole part wraps, as does its sum with `dst`.
    const auto step = [&](V16 s, V16 d) HWY_ATTR {
      const V16 apart = hn::Sub(s, d);
      return hn::Add(hn::Mul(apart, upper),
                     hn::BitCast(d16, hn::MulHigh(hn::BitCast(signed16, apart), lower)));
    };
    const auto green = [](V8 quads) HWY_ATTR { return hn::BitCast(d16, channel_of(quads, 1)); };
    const V16 even = step(even_bytes(src), even_bytes(dst));
    const V16 odd = kOp == BlendOp::over_opaque
                        ? step(green(src), green(dst))
                        : step(odd_bytes(hn::Or(src, alpha_byte())), odd_bytes(dst));
    const auto rounded_even =
        hn::MulFixedPoint15(hn::BitCast(signed16, even), hn::Set(signed16, 128));
    return hn::Add(dst,
                   hn::IfVecThenElse(each_quad(0xFF00FF00), hn::BitCast(d8, hn::Add(odd, all(128))),
                                     hn::BitCast(d8, rounded_even)));
  }
};

template <>
struct FadedOver<BlendOp::over_premul> {
  std::uint8_t opacity;

  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    return faded_over<BlendOp::over_premul>(src, dst, all(opacity));
  }
};

// `over-straight` at an opacity below 255. The colour is d + (s - d) p/w, where the source's weight
// p and the total w have 24 bits, and so are exact in float.
struct FadedOverStraight {
  float opacity;

  // Two clear pixels get a total just above 0, so that the destination keeps its colour. Any other
  // total rounds that away.
  [[nodiscard]] HWY_INLINE VF total_weight(VF sa, V8 dst) const {
    return hn::MulAdd(hn::NegMulAdd(sa, hn::Set(df, opacity), hn::Set(df, 255 * 255)),
                      hn::ConvertTo(df, channel_of(dst, 3)),
                      hn::MulAdd(sa, hn::Set(df, 255 * opacity), hn::Set(df, 0x1p-30F)));
  }

  // The source's share p/w in units of 2^-24. Rounding keeps order and every whole number of units
  // is a float, so it is off by less than one unit.
  //
  // And the result's alpha, w/65025, in the top byte. That is more than 2^-17 from a half. With 128
  // taken off, the reciprocal's error moves it by 2^-22, and the product's rounding by 2^-18.
  HWY_INLINE void weigh(V8 src, V8 dst, V32& share, V32& alpha) const {
    const VF sa = hn::ConvertTo(df, channel_of(src, 3));
    const VF total = total_weight(sa, dst);
    share = hn::ConvertTo(d32, hn::Div(hn::Mul(sa, hn::Set(df, 0x1p24F * 255 * opacity)), total));
    const VF level = hn::MulAdd(hn::Sub(total, hn::Set(df, 128 * 255 * 255)),
                                hn::Set(df, 1.0F / (255 * 255)), hn::Set(df, 0x1p23F + 256 + 128));
    alpha = hn::ShiftLeft<24>(hn::BitCast(d32, level));
  }

  // A step is off by less than 255 units. Raised by 256, it is too high by less than 512, so only a
  // fraction below that leaves its level in doubt.
  [[nodiscard]] HWY_INLINE V8 mixed(V8 src, V8 dst, V32 share, V32 alpha) const {
    // `order` puts the level in its own byte, and the fraction's upper 16 bits in the other half.
    const auto step = [&](std::uint32_t channel, std::uint32_t order) HWY_ATTR {
      const V32 apart = hn::Sub(channel_of(src, channel), channel_of(dst, channel));
      const V32 raised = hn::Add(hn::Mul(apart, share), hn::Set(d32, (1 << 23) + 256));
      return hn::BitCast(d16, shuffle_quads(hn::BitCast(d8, raised), order));
    };
    const V16 red = step(0, 0x02018003);
    const V16 green = step(1, 0x02010380);
    const V16 blue = step(2, 0x80030201);
    const V8 colours = hn::Add(dst, hn::BitCast(d8, hn::OddEven(blue, hn::Or(red, green))));
    const V8 estimate = hn::OrAnd(hn::BitCast(d8, alpha), colours, each_quad(0x00FFFFFF));
    const V16 fractions = hn::OddEven(hn::Min(red, green), blue);
    const V16 in_doubt = hn::VecFromMask(d16, hn::Eq(hn::Min(fractions, all(1)), fractions));
    if (HWY_LIKELY(hn::AllFalse(d8, hn::MaskFromVec(hn::BitCast(d8, in_doubt))))) return estimate;
    return corrected(src, dst, estimate);
  }

  // Each colour of the estimate is the answer or one above it, and its residual says which. That is
  // at most w, so it survives wrapping at 32 bits.
  [[nodiscard]] HWY_INLINE V8 corrected(V8 src, V8 dst, V8 estimate) const {
    const VF sa = hn::ConvertTo(df, channel_of(src, 3));
    const V32 p = hn::ConvertTo(d32, hn::Mul(sa, hn::Set(df, 255 * opacity)));
    const V32 w = hn::ConvertTo(d32, total_weight(sa, dst));
    const auto colour = [&](std::uint32_t channel) HWY_ATTR {
      const V32 d = channel_of(dst, channel);
      const V32 level = channel_of(estimate, channel);
      const V32 residual =
          hn::Sub(hn::Mul(hn::Sub(channel_of(src, channel), d), p), hn::Mul(hn::Sub(level, d), w));
      return hn::Add(level, hn::ShiftRight<31>(hn::Add(hn::Add(residual, residual), w)));
    };
    return join_channels(colour(0), colour(1), colour(2), channel_of(estimate, 3));
  }

  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    V32 share = hn::Zero(d32);
    V32 alpha = share;
    weigh(src, dst, share, alpha);
    return mixed(src, dst, share, alpha);
  }

  // In two passes, because one chain through the division and the products is too long for the CPU
  // to overlap with the next.
  HWY_INLINE void blend_piece(std::uint8_t* dst, const std::uint8_t* src,
                              std::size_t pixels) const {
    HWY_ALIGN std::array<std::int32_t, kFadedPiece> shares;
    HWY_ALIGN std::array<std::int32_t, kFadedPiece> alphas;
    const auto load = [](const std::uint8_t* line, std::size_t x)
                          HWY_ATTR { return hn::LoadU(d8, line + kQuadBytes * x); };
    const std::size_t tail = pixels % hn::Lanes(d32);
    const std::size_t whole = pixels - tail;
    for (std::size_t x = 0; x < whole; x += hn::Lanes(d32)) {
      V32 share = hn::Zero(d32);
      V32 alpha = share;
      weigh(load(src, x), load(dst, x), share, alpha);
      hn::Store(share, d32, &shares[x]);
      hn::Store(alpha, d32, &alphas[x]);
    }
    for (std::size_t x = 0; x < whole; x += hn::Lanes(d32)) {
      fetch_ahead(src + kQuadBytes * x, hn::Lanes(d8));
      fetch_ahead(dst + kQuadBytes * x, hn::Lanes(d8));
      hn::StoreU(
          mixed(load(src, x), load(dst, x), hn::Load(d32, &shares[x]), hn::Load(d32, &alphas[x])),
          d8, dst + kQuadBytes * x);
    }
    for_each_vector(dst + kQuadBytes * whole, src + kQuadBytes * whole, tail, *this);
  }
};

template <BlendOp kOp, class AtFullOpacity>
HWY_NOINLINE void over_line(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels,
                            std::uint8_t opacity) {
  // A premultiplied colour above an alpha of 0 is not valid, but it is still added.
  constexpr ShortCuts kShortCuts{kOp == BlendOp::over_premul ? 0xFFFFFFFF : 0xFF000000,
                                 kOp == BlendOp::over_opaque ? 0x00FFFFFF : 0xFFFFFFFF};
  if (opacity == 255) return for_each_vector<kShortCuts>(dst, src, pixels, AtFullOpacity{});
  // The kernel is made here, where the compiler sees that no store of bytes can change its opacity.
  for_each_shown_piece<kShortCuts.zero_if_clear>(
      dst, src, pixels, [opacity](Out out, In in, std::size_t count) HWY_ATTR {
        if constexpr (kOp == BlendOp::over_straight) {
          FadedOverStraight{static_cast<float>(opacity)}.blend_piece(out, in, count);
        } else {
          for_each_vector(out, in, count, FadedOver<kOp>{opacity});
        }
      });
}

inline void blend_line(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels, Blend how) {
  switch (how.op) {
    case BlendOp::modulate: return for_each_vector(dst, src, pixels, Modulate{});
    case BlendOp::premultiply: return for_each_vector(dst, src, pixels, Premultiply{});
    case BlendOp::unpremultiply: return for_each_vector(dst, src, pixels, Unpremultiply{});
    case BlendOp::lerp:
      if (how.opacity == 255) return (void)std::memmove(dst, src, kQuadBytes * pixels);
      return for_each_vector(dst, src, pixels, Lerp{how.opacity});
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
