// The Highway kernels of byte_kernels.h that work in whole numbers.

constexpr hn::FixedTag<std::uint8_t, ByteBlock::kBytes> block8;

inline void shuffle_bytes(std::uint8_t* out, const std::uint8_t* row, ByteBlocks blocks) {
  const auto picked_by = [&](const ByteBlock& block) HWY_ATTR {
    return hn::TableLookupBytes(hn::LoadU(block8, row + block.from),
                                hn::LoadU(block8, block.picks.data()));
  };
  const ByteBlock* block = blocks.first;
  const ByteBlock* end = block + blocks.count;
  for (; end - block >= 4; block += 4) {
    // Some CPUs hold every load back until they know where earlier stores go. So loads come first.
    const std::array to{block[0].to, block[1].to, block[2].to, block[3].to};
    const auto first = picked_by(block[0]), second = picked_by(block[1]),
               third = picked_by(block[2]), fourth = picked_by(block[3]);
    fetch_ahead(row + block[0].from, 1, blocks.ahead);
    fetch_ahead(row + block[2].from, 1, blocks.ahead);
    hn::StoreU(first, block8, out + to[0]);
    hn::StoreU(second, block8, out + to[1]);
    hn::StoreU(third, block8, out + to[2]);
    hn::StoreU(fourth, block8, out + to[3]);
  }
  for (; block < end; ++block) hn::StoreU(picked_by(*block), block8, out + block->to);
}

template <PickLoad kLoad>
HWY_NOINLINE HWY_FLATTEN void copy_picks_as(const CopiedLine line, const Picks picks) {
  const std::uint32_t* from = picks.from;
  store_line(line.out, line.bytes, line.out_ahead, [&](std::size_t at) HWY_ATTR {
    fetch_picks_ahead<kLoad>(line.row, from, line.row_ahead);
    const V8 bytes = picked<kLoad>(line.row, from, hn::Load(d8, picks.shuffles + at));
    from += loads_per_vector<kLoad>();
    return bytes;
  });
}

inline void copy_picks(const CopiedLine& line, const Picks& picks) {
  (picks.load == PickLoad::two_blocks ? copy_picks_as<PickLoad::two_blocks>
   : picks.load == PickLoad::block    ? copy_picks_as<PickLoad::block>
                                      : copy_picks_as<PickLoad::word>)(line, picks);
}

template <PickLoad kLoad>
HWY_NOINLINE HWY_FLATTEN void sum_pairs_in_words_as(const LineBatch<std::uint16_t> lines,
                                                    const PairTaps taps) {
  const std::uint32_t* from = taps.picks.from;
  for (std::size_t x = 0; x < taps.results;
       x += hn::Lanes(d16), from += loads_per_vector<kLoad>()) {
    const V8 shuffle = hn::Load(d8, taps.picks.shuffles + 2 * x);
    const V8 weights = hn::BitCast(d8, hn::Load(ds16, taps.weights + x));
    const auto sums_of = [&](std::size_t line) HWY_ATTR {
      fetch_picks_ahead<kLoad>(lines.in[line], from, lines.ahead);
      return sum_of_byte_products(d16, picked<kLoad>(lines.in[line], from, shuffle), weights);
    };
    // All the loads come first, since a store could be thought to change the table.
    const V16 first = sums_of(0), second = sums_of(1), third = sums_of(2), fourth = sums_of(3);
    hn::StoreU(first, d16, lines.out + x);
    hn::StoreU(second, d16, lines.out + x + lines.pitch);
    hn::StoreU(third, d16, lines.out + x + 2 * lines.pitch);
    hn::StoreU(fourth, d16, lines.out + x + 3 * lines.pitch);
  }
}

inline void sum_pairs_in_words(const LineBatch<std::uint16_t>& lines, const PairTaps& taps) {
  (taps.picks.load == PickLoad::two_blocks ? sum_pairs_in_words_as<PickLoad::two_blocks>
                                           : sum_pairs_in_words_as<PickLoad::block>)(lines, taps);
}

// As store_line, but the last vector overlaps the one before it, so that `make` reads no further
// than the line does. Only for a line shorter than a vector does it need room for a whole one.
template <class Make>
HWY_INLINE void store_bytes(std::uint8_t* out, std::size_t bytes, const Make& make) {
  std::size_t at = 0;
  for (; at + hn::Lanes(d8) <= bytes; at += hn::Lanes(d8)) hn::StoreU(make(at), d8, out + at);
  if (at == bytes) return;
  if (at > 0) return hn::StoreU(make(bytes - hn::Lanes(d8)), d8, out + bytes - hn::Lanes(d8));
  std::array<std::uint8_t, hn::MaxLanes(d8)> tail;
  hn::StoreU(make(0), d8, tail.data());
  std::memcpy(out, tail.data(), bytes);
}

template <bool kShifts>
HWY_NOINLINE HWY_FLATTEN void finish_words_as(const WholeLine& line) {
  const std::uint16_t* upper = line.rows[0];
  const std::uint16_t* lower = line.rows[1];
  const V16 upper_weight = hn::Set(d16, static_cast<std::uint16_t>(line.weights[0]));
  const V16 lower_weight = hn::Set(d16, static_cast<std::uint16_t>(line.weights[1]));
  const V16 half = hn::Set(d16, line.half);
  const V16 inverse = hn::Set(d16, line.inverse);
  const int shift = line.shift + (kShifts ? 1 : 0);
  const auto levels = [&](std::size_t at) HWY_ATTR {
    const V16 sum = hn::Add(hn::Add(hn::Mul(hn::LoadU(d16, upper + at), upper_weight), half),
                            hn::Mul(hn::LoadU(d16, lower + at), lower_weight));
    return hn::ShiftRightSame(kShifts ? sum : hn::MulHigh(sum, inverse), shift);
  };
  store_bytes(line.out, line.bytes,
              [&, next = line.out, ahead = line.ahead](std::size_t at) HWY_ATTR {
                fetch_ahead(next + at, 1, ahead);
                return narrowed(levels(at), levels(at + hn::Lanes(d16)));
              });
}

inline void finish_words(const WholeLine& line) {
  (line.inverse == 1 << 15 ? finish_words_as<true> : finish_words_as<false>)(line);
}

template <std::size_t kPixelBytes>
HWY_NOINLINE HWY_FLATTEN void decimate_pixels(const CopiedLine& line) {
  if (line.bytes < hn::Lanes(d8)) {
    for (std::size_t at = 0; at < line.bytes; at += kPixelBytes)
      std::memcpy(line.out + at, line.row + 2 * at + kPixelBytes, kPixelBytes);
    return;
  }
  store_bytes(
      line.out, line.bytes, [row = line.row, ahead = line.row_ahead](std::size_t at) HWY_ATTR {
        fetch_ahead(row + 2 * at, 1, ahead);
        const V8 front = hn::LoadU(d8, row + 2 * at);
        const V8 back = hn::LoadU(d8, row + 2 * at + hn::Lanes(d8));
        if constexpr (kPixelBytes == 1) return narrowed(odd_bytes(front), odd_bytes(back));
        return hn::BitCast(d8, hn::ConcatOdd(d32, hn::BitCast(d32, back), hn::BitCast(d32, front)));
      });
}

inline void decimate(const CopiedLine& line, std::size_t pixel_bytes) {
  (pixel_bytes == 1 ? decimate_pixels<1> : decimate_pixels<4>)(line);
}

inline void halve_bytewise(std::uint8_t* out, const std::uint8_t* row, std::ptrdiff_t stride,
                           std::size_t bytes, std::size_t pixel_bytes) {
  for (std::size_t at = 0; at < bytes; ++at) {
    const std::uint8_t* first = row + 2 * at - at % pixel_bytes;
    out[at] = static_cast<std::uint8_t>(
        (first[0] + first[pixel_bytes] + first[stride] + (first + stride)[pixel_bytes] + 2) / 4);
  }
}

// Each block makes four pixels from eight, which it loads in two halves.
HWY_NOINLINE HWY_FLATTEN inline void halve_triples(std::uint8_t* out, const std::uint8_t* row,
                                                   std::ptrdiff_t stride, std::size_t bytes) {
  // Each byte of four pixels beside the same one of the next. The second half starts 4 bytes early,
  // so that it ends with its pixels.
  alignas(16) static constexpr std::array<std::uint8_t, 16> kPairs{0, 3, 1, 4,  2, 5,
                                                                   6, 9, 7, 10, 8, 11};
  // The six results of each half, side by side.
  alignas(16) static constexpr std::array<std::uint8_t, 16> kResults{0, 2, 4, 6, 8, 10,
                                                                     1, 3, 5, 7, 9, 11};
  std::array<std::int32_t, hn::MaxLanes(d32)> words{};
  for (std::size_t word = 0; word < hn::Lanes(d32) / 4 * 3; ++word)
    words[word] = static_cast<std::int32_t>(word / 3 * 4 + word % 3);
  const auto without_gaps = hn::SetTableIndices(d32, words.data());
  const auto means = [&](const std::uint8_t* from, std::uint8_t early) HWY_ATTR {
    const V8 picks = hn::Add(hn::LoadDup128(d8, kPairs.data()), hn::Set(d8, early));
    const auto pairs = [&](const std::uint8_t* start) HWY_ATTR {
      const V8 loaded = load_blocks<1>([&](std::size_t n) { return start + 24 * n - early; });
      return sum_of_byte_products(d16, hn::TableLookupBytes(loaded, picks), hn::Set(d8, 1));
    };
    return hn::ShiftRight<2>(hn::Add(hn::Add(pairs(from), pairs(from + stride)), hn::Set(d16, 2)));
  };
  const auto pixels_at = [&](std::size_t at) HWY_ATTR {
    const std::uint8_t* from = row + 2 * at;
    fetch_ahead(from, hn::Lanes(d8) / 2 * 3, 2 * stride);
    fetch_ahead(from, hn::Lanes(d8) / 2 * 3, 3 * stride);
    const V8 both = hn::BitCast(d8, hn::Or(means(from, 0), hn::ShiftLeft<8>(means(from + 12, 4))));
    return hn::BitCast(
        d8, hn::TableLookupLanes(
                hn::BitCast(d32, hn::TableLookupBytes(both, hn::LoadDup128(d8, kResults.data()))),
                without_gaps));
  };
  // The last quarter of a store is overwritten by the next.
  const std::size_t step = hn::Lanes(d8) / 4 * 3;
  std::size_t at = 0;
  for (; at + hn::Lanes(d8) <= bytes; at += step) hn::StoreU(pixels_at(at), d8, out + at);
  for (; at < bytes; at += step) {
    const std::size_t last = std::min(at, bytes - step);
    std::array<std::uint8_t, hn::MaxLanes(d8)> tail;
    hn::StoreU(pixels_at(last), d8, tail.data());
    std::memcpy(out + last, tail.data(), step);
  }
}

template <std::size_t kPixelBytes>
HWY_NOINLINE HWY_FLATTEN void halve_pixels(std::uint8_t* out, const std::uint8_t* row,
                                           std::ptrdiff_t stride, std::size_t bytes) {
  // Puts each byte beside the same one of the next pixel.
  alignas(16) static constexpr auto kPicks = [] {
    std::array<std::uint8_t, 16> picks{};
    for (std::size_t at = 0; at < picks.size(); ++at)
      picks[at] = static_cast<std::uint8_t>(at - at % (2 * kPixelBytes) +
                                            at % (2 * kPixelBytes) / 2 + at % 2 * kPixelBytes);
    return picks;
  }();
  const V8 picks = hn::LoadDup128(d8, kPicks.data());
  const auto pairs = [&](const std::uint8_t* from) HWY_ATTR {
    const V8 loaded = hn::LoadU(d8, from);
    return sum_of_byte_products(
        d16, kPixelBytes == 1 ? loaded : hn::TableLookupBytes(loaded, picks), hn::Set(d8, 1));
  };
  const auto means = [&](const std::uint8_t* from) HWY_ATTR {
    return hn::ShiftRight<2>(hn::Add(hn::Add(pairs(from), pairs(from + stride)), hn::Set(d16, 2)));
  };
  store_bytes(out, bytes, [&](std::size_t at) HWY_ATTR {
    fetch_ahead(row + 2 * at, 2 * hn::Lanes(d8), 2 * stride);
    fetch_ahead(row + 2 * at, 2 * hn::Lanes(d8), 3 * stride);
    return narrowed(means(row + 2 * at), means(row + 2 * at + hn::Lanes(d8)));
  });
}

inline void halve(std::uint8_t* out, const std::uint8_t* row, std::ptrdiff_t stride,
                  std::size_t bytes, std::size_t pixel_bytes) {
  if (bytes < hn::Lanes(d8)) return halve_bytewise(out, row, stride, bytes, pixel_bytes);
  (pixel_bytes == 1   ? halve_pixels<1>
   : pixel_bytes == 2 ? halve_pixels<2>
   : pixel_bytes == 3 ? halve_triples
                      : halve_pixels<4>)(out, row, stride, bytes);
}
