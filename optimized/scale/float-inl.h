// The Highway kernels of float_kernels.h. float_margins.cc counts their roundings.

inline std::size_t float_lanes() { return hn::Lanes(df); }

HWY_INLINE VF splat_float(float value) { return hn::Set(df, value); }

// A vector of pixels loads its source once, and each tap is a permutation of that.
template <bool kTwoVectors, std::size_t kTaps>
HWY_NOINLINE void permute_across(const Planes sums, const Planes cells, const FloatTaps taps) {
  const std::size_t lanes = hn::Lanes(df);
  const std::size_t count = kTaps == 0 ? taps.taps : kTaps;
  const float* weights = taps.weights;
  for (std::size_t x = 0; x < taps.pixels; x += lanes, weights += count * lanes) {
    const V32 offsets = hn::Sub(hn::LoadU(d32, taps.first + x), hn::Set(d32, taps.first[x]));
    const float* cell = cells.first + taps.first[x];
    for (std::size_t channel = 0; channel < 4; ++channel, cell += cells.pitch) {
      const VF low = hn::LoadU(df, cell);
      const VF high = kTwoVectors ? hn::LoadU(df, cell + lanes) : low;
      const auto tap = [&](std::size_t n) HWY_ATTR {
        const V32 places = hn::Add(offsets, hn::Set(d32, static_cast<std::int32_t>(n)));
        if constexpr (kTwoVectors) return lanes_of_two(df, low, high, places);
        return hn::TableLookupLanes(low, hn::IndicesFromVec(df, places));
      };
      VF sum = hn::Mul(tap(0), hn::LoadU(df, weights));
      for (std::size_t n = 1; n < count; ++n)
        sum = hn::MulAdd(tap(n), hn::LoadU(df, weights + n * lanes), sum);
      hn::StoreU(sum, df, sums.first + x + channel * sums.pitch);
    }
  }
}

// Each pixel's taps lie side by side in the lanes, which are then summed.
HWY_NOINLINE inline void multiply_across(const Planes sums, const Planes cells,
                                         const FloatTaps taps) {
  const float* weights = taps.weights;
  for (std::size_t x = 0; x < taps.pixels; ++x, weights += taps.taps) {
    const float* cell = cells.first + taps.first[x];
    VF red = hn::Zero(df);
    VF green = red;
    VF blue = red;
    VF alpha = red;
    for (std::size_t n = 0; n < taps.taps; n += hn::Lanes(df)) {
      const VF weight = hn::LoadU(df, weights + n);
      red = hn::MulAdd(hn::LoadU(df, cell + n), weight, red);
      green = hn::MulAdd(hn::LoadU(df, cell + n + cells.pitch), weight, green);
      blue = hn::MulAdd(hn::LoadU(df, cell + n + 2 * cells.pitch), weight, blue);
      alpha = hn::MulAdd(hn::LoadU(df, cell + n + 3 * cells.pitch), weight, alpha);
    }
    std::array<float, 4> totals;
    hn::StoreU(sums_of_lanes(red, green, blue, alpha), four_floats, totals.data());
    for (std::size_t channel = 0; channel < totals.size(); ++channel)
      sums.first[x + channel * sums.pitch] = totals[channel];
  }
}

template <bool kTwoVectors>
void permute_any_across(Planes sums, Planes cells, const FloatTaps& taps) {
  if (taps.taps == 2) return permute_across<kTwoVectors, 2>(sums, cells, taps);
  if (taps.taps == 4) return permute_across<kTwoVectors, 4>(sums, cells, taps);
  permute_across<kTwoVectors, 0>(sums, cells, taps);
}

inline void filter_floats_across(Planes sums, Planes cells, const FloatTaps& taps) {
  if (taps.reach == FloatTaps::Reach::further) return multiply_across(sums, cells, taps);
  (taps.reach == FloatTaps::Reach::one_vector ? permute_any_across<false>
                                              : permute_any_across<true>)(sums, cells, taps);
}

template <bool kTwoVectors>
HWY_NOINLINE void sum_pairs_within(const Planes sums, const PairedRow row, const FloatTaps taps) {
  const hn::RebindToSigned<D16> halves;
  const std::size_t lanes = hn::Lanes(d32);
  std::array<float*, kQuadBytes> plane_of_byte{};
  for (std::size_t channel = 0; channel < kQuadBytes; ++channel)
    plane_of_byte[static_cast<std::size_t>(row.layout->offset[channel])] =
        sums.first + channel * sums.pitch;

  const auto sum_vector = [&](const std::uint8_t* bytes, std::size_t x) HWY_ATTR {
    const V32 low = hn::BitCast(d32, hn::LoadU(d8, bytes));
    const V32 high = kTwoVectors ? hn::BitCast(d32, hn::LoadU(d8, bytes + hn::Lanes(d8))) : low;
    const auto tap = [&](std::int32_t n) HWY_ATTR {
      const V32 places = hn::Sub(hn::LoadU(d32, taps.first + x), hn::Set(d32, taps.first[x] - n));
      if constexpr (kTwoVectors) return lanes_of_two(d32, low, high, places);
      return hn::TableLookupLanes(low, hn::IndicesFromVec(d32, places));
    };
    const V32 left = tap(0);
    const V32 right = tap(1);
    // Bytes 0 and 1 of both taps, and then bytes 2 and 3.
    const V8 front =
        hn::BitCast(d8, hn::IfVecThenElse(hn::Set(d32, 0xFFFF), left, hn::ShiftLeft<16>(right)));
    const V8 back =
        hn::BitCast(d8, hn::IfVecThenElse(hn::Set(d32, 0xFFFF), hn::ShiftRight<16>(left), right));
    const auto weights = hn::BitCast(halves, hn::LoadU(d32, row.weights + x));
    const auto store = [&](V16 levels, float* plane) HWY_ATTR {
      hn::StoreU(hn::ConvertTo(df, sum_of_products(d32, hn::BitCast(halves, levels), weights)), df,
                 plane + x);
    };
    store(even_bytes(front), plane_of_byte[0]);
    store(odd_bytes(front), plane_of_byte[1]);
    store(even_bytes(back), plane_of_byte[2]);
    store(odd_bytes(back), plane_of_byte[3]);
  };

  const std::size_t loaded = kTwoVectors ? 2 * lanes : lanes;
  for (std::size_t x = 0; x < taps.pixels; x += lanes) {
    const auto first = static_cast<std::size_t>(taps.first[x]);
    const std::uint8_t* bytes = row.first + kQuadBytes * first;
    fetch_ahead(bytes, kQuadBytes * loaded, row.ahead);
    std::array<std::uint8_t, 2 * hn::MaxLanes(d8)> tail;
    if (HWY_UNLIKELY(first + loaded > row.readable)) {
      tail = {};
      bytes = static_cast<std::uint8_t*>(
          std::memcpy(tail.data(), bytes, kQuadBytes * (row.readable - first)));
    }
    sum_vector(bytes, x);
  }
}

inline void sum_pairs(Planes sums, const PairedRow& row, const FloatTaps& taps) {
  (taps.reach == FloatTaps::Reach::one_vector ? sum_pairs_within<false>
                                              : sum_pairs_within<true>)(sums, row, taps);
}
