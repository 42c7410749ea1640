// Highway conversions between any format and rgba quads.

struct Swizzle {
  std::uint32_t pattern;
  std::uint32_t set;   // bytes forced to 255
  std::uint32_t keep;  // bytes that the destination keeps

  HWY_INLINE V8 operator()(V8 src, V8 dst) const {
    return hn::Or3(shuffle_quads(src, pattern), each_quad(set), hn::And(dst, each_quad(keep)));
  }
};

inline void to_quads(std::uint8_t* quads, const std::uint8_t* line, std::size_t pixels,
                     const FormatLayout& layout) {
  if (layout.bytes == 4) {
    Swizzle swizzle{.pattern = 0, .set = layout.has_alpha() ? 0 : 0xFF000000U, .keep = 0};
    for (std::size_t channel = 0; channel < kQuadBytes; ++channel) {
      swizzle.pattern |= static_cast<std::uint32_t>(layout.offset[channel] & 3) << (8 * channel);
    }
    for_each_vector(quads, line, pixels, swizzle);
    return;
  }
  const auto bytes = static_cast<std::size_t>(layout.bytes);
  const V8 opaque = hn::Set(d8, 255);
  std::size_t x = 0;
  if (bytes == 3) {
    const V32 spread = triples_to_blocks();
    const V8 picks = hn::Add(shuffle_quads(pixel_starts(3), 0),
                             each_quad(layout.offset[0] == 0 ? 0x020100 : 0x000102));
    for (; 3 * x + hn::Lanes(d8) <= 3 * pixels; x += hn::Lanes(d32)) {
      fetch_ahead(line + 3 * x, 1);
      hn::StoreU(hn::Or(hn::TableLookupBytes(load_pixels<3>(line + 3 * x, spread), picks),
                        each_quad(0xFF000000)),
                 d8, quads + x * kQuadBytes);
    }
  }
  for (; bytes == 1 && x + hn::Lanes(d8) <= pixels; x += hn::Lanes(d8)) {
    const V8 grey = hn::LoadU(d8, line + x);
    hn::StoreInterleaved4(grey, grey, grey, opaque, d8, quads + x * kQuadBytes);
  }
  for (; bytes == 2 && x + hn::Lanes(d8) <= pixels; x += hn::Lanes(d8)) {
    V8 grey = hn::Zero(d8);
    V8 alpha = grey;
    hn::LoadInterleaved2(d8, line + 2 * x, grey, alpha);
    hn::StoreInterleaved4(grey, grey, grey, alpha, d8, quads + x * kQuadBytes);
  }
  scalar::to_quads(quads + x * kQuadBytes, line + x * bytes, pixels - x, layout);
}

inline void from_quads(std::uint8_t* line, const std::uint8_t* quads, std::size_t pixels,
                       const FormatLayout& layout) {
  if (layout.bytes == 4) {
    Swizzle swizzle{.pattern = 0, .set = 0, .keep = 0};
    const int x_shift = layout.offset[1] == 1 ? 24 : 0;
    if (!layout.has_alpha())
      swizzle = {.pattern = 0x80U << x_shift, .set = 0, .keep = 0xFFU << x_shift};
    for (std::uint32_t channel = 0; channel < kQuadBytes; ++channel) {
      if (layout.offset[channel] >= 0) swizzle.pattern |= channel << (8 * layout.offset[channel]);
    }
    for_each_vector(line, quads, pixels, swizzle);
    return;
  }
  const auto bytes = static_cast<std::size_t>(layout.bytes);
  std::size_t x = 0;
  if (bytes == 3) {
    // Each block's twelve bytes go to its start, and then its three words after the last block's.
    alignas(16) static constexpr std::array<std::array<std::uint8_t, 16>, 2> kPicks{
        {{0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14}, {2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12}}};
    const V8 picks = hn::LoadDup128(d8, kPicks[layout.offset[0] == 0 ? 0 : 1].data());
    const V32 lane = hn::Iota(d32, 0);
    const V32 third = hn::ShiftRight<16>(hn::Mul(lane, hn::Set(d32, 65536 / 3 + 1)));
    const V32 words =
        hn::Min(hn::Add(lane, third), hn::Set(d32, static_cast<std::int32_t>(hn::Lanes(d32)) - 1));
    // The last quarter of each vector is written again by the next.
    for (; 3 * x + hn::Lanes(d8) <= 3 * pixels; x += hn::Lanes(d32)) {
      const V32 packed =
          hn::BitCast(d32, hn::TableLookupBytes(hn::LoadU(d8, quads + x * kQuadBytes), picks));
      hn::StoreU(hn::BitCast(d8, hn::TableLookupLanes(packed, hn::IndicesFromVec(d32, words))), d8,
                 line + 3 * x);
    }
  }
  for (; bytes <= 2 && x + hn::Lanes(d8) <= pixels; x += hn::Lanes(d8)) {
    V8 red = hn::Zero(d8);
    V8 green = red;
    V8 blue = red;
    V8 alpha = red;
    hn::LoadInterleaved4(d8, quads + x * kQuadBytes, red, green, blue, alpha);
    bytes == 1 ? hn::StoreU(red, d8, line + x)
               : hn::StoreInterleaved2(red, alpha, d8, line + 2 * x);
  }
  scalar::from_quads(line + x * bytes, quads + x * kQuadBytes, pixels - x, layout);
}
