// Vector types and byte moves that all Highway kernels use. Like every -inl.h file here, this is
// included by targets.cc alone, once for each target, inside that target's namespace.

using D8 = hn::ScalableTag<std::uint8_t>;
using D16 = hn::ScalableTag<std::uint16_t>;
using D32 = hn::ScalableTag<std::int32_t>;
using DF = hn::ScalableTag<float>;
using V8 = hn::Vec<D8>;
using V16 = hn::Vec<D16>;
using V32 = hn::Vec<D32>;
using VF = hn::Vec<DF>;
constexpr D8 d8;
constexpr D16 d16;
constexpr D32 d32;
constexpr DF df;
constexpr hn::CappedTag<float, 4> four_floats;

// The same four bytes in every pixel, the first in the lowest bits.
HWY_INLINE V8 each_quad(std::uint32_t bytes) {
  return hn::BitCast(d8, hn::Set(d32, static_cast<std::int32_t>(bytes)));
}

// Rearranges the bytes within each pixel. Byte n of `pattern` says which byte, 0 to 3, goes to
// position n; 0x80 puts a zero there.
HWY_INLINE V8 shuffle_quads(V8 quads, std::uint32_t pattern) {
  const V8 pixel_start = hn::And(hn::Iota(d8, 0), hn::Set(d8, 0x0C));
  return hn::TableLookupBytesOr0(quads, hn::Or(pixel_start, each_quad(pattern)));
}

HWY_INLINE V32 channel_of(V8 quads, std::uint32_t channel) {
  return hn::BitCast(d32, shuffle_quads(quads, 0x80808000U | channel));
}

// For three-byte pixels: the words that put four of them at the start of each block of 16 bytes.
HWY_INLINE V32 triples_to_blocks() {
  return hn::Sub(hn::Iota(d32, 0), hn::ShiftRight<2>(hn::Iota(d32, 0)));
}

// One pixel for each lane, in its first three or four bytes.
template <int kBytes>
HWY_INLINE V8 load_pixels(const std::uint8_t* bytes, V32 spread) {
  const V8 loaded = hn::LoadU(d8, bytes);
  if constexpr (kBytes == 4) return loaded;
  return hn::BitCast(
      d8, hn::TableLookupLanes(hn::BitCast(d32, loaded), hn::IndicesFromVec(d32, spread)));
}

// In the first byte of each lane, where that lane's pixel starts within its block.
HWY_INLINE V8 pixel_starts(int bytes) {
  return hn::BitCast(d8, hn::Mul(hn::And(hn::Iota(d32, 0), hn::Set(d32, 3)), hn::Set(d32, bytes)));
}

// Lanes of two vectors laid end to end. Highway 1.0.3 has no word for AVX-512's instruction.
template <class D>
HWY_INLINE hn::Vec<D> lanes_of_two(D d, hn::Vec<D> low, hn::Vec<D> high, V32 indices) {
#if HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86
  return hn::BitCast(d, V32{_mm512_permutex2var_epi32(hn::BitCast(d32, low).raw, indices.raw,
                                                      hn::BitCast(d32, high).raw)});
#else
  const V32 lanes = hn::Set(d32, static_cast<std::int32_t>(hn::Lanes(d32)));
  const auto in_low = hn::Lt(indices, lanes);
  const auto within = hn::IndicesFromVec(d, hn::Sub(indices, hn::IfThenZeroElse(in_low, lanes)));
  return hn::IfThenElse(hn::RebindMask(d, in_low), hn::TableLookupLanes(low, within),
                        hn::TableLookupLanes(high, within));
#endif
}

// In each word, the products of its two halves, summed.
template <class Words, class Halves>
HWY_INLINE hn::Vec<Words> sum_of_products(Words words, Halves left, Halves right) {
  hn::Vec<Words> rest = hn::Zero(words);
  const hn::Vec<Words> some =
      hn::ReorderWidenMulAccumulate(words, left, right, hn::Zero(words), rest);
  return hn::RearrangeToOddPlusEven(some, rest);
}

// In each 16 bits, its two bytes times two weights below 128, summed. No sum may reach 2^15.
template <class D, class Bytes>
HWY_INLINE hn::Vec<D> sum_of_byte_products([[maybe_unused]] D halves, Bytes bytes, Bytes weights) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
  using Halves = hn::Vec<D>;
  if constexpr (sizeof(Bytes) == 16) return Halves{_mm_maddubs_epi16(bytes.raw, weights.raw)};
#if HWY_TARGET <= HWY_AVX2
  if constexpr (sizeof(Bytes) == 32) return Halves{_mm256_maddubs_epi16(bytes.raw, weights.raw)};
#endif
#if HWY_TARGET <= HWY_AVX3
  if constexpr (sizeof(Bytes) == 64) return Halves{_mm512_maddubs_epi16(bytes.raw, weights.raw)};
#endif
#else
  const auto low = [&](Bytes pairs) HWY_ATTR {
    return hn::And(hn::BitCast(halves, pairs), hn::Set(halves, 255));
  };
  const auto high = [&](Bytes pairs)
                        HWY_ATTR { return hn::ShiftRight<8>(hn::BitCast(halves, pairs)); };
  return hn::Add(hn::Mul(low(bytes), low(weights)), hn::Mul(high(bytes), high(weights)));
#endif
}

// Two vectors of values up to 255, as the bytes of one.
HWY_INLINE V8 narrowed(V16 first, V16 second) {
#if HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  return V8{_mm256_permute4x64_epi64(_mm256_packus_epi16(first.raw, second.raw), 0xD8)};
#elif HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  const __m512i in_order = _mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7);
  return V8{_mm512_permutexvar_epi64(in_order, _mm512_packus_epi16(first.raw, second.raw))};
#else
  return hn::ConcatEven(d8, hn::BitCast(d8, second), hn::BitCast(d8, first));
#endif
}

// The sum of each vector's lanes, in two additions and then one for each further block of four.
// Four at once share their shuffles.
HWY_INLINE hn::Vec<decltype(four_floats)> sums_of_lanes(VF first, VF second, VF third, VF fourth) {
  const hn::ScalableTag<std::uint64_t> d64;
  const auto fold = [](VF left, VF right) HWY_ATTR {
    return hn::BitCast(
        hn::ScalableTag<std::uint64_t>(),
        hn::Add(hn::InterleaveLower(df, left, right), hn::InterleaveUpper(df, left, right)));
  };
  const auto low = fold(first, second);
  const auto high = fold(third, fourth);
  const VF blocks = hn::Add(hn::BitCast(df, hn::InterleaveLower(d64, low, high)),
                            hn::BitCast(df, hn::InterleaveUpper(d64, low, high)));
#if HWY_TARGET == HWY_AVX2
  return hn::Add(hn::LowerHalf(four_floats, blocks), hn::UpperHalf(four_floats, blocks));
#else
  std::array<float, hn::MaxLanes(df)> lanes;
  hn::StoreU(blocks, df, lanes.data());
  auto total = hn::LoadU(four_floats, lanes.data());
  for (std::size_t at = 4; at < hn::Lanes(df); at += 4)
    total = hn::Add(total, hn::LoadU(four_floats, &lanes[at]));
  return total;
#endif
}

// Each argument holds levels of 0..255.
HWY_INLINE V8 join_channels(V32 first, V32 second, V32 third, V32 alpha) {
  const V32 colours = hn::Or3(first, hn::ShiftLeft<8>(second), hn::ShiftLeft<16>(third));
  return hn::BitCast(d8, hn::Or(colours, hn::ShiftLeft<24>(alpha)));
}

// Asks for memory some way ahead, which need not exist. The CPU's own guess stops at each page.
HWY_INLINE void fetch_ahead(const std::uint8_t* bytes, std::size_t count,
                            std::ptrdiff_t ahead = 2048) {
  constexpr std::size_t kCacheLine = 64;
  const auto start = reinterpret_cast<std::uintptr_t>(bytes) + static_cast<std::uintptr_t>(ahead);
  for (std::size_t at = 0; at < count; at += kCacheLine) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    __builtin_prefetch(reinterpret_cast<const void*>(start + at), 0, 3);
  }
}

// Which runs of source pixels need no arithmetic: clear ones leave the destination as it is, and
// opaque ones replace the bytes of `copied`.
struct ShortCuts {
  std::uint32_t zero_if_clear = 0;  // the bytes that say so; none where there is no short cut
  std::uint32_t copied = 0;
};

// dst = combine(src, dst) over `pixels` quads. The tail goes through a copy, so that no byte
// outside the line is read or written.
template <ShortCuts kShortCuts = ShortCuts{}, class Combine>
HWY_INLINE void for_each_vector(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels,
                                const Combine& combine) {
  const std::size_t bytes = pixels * kQuadBytes;
  const std::size_t step = hn::Lanes(d8);
  std::size_t at = 0;
  const auto apply = [&](const auto& function, std::size_t place) HWY_ATTR {
    hn::StoreU(function(hn::LoadU(d8, src + place), hn::LoadU(d8, dst + place)), d8, dst + place);
  };
  constexpr std::size_t kRun = 4;
  for (; at + kRun * step <= bytes; at += kRun * step) {
    fetch_ahead(src + at, kRun * step);
    if constexpr (kShortCuts.zero_if_clear != 0) {
      const auto load = [&](std::size_t n) HWY_ATTR {
        return hn::BitCast(d32, hn::LoadU(d8, src + at + n * step));
      };
      // The two ends of the run tell most others at a glance.
      if (HWY_UNLIKELY(src[at + 3] == src[at + kRun * step - 1])) {
        const V32 any = hn::Or(hn::Or3(load(0), load(1), load(2)), load(3));
        if (hn::AllTrue(d32,
                        hn::Eq(hn::And(any, hn::BitCast(d32, each_quad(kShortCuts.zero_if_clear))),
                               hn::Zero(d32))))
          continue;
        const V32 all = hn::And(hn::And(load(0), load(1)), hn::And(load(2), load(3)));
        if (hn::AllTrue(d32, hn::Eq(hn::ShiftRight<24>(all), hn::Set(d32, -1)))) {
          const auto copy = [](V8 above, V8 below) HWY_ATTR {
            return hn::IfVecThenElse(each_quad(kShortCuts.copied), above, below);
          };
          for (std::size_t n = 0; n < kRun; ++n) apply(copy, at + n * step);
          continue;
        }
      }
    }
    fetch_ahead(dst + at, kRun * step);
    for (std::size_t n = 0; n < kRun; ++n) apply(combine, at + n * step);
  }
  for (; at + step <= bytes; at += step) apply(combine, at);
  if (at == bytes) return;
  std::array<std::uint8_t, hn::MaxLanes(d8)> src_tail{};
  std::array<std::uint8_t, hn::MaxLanes(d8)> dst_tail{};
  std::memcpy(src_tail.data(), src + at, bytes - at);
  std::memcpy(dst_tail.data(), dst + at, bytes - at);
  const V8 result = combine(hn::LoadU(d8, src_tail.data()), hn::LoadU(d8, dst_tail.data()));
  hn::StoreU(result, d8, dst_tail.data());
  std::memcpy(dst + at, dst_tail.data(), bytes - at);
}
