// The Highway kernels that filter one plane of floats across. They round as those of float-inl.h
// do, so float_margins.cc holds for them too.

// Each tap is the same permutation of the cells, loaded one further on.
template <bool kTwoVectors, std::size_t kTaps>
HWY_NOINLINE void permute_plane(float* sums, const float* cells, const FloatTaps taps) {
  const std::size_t lanes = hn::Lanes(df);
  const std::size_t count = kTaps == 0 ? taps.taps : kTaps;
  const float* weights = taps.weights;
  for (std::size_t x = 0; x < taps.pixels; x += lanes, weights += count * lanes) {
    const V32 places = hn::Sub(hn::LoadU(d32, taps.first + x), hn::Set(d32, taps.first[x]));
    const float* cell = cells + taps.first[x];
    const auto tap = [&](std::size_t n) HWY_ATTR {
      if constexpr (kTwoVectors)
        return lanes_of_two(df, hn::LoadU(df, cell + n), hn::LoadU(df, cell + n + lanes), places);
      return hn::TableLookupLanes(hn::LoadU(df, cell + n), hn::IndicesFromVec(df, places));
    };
    VF sum = hn::Mul(tap(0), hn::LoadU(df, weights));
    for (std::size_t n = 1; n < count; ++n)
      sum = hn::MulAdd(tap(n), hn::LoadU(df, weights + n * lanes), sum);
    hn::StoreU(sum, df, sums + x);
  }
}

// As multiply_across, with four pixels in place of four channels. kVectors is 0 for any number.
template <std::size_t kVectors>
HWY_NOINLINE void multiply_plane(float* sums, const float* cells, const FloatTaps taps) {
  const std::size_t count = kVectors == 0 ? taps.taps : kVectors * hn::Lanes(df);
  const auto products = [&](std::size_t x) HWY_ATTR {
    const float* cell = cells + taps.first[x];
    const float* weights = taps.weights + x * count;
    VF sum = hn::Mul(hn::LoadU(df, cell), hn::LoadU(df, weights));
    for (std::size_t n = hn::Lanes(df); n < count; n += hn::Lanes(df))
      sum = hn::MulAdd(hn::LoadU(df, cell + n), hn::LoadU(df, weights + n), sum);
    return sum;
  };
  for (std::size_t x = 0; x < taps.pixels; x += 4) {
    hn::StoreU(sums_of_lanes(products(x), products(x + 1), products(x + 2), products(x + 3)),
               four_floats, sums + x);
  }
}

inline void filter_plane_across(float* sums, const float* cells, const FloatTaps& taps) {
  const std::size_t vectors = taps.taps / hn::Lanes(df);
  if (taps.reach == FloatTaps::Reach::further)
    return (vectors == 1   ? multiply_plane<1>
            : vectors == 2 ? multiply_plane<2>
                           : multiply_plane<0>)(sums, cells, taps);
  if (taps.reach == FloatTaps::Reach::two_vectors) return permute_plane<true, 0>(sums, cells, taps);
  (taps.taps == 4   ? permute_plane<false, 4>
   : taps.taps == 6 ? permute_plane<false, 6>
                    : permute_plane<false, 0>)(sums, cells, taps);
}
