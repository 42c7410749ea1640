// The Highway blends. Each is a function of one vector of source and one of destination pixels.

// Products of two bytes are computed in 16-bit lanes, even and odd bytes apart, which needs no
// packing. Alpha is the upper odd byte.
HWY_INLINE V16 even_bytes(V8 quads) { return hn::And(hn::BitCast(d16, quads), hn::Set(d16, 255)); }
HWY_INLINE V16 odd_bytes(V8 quads) { return hn::ShiftRight<8>(hn::BitCast(d16, quads)); }
HWY_INLINE V16 alpha_twice(V8 quads) { return hn::BitCast(d16, shuffle_quads(quads, 0x80038003)); }
HWY_INLINE V8 alpha_byte() { return each_quad(0xFF000000U); }

// round(x/255) for x up to 255 * 255.
HWY_INLINE V16 round_div255(V16 x) {
  return hn::MulHigh(hn::Add(x, hn::Set(d16, 128)), hn::Set(d16, 257));
}

HWY_INLINE V8 join_div255(V16 even, V16 odd) {
  return hn::BitCast(d8, hn::Or(round_div255(even), hn::ShiftLeft<8>(round_div255(odd))));
}

HWY_INLINE V8 times(V8 quads, V16 even_factor, V16 odd_factor) {
  return join_div255(hn::Mul(even_bytes(quads), even_factor),
                     hn::Mul(odd_bytes(quads), odd_factor));
}

HWY_INLINE V16 weighted_sum(V16 src, V16 dst, V16 weight) {
  return hn::Add(hn::Mul(src, weight), hn::Mul(dst, hn::Xor(weight, hn::Set(d16, 255))));
}

HWY_INLINE V8 mix(V8 src, V8 dst, V16 even_weight, V16 odd_weight) {
  return join_div255(weighted_sum(even_bytes(src), even_bytes(dst), even_weight),
                     weighted_sum(odd_bytes(src), odd_bytes(dst), odd_weight));
}

// GCC would load a vector again for each use, and the lightest blends are limited by their loads.
HWY_INLINE void keep_in_registers([[maybe_unused]] V8& src, [[maybe_unused]] V8& dst) {
#if HWY_ARCH_X86 && HWY_COMPILER_GCC_ACTUAL
  asm("" : "+v"(src.raw), "+v"(dst.raw));
#endif
}

struct Modulate {
  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    keep_in_registers(src, dst);
    return times(src, even_bytes(dst), odd_bytes(dst));
  }
};

struct Premultiply {
  HWY_INLINE V8 operator()(V8 src, V8 /*dst*/) const {
    const V16 alpha = alpha_twice(src);
    return times(hn::Or(src, alpha_byte()), alpha, alpha);
  }
};

// A quotient by alpha is a tie or at least 1/510 from one. The factor is raised by 2^-21, which is
// more than its rounding and the product's, and far less than that gap: it lifts the ties and
// nothing else. Adding 2^23 then rounds the product into the low byte, with zeros above it.
struct Unpremultiply {
  HWY_INLINE V8 operator()(V8 src, V8 /*dst*/) const {
    const V8 colours = hn::Min(src, shuffle_quads(src, 0x03030303));
    const VF alpha = hn::ConvertTo(
        df, hn::BitCast(d32, hn::Max(hn::BitCast(d8, channel_of(src, 3)), each_quad(1))));
    const VF factor = hn::Div(hn::Set(df, 255 + 0x1p-13F), alpha);
    const auto scaled = [&](std::uint32_t channel) HWY_ATTR {
      return hn::BitCast(d32, hn::MulAdd(hn::ConvertTo(df, channel_of(colours, channel)), factor,
                                         hn::Set(df, 0x1p23F)));
    };
    const V32 upper = hn::OrAnd(hn::ShiftLeft<8>(scaled(1)), hn::BitCast(d32, src),
                                hn::BitCast(d32, alpha_byte()));
    return hn::BitCast(
        d8, hn::OrAnd(hn::Or(upper, hn::ShiftLeft<16>(scaled(2))), scaled(0), hn::Set(d32, 255)));
  }
};

// For an opacity k below 255, a factor of 15 fraction bits with which every product of a level
// rounds as that with k/255 does. On the two sides of k/255, the nearest factors that round
// otherwise are 1/(510 x) and 1/(510 (255 - x)) away, for some level x, or further. That is more
// than 2^-15 in all, so one of the two neighbours of k/255 fits.
constexpr std::array<std::int16_t, 255> kOpacityFactors = [] {
  std::array<std::int16_t, 255> factors{};
  for (int k = 0; std::int16_t & factor : factors) {
    int fitting = (k << 15) / 255 + 1;
    for (int x = 1; x < 256; ++x) {
      if ((x * fitting + (1 << 14)) >> 15 == (x * k + 127) / 255) continue;
      --fitting;
      break;
    }
    factor = static_cast<std::int16_t>(fitting);
    ++k;
  }
  return factors;
}();

// d + (s - d) k/255, for an opacity k below 255.
struct Lerp {
  std::int16_t factor;

  explicit Lerp(std::uint8_t opacity) : factor(kOpacityFactors[opacity]) {}

  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    keep_in_registers(src, dst);
    const hn::RebindToSigned<D16> signed16;
    const auto step = [&](V16 s, V16 d) HWY_ATTR {
      return hn::BitCast(d16, hn::MulFixedPoint15(hn::BitCast(signed16, hn::Sub(s, d)),
                                                  hn::Set(signed16, factor)));
    };
    // Both sums are levels, so neither carries into the other.
    const V16 even = hn::Add(hn::BitCast(d16, dst), step(even_bytes(src), even_bytes(dst)));
    return hn::BitCast(d8, hn::Add(even, hn::ShiftLeft<8>(step(odd_bytes(src), odd_bytes(dst)))));
  }
};

struct OverOpaque {
  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    // A weight of 0 keeps the 4th byte.
    return mix(src, dst, alpha_twice(src), hn::BitCast(d16, channel_of(src, 3)));
  }
};

struct OverMixed {
  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    const V16 alpha = alpha_twice(src);
    return mix(hn::Or(src, alpha_byte()), dst, alpha, alpha);
  }
};

struct OverPremul {
  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    const V16 rest = alpha_twice(hn::Not(src));
    return hn::SaturatedAdd(src, times(dst, rest, rest));
  }
};

// The product of two values whose product fits 16 bits, which is cheaper than a 32-bit one.
HWY_INLINE V32 small_product(V32 left, V32 right) {
  return hn::BitCast(d32, hn::Mul(hn::BitCast(d16, left), hn::BitCast(d16, right)));
}

// The colour is d + (s - d) * p/w, with p = 255 sa and w = p + (255 - sa) da, at most 65025.
// With p/w rounded to 24 fraction bits, that is off by at most 127.5 units of 2^-24.
//  - An odd w has no ties, and its values are at least 2^23/w > 129 units from a half.
//  - An even w has ties, and its other values are at least 2^24/w > 258 units from a half. Adding
//    128 units lifts every tie and nothing else.
// A float quotient in [1/2, 1] has exactly those 24 bits, so the larger weight is divided.
struct OverStraight {
  static HWY_INLINE V8 offset(V8 src, V8 dst, std::uint32_t channel, V32 share, V32 half) {
    const V32 difference = hn::Sub(channel_of(src, channel), channel_of(dst, channel));
    const V32 fixed = hn::Add(hn::Mul(difference, share), half);
    return shuffle_quads(hn::BitCast(d8, fixed), 0x80808080U ^ (0x83U << (8 * channel)));
  }

  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    const V32 full = hn::Set(d32, 255);
    const V32 one = hn::Set(d32, 1);
    const V32 src_alpha = channel_of(src, 3);
    const V32 src_weight = small_product(src_alpha, full);
    // At least 1, so that two clear pixels keep the destination's colour.
    const V32 dst_weight = hn::Max(small_product(hn::Xor(src_alpha, full), channel_of(dst, 3)),
                                   hn::Sub(one, src_alpha));
    const V32 total = hn::Add(src_weight, dst_weight);

    const VF larger =
        hn::Div(hn::ConvertTo(df, hn::Max(src_weight, dst_weight)), hn::ConvertTo(df, total));
    // The bits of a float in [1/2, 1] count units of 2^-24 upward from those of 1/2.
    const V32 larger_share = hn::Sub(hn::BitCast(d32, larger), hn::Set(d32, 0x3E800000));
    const V32 share = hn::IfThenElse(hn::Lt(src_weight, dst_weight),
                                     hn::Sub(hn::Set(d32, 1 << 24), larger_share), larger_share);
    const V32 half = hn::Or(hn::Set(d32, 1 << 23), hn::ShiftLeft<7>(hn::AndNot(total, one)));

    const V8 offsets = hn::Or3(offset(src, dst, 0, share, half), offset(src, dst, 1, share, half),
                               offset(src, dst, 2, share, half));
    const V32 alpha = hn::ShiftLeft<24>(hn::BitCast(d32, round_div255(hn::BitCast(d16, total))));
    return hn::OrAnd(hn::BitCast(d8, alpha), hn::Add(dst, offsets), each_quad(0x00FFFFFF));
  }
};
