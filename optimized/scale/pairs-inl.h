// The Highway kernels of pair_kernels.h that filter across.

using PickLoad = Picks::Load;
using DS16 = hn::RebindToSigned<D16>;
constexpr DS16 ds16;

// Each block of 16 bytes, or each two, from its own place: `place_of(n)` gives the nth.
template <std::size_t kBlocksPerLoad, class PlaceOf>
HWY_INLINE V8 load_blocks(const PlaceOf& place_of) {
#if HWY_TARGET == HWY_AVX2
  if constexpr (kBlocksPerLoad == 1) {
    const hn::Half<D8> half;
    return hn::Combine(d8, hn::LoadU(half, place_of(1)), hn::LoadU(half, place_of(0)));
  }
#endif
  V32 blocks = hn::BitCast(d32, hn::LoadDup128(d8, place_of(0)));
  for (std::size_t n = 1; 4 * kBlocksPerLoad * n < hn::Lanes(d32); ++n) {
    blocks = hn::IfThenElse(hn::FirstN(d32, 4 * kBlocksPerLoad * n), blocks,
                            hn::BitCast(d32, hn::LoadDup128(d8, place_of(n))));
  }
  return hn::BitCast(d8, blocks);
}

// Each four bytes from their own place.
HWY_INLINE V8 load_scattered(const std::uint8_t* line, const std::uint32_t* from) {
  const auto word = [&](std::size_t n) HWY_ATTR {
    std::int32_t bytes = 0;
    std::memcpy(&bytes, line + from[n], sizeof bytes);
    return hn::Set(d32, bytes);
  };
  // Blending broadcasts is faster than x86's gather.
  const auto block = [&](std::size_t n) HWY_ATTR {
    const hn::Repartition<std::int64_t, D32> d64;
    return hn::BitCast(d32, hn::OddEven(hn::BitCast(d64, hn::OddEven(word(n + 3), word(n + 2))),
                                        hn::BitCast(d64, hn::OddEven(word(n + 1), word(n)))));
  };
  V32 words = block(0);
  for (std::size_t n = 4; n < hn::Lanes(d32); n += 4)
    words = hn::IfThenElse(hn::FirstN(d32, n), words, block(n));
  return hn::BitCast(d8, words);
}

// Otherwise GCC keeps each sum of a loop twice, once for each type of lane, and reorders unrolled
// ones until they no longer fit the registers.
HWY_INLINE void keep_in_register([[maybe_unused]] V32& sum) {
#if HWY_ARCH_X86 && !HWY_COMPILER_CLANG
  asm("" : "+v"(sum.raw));
#endif
}

template <PickLoad kLoad>
HWY_INLINE std::size_t loads_per_vector() {
  return hn::Lanes(d8) / Picks::bytes_served(kLoad);
}

// One vector of Picks.
template <PickLoad kLoad>
HWY_INLINE V8 picked(const std::uint8_t* line, const std::uint32_t* from, V8 shuffle) {
  if constexpr (kLoad == PickLoad::word) {
    return hn::TableLookupBytesOr0(load_scattered(line, from), shuffle);
  } else {
    const auto place_of = [&](std::size_t load) { return line + from[load]; };
    return hn::TableLookupBytesOr0(load_blocks<Picks::bytes_served(kLoad) / 16>(place_of), shuffle);
  }
}

// Scattered words can lie in several cache lines.
template <PickLoad kLoad>
HWY_INLINE void fetch_picks_ahead(const std::uint8_t* line, const std::uint32_t* from,
                                  std::ptrdiff_t ahead) {
  for (std::size_t n = 0; n < loads_per_vector<kLoad>(); n += kLoad == PickLoad::word ? 8 : 2)
    fetch_ahead(line + from[n], 1, ahead);
}

// kPairs is 0 for any number.
template <PickLoad kLoad, std::size_t kPairs, bool kFine, bool kWords>
HWY_NOINLINE HWY_FLATTEN void sum_pairs_as(const LineBatch<float> lines, const PairTaps taps) {
  const std::size_t lanes = hn::Lanes(d32);
  const std::size_t pairs = kPairs == 0 ? taps.pairs : kPairs;
  const std::int16_t* weights = taps.weights;
  const std::uint32_t* from = taps.picks.from;
  for (std::size_t x = 0; x < taps.results; x += lanes, from += loads_per_vector<kLoad>()) {
    const V8 shuffle = hn::Load(d8, taps.picks.shuffles + 4 * x);
    V32 coarse0 = hn::Zero(d32), coarse1 = coarse0, coarse2 = coarse0, coarse3 = coarse0;
    V32 fine0 = coarse0, fine1 = coarse0, fine2 = coarse0, fine3 = coarse0;
    V32 any = coarse0;
    const auto add_pair = [&](std::size_t n) HWY_ATTR {
      const auto add = [&](std::size_t line, V32& coarse, V32& fine) HWY_ATTR {
        const auto pair =
            hn::BitCast(ds16, picked<kLoad>(lines.in[line] + n * taps.pair_bytes, from, shuffle));
        coarse = hn::Add(coarse, sum_of_products(d32, pair, hn::Load(ds16, weights)));
        if constexpr (kFine)
          fine = hn::Add(fine, sum_of_products(d32, pair, hn::Load(ds16, weights + 2 * lanes)));
        if (kWords && line == 3) any = hn::Or(any, hn::BitCast(d32, pair));
        keep_in_register(coarse);
        if constexpr (kFine) keep_in_register(fine);
      };
      add(0, coarse0, fine0);
      add(1, coarse1, fine1);
      add(2, coarse2, fine2);
      add(3, coarse3, fine3);
      weights += (kFine ? 4 : 2) * lanes;
    };
    add_pair(0);
    for (std::size_t n = 1; n < pairs; ++n) add_pair(n);
    if constexpr (kWords) {
      fetch_ahead(lines.in[0] + std::size_t{2} * from[0], 1, lines.ahead);
    } else if constexpr (kLoad == PickLoad::two_blocks) {
      // Vectors lie so close that the lines can take turns.
      fetch_ahead(lines.in[x / lanes % kLinesAtOnce] + from[0], 1, lines.ahead);
    } else {
      for (const std::uint8_t* line : lines.in) fetch_picks_ahead<kLoad>(line, from, lines.ahead);
    }
    const auto store = [&](std::size_t line, V32 coarse, V32 fine) HWY_ATTR {
      VF sum = hn::ConvertTo(df, coarse);
      if constexpr (kFine)
        sum = hn::MulAdd(hn::ConvertTo(df, fine), splat_float(1.0F / (1 << kFineBits)), sum);
      // Far too little to matter, or to cancel a sum, which is a multiple of 2^-kFineBits.
      if (kWords && line == 3) sum = hn::MulAdd(hn::ConvertTo(df, any), splat_float(0x1p-70F), sum);
      hn::StoreU(sum, df, lines.out + x + line * lines.pitch);
    };
    store(0, coarse0, fine0);
    store(1, coarse1, fine1);
    store(2, coarse2, fine2);
    store(3, coarse3, fine3);
  }
}

template <PickLoad kLoad, bool kFine, bool kWords>
void sum_any_pairs(const LineBatch<float>& lines, const PairTaps& taps) {
  if constexpr (kFine) {
    if (taps.pairs == 3) return sum_pairs_as<kLoad, 3, kFine, kWords>(lines, taps);
  } else {
    if (taps.pairs == 1) return sum_pairs_as<kLoad, 1, kFine, kWords>(lines, taps);
  }
  if (taps.pairs == 2) return sum_pairs_as<kLoad, 2, kFine, kWords>(lines, taps);
  sum_pairs_as<kLoad, 0, kFine, kWords>(lines, taps);
}

template <bool kFine, bool kWords>
void sum_pairs_of(const LineBatch<float>& lines, const PairTaps& taps) {
  using enum Picks::Load;
  if (taps.picks.load == word) return sum_pairs_as<word, 1, kFine, kWords>(lines, taps);
  (taps.picks.load == block ? sum_any_pairs<block, kFine, kWords>
                            : sum_any_pairs<two_blocks, kFine, kWords>)(lines, taps);
}

inline void sum_pairs_of_lines(const LineBatch<float>& lines, const PairTaps& taps) {
  if (taps.has_words)
    return (taps.has_fine_parts ? sum_pairs_of<true, true> : sum_pairs_of<false, true>)(lines,
                                                                                        taps);
  (taps.has_fine_parts ? sum_pairs_of<true, false> : sum_pairs_of<false, false>)(lines, taps);
}

inline void split_straight(std::int16_t* lines, std::size_t pitch, const StraightRow& given) {
  const StraightRow row = given;
  const std::size_t lanes = hn::Lanes(ds16);
  const hn::Repartition<std::uint64_t, D8> d64;
  // Of a block's four pixels: one channel as four 16-bit numbers, and then the next channel.
  const auto picker = [&](std::size_t channel) HWY_ATTR {
    const auto picks = [&](std::size_t n) HWY_ATTR {
      const auto offset = static_cast<std::uint64_t>(row.layout->offset[n]);
      return hn::Set(d64, 0x800C800880048000U + 0x0001000100010001U * offset);
    };
    return hn::BitCast(d8, hn::InterleaveLower(d64, picks(channel), picks(channel + 1)));
  };
  const V8 pick_red_and_green = picker(0);
  const V8 pick_blue_and_alpha = picker(2);
  const auto split = [&](const std::uint8_t* bytes, std::int16_t* out) HWY_ATTR {
    const V8 front = load_blocks<1>([&](std::size_t n) { return bytes + 32 * n; });
    const V8 back = load_blocks<1>([&](std::size_t n) { return bytes + 32 * n + 16; });
    const auto picked = [&](V8 pixels, V8 picks) HWY_ATTR {
      return hn::BitCast(d64, hn::TableLookupBytesOr0(pixels, picks));
    };
    const auto lower = [&](V8 picks) HWY_ATTR {
      return hn::BitCast(ds16, hn::InterleaveLower(d64, picked(front, picks), picked(back, picks)));
    };
    const auto upper = [&](V8 picks) HWY_ATTR {
      return hn::BitCast(ds16, hn::InterleaveUpper(d64, picked(front, picks), picked(back, picks)));
    };
    const auto alpha = upper(pick_blue_and_alpha);
    const auto store = [&](auto colour, std::size_t channel) HWY_ATTR {
      hn::StoreU(hn::Mul(hn::Sub(colour, hn::Set(ds16, 128)), alpha), ds16, out + channel * pitch);
    };
    store(lower(pick_red_and_green), 0);
    store(upper(pick_red_and_green), 1);
    store(lower(pick_blue_and_alpha), 2);
    hn::StoreU(alpha, ds16, out + 3 * pitch);
  };
  // A short row is read from a copy, and a longer one's last vector overlaps the one before it.
  std::array<std::uint8_t, 2 * hn::MaxLanes(d8)> copy;
  const std::uint8_t* first = row.first;
  if (row.pixels < lanes) {
    copy = {};
    first = static_cast<std::uint8_t*>(std::memcpy(copy.data(), first, kQuadBytes * row.pixels));
  }
  const std::size_t last = std::max(row.pixels, lanes) - lanes;
  for (std::size_t x = 0; x < row.pixels; x += lanes)
    split(first + kQuadBytes * std::min(x, last), lines + std::min(x, last));
}
