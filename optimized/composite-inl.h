// The Highway fast paths for operators, masks and RGB565. An operator is a function of 16-bit
// lanes, and a layout brings its pixels to those lanes, so any operator goes with any layout.
//
// A division by 255 * 255 is done as two by 255, each rounded. That is exact: with an odd divisor
// no quotient is a tie, and so round(round(x/255)/255) = round(x/65025).

HWY_INLINE V16 all(std::uint16_t value) { return hn::Set(d16, value); }
HWY_INLINE V16 rest_of(V16 level) { return hn::Xor(level, all(255)); }
HWY_INLINE V16 twice(V16 x) { return hn::Add(x, x); }
HWY_INLINE V16 two_products(V16 a, V16 b, V16 c, V16 d) {
  return hn::Add(hn::Mul(a, b), hn::Mul(c, d));
}

// x = 255 * high + low, for x up to 255 * 255.
HWY_INLINE V16 high_part(V16 x) { return hn::MulHigh(hn::Add(x, all(1)), all(257)); }
HWY_INLINE V16 low_part(V16 x, V16 high) { return hn::And(hn::Add(x, high), all(255)); }

// What a blend mode takes from the sum of the two premultiplied colours. Products may wrap on the
// way. `is_colour` has all bits set, but none in the lanes of alpha.
template <Operator kOp>
HWY_INLINE V16 overlap(V16 s, V16 sa, V16 d, V16 da, V16 is_colour) {
  using enum Operator;
  const V16 both = hn::Mul(s, d);
  const V16 source = hn::Mul(s, da);
  const V16 destination = hn::Mul(d, sa);
  const auto twice_for_colours = [&](V16 x) HWY_ATTR { return hn::Add(x, hn::And(x, is_colour)); };
  if constexpr (kOp == multiply) return hn::Sub(hn::Add(source, destination), both);
  if constexpr (kOp == screen) return both;
  if constexpr (kOp == darken) return hn::Max(source, destination);
  if constexpr (kOp == lighten) return hn::Min(source, destination);
  if constexpr (kOp == difference) return twice_for_colours(hn::Min(source, destination));
  if constexpr (kOp == exclusion) return twice_for_colours(both);
  const hn::RebindToSigned<D16> signed16;
  const V16 if_dark = hn::Sub(hn::Add(source, destination), twice(both));
  const auto is_light = hn::Lt(hn::BitCast(signed16, kOp == hard_light ? sa : da),
                               hn::BitCast(signed16, twice(kOp == hard_light ? s : d)));
  return hn::IfThenElse(hn::RebindMask(d16, is_light), hn::Sub(hn::Mul(sa, da), if_dark), if_dark);
}

// 255 times the result of premultiplied pixels. The destination's levels end at `top`.
template <Operator kOp>
HWY_INLINE V16 operator_sum(V16 s, V16 sa, V16 d, V16 da, V16 top, V16 is_colour) {
  using enum Operator;
  const V16 uncovered = hn::Sub(top, da);
  if constexpr (kOp == clear) return all(0);
  if constexpr (kOp == src) return hn::Mul(s, top);
  if constexpr (kOp == dst) return hn::Mul(d, all(255));
  if constexpr (kOp == over) return two_products(s, top, d, rest_of(sa));
  if constexpr (kOp == dst_over) return two_products(s, uncovered, d, all(255));
  if constexpr (kOp == in) return hn::Mul(s, da);
  if constexpr (kOp == dst_in) return hn::Mul(d, sa);
  if constexpr (kOp == out) return hn::Mul(s, uncovered);
  if constexpr (kOp == dst_out) return hn::Mul(d, rest_of(sa));
  if constexpr (kOp == atop) return two_products(s, da, d, rest_of(sa));
  if constexpr (kOp == dst_atop) return two_products(s, uncovered, d, sa);
  if constexpr (kOp == exclusive_or) return two_products(s, uncovered, d, rest_of(sa));
  const V16 sum = two_products(s, top, d, all(255));
  return kOp == plus ? sum : hn::Sub(sum, overlap<kOp>(s, sa, d, da, is_colour));
}

// round(x * factor/255), from the two parts of x.
HWY_INLINE V16 times_parts(V16 factor, V16 high, V16 low) {
  return hn::Add(hn::Mul(high, factor), round_div255(hn::Mul(low, factor)));
}

// Each byte in both halves of a lane, which is 257 times its level.
HWY_INLINE V16 even_repeated(V8 bytes) {
  return hn::BitCast(d16, shuffle_quads(bytes, 0x02020000));
}
HWY_INLINE V16 odd_repeated(V8 bytes) { return hn::BitCast(d16, shuffle_quads(bytes, 0x03030101)); }
HWY_INLINE V16 rounded_half(V16 x) { return hn::AverageRound(x, all(0)); }

// round(x * level/255), in two multiplications. That is x * repeated/65535, which is the product's
// upper half plus (upper + lower)/65535. The sum is a multiple of 257, so 65536 rounds it alike.
// Adding a constant costs nothing, as the rounding is an average.
template <std::uint16_t kAdded = 0>
HWY_INLINE V16 times_repeated(V16 x, V16 repeated) {
  const V16 upper = hn::MulHigh(x, repeated);
  const V16 lower = hn::Mul(x, repeated);
  // On SVE, the average of Highway 1.0 overflows.
  const V16 half = HWY_ARCH_X86 ? hn::AverageRound(upper, lower)
                                : hn::Add(hn::ShiftRight<1>(upper), hn::ShiftRight<1>(lower));
  return hn::Add(upper, hn::AverageRound(hn::ShiftRight<14>(half), all(2 * kAdded)));
}

// Calls `step` with pointers to one vector of the destination, and to as many pixels of the others.
// The tail goes through copies, so that no byte outside the line is read or written.
template <std::size_t kDstBytes, std::size_t kSrcBytes, bool kHasMask, class Step>
HWY_INLINE void for_each_step(const Line line, const Step& step) {
  const std::size_t count = hn::Lanes(d8) / kDstBytes;
  std::size_t x = 0;
  for (; x + count <= line.pixels; x += count) {
    step(line.dst + kDstBytes * x, line.src + kSrcBytes * x, kHasMask ? line.mask + x : nullptr);
  }
  const std::size_t left = line.pixels - x;
  if (left == 0) return;
  std::array<std::uint8_t, hn::MaxLanes(d8)> dst{};
  std::array<std::uint8_t, 2 * hn::MaxLanes(d8)> src{};
  std::array<std::uint8_t, hn::MaxLanes(d8)> mask{};
  std::memcpy(dst.data(), line.dst + kDstBytes * x, kDstBytes * left);
  std::memcpy(src.data(), line.src + kSrcBytes * x, kSrcBytes * left);
  if constexpr (kHasMask) std::memcpy(mask.data(), line.mask + x, left);
  step(dst.data(), src.data(), mask.data());
  std::memcpy(line.dst + kDstBytes * x, dst.data(), kDstBytes * left);
}

using Out = std::uint8_t*;
using In = const std::uint8_t*;

template <Operator kOp>
void operator_on_quads(const Line& line) {
  if constexpr (kOp == Operator::dst) return;
  if constexpr (kOp == Operator::clear) return (void)std::memset(line.dst, 0, 4 * line.pixels);
  if constexpr (kOp == Operator::src)
    return (void)std::memmove(line.dst, line.src, 4 * line.pixels);
  for_each_step<4, 4, false>(line, [](Out out, In in, In /*mask*/) HWY_ATTR {
    const V8 src = hn::LoadU(d8, in);
    const V8 dst = hn::LoadU(d8, out);
    if constexpr (kOp == Operator::plus) return hn::StoreU(hn::SaturatedAdd(src, dst), d8, out);
    const V16 sa = alpha_twice(src);
    const V16 da = alpha_twice(dst);
    hn::StoreU(join_div255(operator_sum<kOp>(even_bytes(src), sa, even_bytes(dst), da, all(255),
                                             all(0xFFFF)),
                           operator_sum<kOp>(odd_bytes(src), sa, odd_bytes(dst), da, all(255),
                                             hn::BitCast(d16, each_quad(0xFFFF)))),
               d8, out);
  });
}

// With 16 fraction bits, the weight of the destination moves a level by less than 1/510, and no
// multiple of 1/255 is that near a half.
inline void solid_over_on_quads(const Line& line) {
  const int rest = 255 - line.src[3];
  const V16 share = all(static_cast<std::uint16_t>(std::min(257 * rest + rest / 128, 0xFFFF)));
  std::uint32_t quad = 0;
  std::memcpy(&quad, line.src, sizeof quad);
  const V8 colour = each_quad(quad);
  for_each_step<4, 0, false>(line, [&](Out out, In /*in*/, In /*mask*/) HWY_ATTR {
    const V8 dst = hn::LoadU(d8, out);
    const auto times_rest = [&](V16 d)
                                HWY_ATTR { return rounded_half(hn::MulHigh(twice(d), share)); };
    const V16 below =
        hn::Or(times_rest(even_bytes(dst)), hn::ShiftLeft<8>(times_rest(odd_bytes(dst))));
    hn::StoreU(hn::SaturatedAdd(colour, hn::BitCast(d8, below)), d8, out);
  });
}

// `over` but in the straight kind, where the source is weakened by `m`, a mask or an opacity.
template <BlendOp kOp>
HWY_INLINE V8 faded_over(V8 src, V8 dst, V16 m) {
  const V16 cover = hn::Mul(m, alpha_twice(src));
  if constexpr (kOp == BlendOp::over_premul) {
    const V16 rest = hn::Sub(all(255 * 255), cover);
    // As in round_div255(), but one level too high, so that a sum which saturates gives 255 + 1.
    const auto raised = [&](V16 s, V16 d) HWY_ATTR {
      return hn::MulHigh(hn::SaturatedAdd(hn::Mul(m, s), times_repeated<128 + 255>(rest, d)),
                         all(257));
    };
    const V16 even = raised(even_bytes(src), even_repeated(dst));
    const V16 odd = raised(odd_bytes(src), odd_repeated(dst));
    return hn::BitCast(d8, hn::Add(hn::Sub(even, all(0x0101)), hn::ShiftLeft<8>(odd)));
  }
  // The source's 4th byte is what the destination's moves towards.
  const V8 above = kOp == BlendOp::over_mixed ? hn::Or(src, alpha_byte())
                                              : hn::IfVecThenElse(alpha_byte(), dst, src);
  // No step is a tie, so one down rounds as one up does, and each byte takes just one of the two.
  const V8 up = hn::SaturatedSub(above, dst);
  const V8 distance = hn::Or(up, hn::SaturatedSub(dst, above));
  const V8 step = join_div255(times_repeated(cover, even_repeated(distance)),
                              times_repeated(cover, odd_repeated(distance)));
  const V8 step_up = hn::Min(step, up);
  return hn::Add(hn::Sub(dst, step), hn::Add(step_up, step_up));
}

// For `lerp`, and for `over` but in the straight kind.
template <BlendOp kOp>
void masked_on_quads(const Line& line) {
  for_each_step<4, 4, true>(line, [](Out out, In in, In mask) HWY_ATTR {
    const V32 levels = hn::PromoteTo(d32, hn::LoadU(hn::Rebind<std::uint8_t, D32>(), mask));
    if (hn::AllTrue(d32, hn::Eq(levels, hn::Zero(d32)))) return;
    const V16 m = hn::BitCast(d16, hn::Or(levels, hn::ShiftLeft<16>(levels)));
    const V8 src = hn::LoadU(d8, in);
    const V8 dst = hn::LoadU(d8, out);
    if constexpr (kOp == BlendOp::lerp) return hn::StoreU(mix(src, dst, m, m), d8, out);
    hn::StoreU(faded_over<kOp>(src, dst, m), d8, out);
  });
}

// `sum_for(s, sa, d, top, m)` gives 255 times the result of one channel, whose levels end at `top`.
template <bool kHasMask, class SumFor>
HWY_INLINE void for_each_565(const Line& line, const SumFor& sum_for) {
  for_each_step<2, 4, kHasMask>(line, [&](Out out, In in, In mask) HWY_ATTR {
    V16 m = all(255);
    if constexpr (kHasMask) {
      m = hn::PromoteTo(d16, hn::LoadU(hn::Rebind<std::uint8_t, D16>(), mask));
      if (hn::AllTrue(d16, hn::Eq(m, all(0)))) return;
    }
    const V16 first = hn::BitCast(d16, hn::LoadU(d8, in));
    const V16 second = hn::BitCast(d16, hn::LoadU(d8, in + hn::Lanes(d8)));
    const V8 lower = hn::BitCast(d8, hn::ConcatEven(d16, second, first));
    const V8 upper = hn::BitCast(d8, hn::ConcatOdd(d16, second, first));
    const V16 words = hn::BitCast(d16, hn::LoadU(d8, out));
    const V16 sa = odd_bytes(upper);
    const auto field = [&](V16 s, V16 bits, std::uint16_t top) HWY_ATTR {
      return hn::Min(round_div255(sum_for(s, sa, hn::And(bits, all(top)), all(top), m)), all(top));
    };
    const V16 result =
        hn::Or3(field(even_bytes(lower), words, 31),
                hn::ShiftLeft<5>(field(odd_bytes(lower), hn::ShiftRight<5>(words), 63)),
                hn::ShiftLeft<11>(field(even_bytes(upper), hn::ShiftRight<11>(words), 31)));
    hn::StoreU(hn::BitCast(d8, result), d8, out);
  });
}

// top/255 in 15 fraction bits, which is near enough for these two.
constexpr std::int16_t narrowing_factor(int top) {
  return static_cast<std::int16_t>((top * 32768 + 127) / 255);
}
static_assert([] {
  for (const int top : {31, 63}) {
    for (int s = 0; s < 256; ++s) {
      if ((s * narrowing_factor(top) + 16384) >> 15 != (s * top + 127) / 255) return false;
    }
  }
  return true;
}());

// Both halves of a quad are narrowed where they lie, so that only the result has to be packed.
inline void narrow_to_565(const Line& line) {
  for_each_step<2, 4, false>(line, [](Out out, In in, In /*mask*/) HWY_ATTR {
    const hn::RebindToSigned<D16> signed16;
    const auto narrowed = [&](V16 s, V16 factors) HWY_ATTR {
      return hn::BitCast(
          d32, hn::MulFixedPoint15(hn::BitCast(signed16, s), hn::BitCast(signed16, factors)));
    };
    const auto words = [&](V8 quads) HWY_ATTR {
      const V32 ends = narrowed(even_bytes(quads), all(narrowing_factor(31)));
      const V32 middle = narrowed(odd_bytes(quads), all(narrowing_factor(63)));
      return hn::BitCast(d16, hn::Or3(ends, hn::ShiftRight<5>(ends), hn::ShiftLeft<5>(middle)));
    };
    hn::StoreU(hn::BitCast(d8, hn::ConcatEven(d16, words(hn::LoadU(d8, in + hn::Lanes(d8))),
                                              words(hn::LoadU(d8, in)))),
               d8, out);
  });
}

template <Operator kOp>
void operator_on_565(const Line& line) {
  if constexpr (kOp == Operator::src || kOp == Operator::in) return narrow_to_565(line);
  for_each_565<false>(line, [](V16 s, V16 sa, V16 d, V16 top, V16 /*m*/) HWY_ATTR {
    return operator_sum<kOp>(s, sa, d, top, top, all(0xFFFF));
  });
}

// top * source/255 + rest * d/255, rounded, where `source` and `rest` are products of two bytes.
HWY_INLINE V16 narrowed_sum(V16 source, V16 top, V16 rest, V16 d) {
  const V16 source_high = high_part(source);
  const V16 rest_high = high_part(rest);
  return hn::Add(
      two_products(source_high, top, rest_high, d),
      round_div255(two_products(low_part(source, source_high), top, low_part(rest, rest_high), d)));
}

template <BlendOp kOp, bool kHasMask>
void weighted_on_565(const Line& line) {
  for_each_565<kHasMask>(line, [](V16 s, V16 sa, V16 d, V16 top, V16 m) HWY_ATTR {
    if constexpr (kOp == BlendOp::lerp || !kHasMask) {
      const V16 weight = kHasMask ? m : sa;
      const V16 source = hn::Mul(s, weight);
      const V16 high = high_part(source);
      return hn::Add(times_parts(top, high, low_part(source, high)), hn::Mul(rest_of(weight), d));
    }
    const V16 cover = hn::Mul(m, sa);
    if constexpr (kOp == BlendOp::over_premul)
      return narrowed_sum(hn::Mul(m, s), top, hn::Sub(all(255 * 255), cover), d);
    // The result is d + (s - d) * cover/65025, with one sum for each part of the cover. The source,
    // in the destination's levels, is whole + fraction/255. The fraction times the cover is one
    // more term, whose two parts join those two sums.
    const V16 high = high_part(cover);
    const V16 low = low_part(cover, high);
    const V16 whole = high_part(hn::Mul(s, top));
    const V16 more = times_parts(low_part(hn::Mul(s, top), whole), high, low);
    const V16 more_high = high_part(more);
    const V16 step = hn::Sub(whole, d);
    const V16 start = hn::Mul(d, all(255));
    const V16 inner = hn::Add(hn::Add(start, hn::Mul(low, step)), low_part(more, more_high));
    return hn::Add(hn::Add(hn::Sub(start, d), hn::Mul(high, step)),
                   hn::Add(more_high, round_div255(inner)));
  });
}

inline void masked_lerp_on_565(const Line& line) {
  for_each_step<2, 2, true>(line, [](Out out, In in, In mask) HWY_ATTR {
    const V16 m = hn::PromoteTo(d16, hn::LoadU(hn::Rebind<std::uint8_t, D16>(), mask));
    const V16 src = hn::BitCast(d16, hn::LoadU(d8, in));
    const V16 dst = hn::BitCast(d16, hn::LoadU(d8, out));
    const auto field = [&](int shift, std::uint16_t top) HWY_ATTR {
      const auto level = [&](V16 words) HWY_ATTR {
        return hn::And(hn::ShiftRightSame(words, shift), all(top));
      };
      return hn::ShiftLeftSame(round_div255(weighted_sum(level(src), level(dst), m)), shift);
    };
    hn::StoreU(hn::BitCast(d8, hn::Or3(field(0, 31), field(5, 63), field(11, 31))), d8, out);
  });
}

template <bool kHasMask, class Combine>
HWY_INLINE void for_each_byte(const Line& line, const Combine& combine) {
  for_each_step<1, 1, kHasMask>(line, [&](Out out, In in, In mask) HWY_ATTR {
    hn::StoreU(combine(hn::LoadU(d8, in), hn::LoadU(d8, out), hn::LoadU(d8, kHasMask ? mask : in)),
               d8, out);
  });
}

inline void masked_lerp_on_bytes(const Line& line) {
  for_each_byte<true>(
      line, [](V8 s, V8 d, V8 m) HWY_ATTR { return mix(s, d, even_bytes(m), odd_bytes(m)); });
}

template <bool kHasMask>
void plus_on_alphas(const Line& line) {
  for_each_byte<kHasMask>(line, [](V8 s, V8 d, V8 m) HWY_ATTR {
    return hn::SaturatedAdd(kHasMask ? times(s, even_bytes(m), odd_bytes(m)) : s, d);
  });
}

template <bool kHasMask>
void in_on_alphas(const Line& line) {
  for_each_byte<kHasMask>(line, [](V8 s, V8 d, V8 m) HWY_ATTR {
    if constexpr (!kHasMask) return times(s, even_bytes(d), odd_bytes(d));
    return join_div255(times_repeated(hn::Mul(even_bytes(s), even_bytes(m)), even_repeated(d)),
                       times_repeated(hn::Mul(odd_bytes(s), odd_bytes(m)), odd_repeated(d)));
  });
}

inline LineFunction masked_line(BlendOp op, bool is_565) {
  using enum BlendOp;
  switch (op) {
    case lerp: return is_565 ? weighted_on_565<lerp, true> : masked_on_quads<lerp>;
    case over_premul:
      return is_565 ? weighted_on_565<over_premul, true> : masked_on_quads<over_premul>;
    case over_mixed:
      return is_565 ? weighted_on_565<over_opaque, true> : masked_on_quads<over_mixed>;
    case over_opaque:
      return is_565 ? weighted_on_565<over_opaque, true> : masked_on_quads<over_opaque>;
    default: return nullptr;
  }
}

inline LineFunction fast_line(BlendOp op, Line::Layout layout, bool has_mask, bool is_solid) {
  const OpInfo& row = info_of(op);
  const bool is_565 = layout == Line::Layout::words565;
  if (layout == Line::Layout::both565)
    return op == BlendOp::lerp && has_mask ? masked_lerp_on_565 : nullptr;
  if (layout == Line::Layout::greys || layout == Line::Layout::alphas) {
    if (op == BlendOp::lerp) return has_mask ? masked_lerp_on_bytes : nullptr;
    if (layout == Line::Layout::greys || row.alpha_inputs == 0) return nullptr;
    if (row.composes == Operator::plus)
      return has_mask ? plus_on_alphas<true> : plus_on_alphas<false>;
    if (row.composes == Operator::in) return has_mask ? in_on_alphas<true> : in_on_alphas<false>;
    return nullptr;
  }
  if (has_mask) return masked_line(op, is_565);
  if (op == BlendOp::over_premul && is_solid && !is_565) return solid_over_on_quads;
  if (op == BlendOp::convert)
    return is_565 ? operator_on_565<Operator::src> : operator_on_quads<Operator::src>;
  // Onto pixels without alpha, the three kinds with a straight source are one.
  if (is_565 && row.composes == Operator::over && row.kind != OpKind::premul)
    return weighted_on_565<BlendOp::over_opaque, false>;
  if (!row.composes || row.kind != OpKind::premul) return nullptr;
  return with_constant(*row.composes, [&](auto known) -> LineFunction {
    if constexpr (known() < Operator::color_dodge) {
      return is_565 ? operator_on_565<known()> : operator_on_quads<known()>;
    } else {
      return nullptr;  // it has a division or a root
    }
  });
}
