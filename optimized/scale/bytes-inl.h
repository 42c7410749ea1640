// The Highway kernels of byte_kernels.h that work in whole numbers.

constexpr hn::FixedTag<std::uint8_t, ByteBlock::kBytes> block8;

template <class Store>
HWY_INLINE void for_each_block(const std::uint8_t* row, ByteBlocks blocks, const Store& store) {
  const auto take = [&](const ByteBlock& block) HWY_ATTR {
    store(hn::TableLookupBytesOr0(hn::LoadU(block8, row + block.from),
                                  hn::Load(block8, block.picks.data())),
          hn::Load(block8, block.weights.data()), block.to);
  };
  const ByteBlock* block = blocks.first;
  const ByteBlock* end = block + blocks.count;
  for (; end - block >= 4; block += 4) {
    fetch_ahead(row + block->from, 1, blocks.ahead);
    take(block[0]);
    take(block[1]);
    fetch_ahead(row + block[2].from, 1, blocks.ahead);
    take(block[2]);
    take(block[3]);
  }
  for (; block < end; ++block) take(*block);
}

inline void shuffle_bytes(std::uint8_t* out, const std::uint8_t* row, ByteBlocks blocks) {
  for_each_block(row, blocks, [&](auto picked, auto /*weights*/, std::size_t to) HWY_ATTR {
    hn::StoreU(picked, block8, out + to);
  });
}

inline void sum_pairs_in_words(std::uint16_t* out, const std::uint8_t* row, ByteBlocks blocks) {
  const hn::Repartition<std::uint16_t, decltype(block8)> halves;
  for_each_block(row, blocks, [&](auto picked, auto weights, std::size_t to) HWY_ATTR {
    hn::StoreU(sum_of_byte_products(halves, picked, weights), halves, out + to);
  });
}

inline void sum_pairs_in_floats(float* out, const std::uint8_t* row, ByteBlocks blocks) {
  const hn::Repartition<std::int16_t, decltype(block8)> halves;
  const hn::Repartition<std::int32_t, decltype(block8)> words;
  const hn::Repartition<float, decltype(block8)> floats;
  for_each_block(row, blocks, [&](auto picked, auto weights, std::size_t to) HWY_ATTR {
    hn::StoreU(hn::ConvertTo(floats, sum_of_products(words, hn::BitCast(halves, picked),
                                                     hn::BitCast(halves, weights))),
               floats, out + to);
  });
}

// Stores `make(at)` for each vector of a line. What it reads has room for a vector more.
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
HWY_NOINLINE HWY_FLATTEN void finish_words_as(const WholeLine line) {
  const auto levels = [&](std::size_t at) HWY_ATTR {
    const auto term = [&](std::size_t n) HWY_ATTR {
      return hn::Mul(hn::LoadU(d16, line.rows[n] + at), hn::Set(d16, line.weights[n]));
    };
    const V16 sum = hn::Add(hn::Add(term(0), term(1)), hn::Set(d16, line.half));
    return hn::ShiftRightSame(kShifts ? sum : hn::MulHigh(sum, hn::Set(d16, line.inverse)),
                              line.shift + (kShifts ? 1 : 0));
  };
  store_bytes(line.out, line.bytes, [&](std::size_t at) HWY_ATTR {
    return narrowed(levels(at), levels(at + hn::Lanes(d16)));
  });
}

inline void finish_words(const WholeLine& line) {
  (line.inverse == 1 << 15 ? finish_words_as<true> : finish_words_as<false>)(line);
}

inline void decimate(std::uint8_t* out, const std::uint8_t* row, std::size_t bytes,
                     std::ptrdiff_t ahead) {
  // The last is taken alone, since the byte after it may not exist.
  const std::size_t in_vectors = bytes > hn::Lanes(d8) ? bytes - 1 : 0;
  store_bytes(out, in_vectors, [&](std::size_t at) HWY_ATTR {
    fetch_ahead(row + 2 * at, 2 * hn::Lanes(d8), ahead);
    return narrowed(even_bytes(hn::LoadU(d8, row + 2 * at)),
                    even_bytes(hn::LoadU(d8, row + 2 * at + hn::Lanes(d8))));
  });
  for (std::size_t at = in_vectors; at < bytes; ++at) out[at] = row[2 * at];
}

template <std::size_t kPixelBytes>
HWY_NOINLINE void halve_pixels(std::uint8_t* out, const std::uint8_t* row, std::ptrdiff_t stride,
                               std::size_t bytes) {
  if (bytes < hn::Lanes(d8)) {
    for (std::size_t at = 0; at < bytes; ++at) {
      const std::uint8_t* first = row + 2 * at - at % kPixelBytes;
      out[at] = static_cast<std::uint8_t>(
          (first[0] + first[kPixelBytes] + first[stride] + (first + stride)[kPixelBytes] + 2) / 4);
    }
    return;
  }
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
  (pixel_bytes == 1   ? halve_pixels<1>
   : pixel_bytes == 2 ? halve_pixels<2>
                      : halve_pixels<4>)(out, row, stride, bytes);
}
