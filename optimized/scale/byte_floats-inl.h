// The Highway kernels of byte_kernels.h that estimate in float. They round as those of float-inl.h
// and float_finish-inl.h do, so float_margins.cc holds for them too.

inline void sum_byte_rows(float* sums, const SourceRows& given) {
  const SourceRows rows = given;
  const std::size_t lanes = hn::Lanes(df);
  const hn::Rebind<std::uint8_t, DF> bytes;
  if (rows.pixels < 4 * lanes) {
    for (std::size_t x = 0; x < rows.pixels; ++x) {
      double sum = 0;
      for (std::size_t n = 0; n < rows.count; ++n)
        sum += double{rows.weights[n]} *
               (rows.first + x)[static_cast<std::ptrdiff_t>(n) * rows.stride];
      sums[x] = static_cast<float>(sum);
    }
    return;
  }
  for (std::size_t next = 0; next < rows.pixels; next += 4 * lanes) {
    // The last four vectors overlap those before them.
    const std::size_t x = std::min(next, rows.pixels - 4 * lanes);
    for (std::size_t done = 0; done < rows.count; done += kRowGroup) {
      VF first = hn::Zero(df);
      VF second = first;
      VF third = first;
      VF fourth = first;
      const std::uint8_t* row = rows.first + x + static_cast<std::ptrdiff_t>(done) * rows.stride;
      for (std::size_t n = done; n < std::min(done + kRowGroup, rows.count);
           ++n, row += rows.stride) {
        const VF weight = splat_float(rows.weights[n]);
        const auto added = [&](VF sum, std::size_t at) HWY_ATTR {
          return hn::MulAdd(hn::ConvertTo(df, hn::PromoteTo(d32, hn::LoadU(bytes, row + at))),
                            weight, sum);
        };
        fetch_ahead(row, 1, rows.ahead);
        first = added(first, 0);
        second = added(second, lanes);
        third = added(third, 2 * lanes);
        fourth = added(fourth, 3 * lanes);
      }
      const auto store = [&](VF sum, float* at) HWY_ATTR {
        hn::StoreU(done > 0 ? hn::Add(sum, hn::LoadU(df, at)) : sum, df, at);
      };
      store(first, sums + x);
      store(second, sums + x + lanes);
      store(third, sums + x + 2 * lanes);
      store(fourth, sums + x + 3 * lanes);
    }
  }
}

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

// Four vectors at a time are packed as if they were channels, and then put in order.
template <std::size_t kRows, bool kClamps>
HWY_NOINLINE HWY_FLATTEN std::size_t finish_bytes_as(const FloatLine line, const FloatFinish finish,
                                                     std::uint32_t* doubtful) {
  const std::size_t lanes = hn::Lanes(df);
  const std::size_t count = kRows == 0 ? line.count : kRows;
  std::array<const float*, kRows> own_rows{};
  std::array<float, kRows> own_weights{};
  std::copy_n(line.rows, kRows, own_rows.begin());
  std::copy_n(line.weights, kRows, own_weights.begin());
  const float* const* rows = kRows == 0 ? line.rows : own_rows.data();
  const float* weights = kRows == 0 ? line.weights : own_weights.data();
  alignas(16) static constexpr std::array<std::uint8_t, 16> kTurn{0, 4, 8,  12, 1, 5, 9,  13,
                                                                  2, 6, 10, 14, 3, 7, 11, 15};
  std::array<std::int32_t, hn::MaxLanes(d32)> word_order{};
  for (std::size_t word = 0; word < lanes; ++word)
    word_order[word] = static_cast<std::int32_t>(word % (lanes / 4) * 4 + word / (lanes / 4));
  const auto order = hn::SetTableIndices(d32, word_order.data());
  std::size_t found = 0;

  const auto bytes_at = [&](std::size_t x) HWY_ATTR {
    VF first = splat_float(finish.raise);
    VF second = first;
    VF third = first;
    VF fourth = first;
    for (std::size_t n = 0; n < count; ++n) {
      const VF weight = splat_float(weights[n]);
      first = hn::MulAdd(hn::LoadU(df, rows[n] + x), weight, first);
      second = hn::MulAdd(hn::LoadU(df, rows[n] + x + lanes), weight, second);
      third = hn::MulAdd(hn::LoadU(df, rows[n] + x + 2 * lanes), weight, third);
      fourth = hn::MulAdd(hn::LoadU(df, rows[n] + x + 3 * lanes), weight, fourth);
    }
    if constexpr (kClamps)
      blend_floats<FinishKind::clamped>(first, second, third, fourth, nullptr, finish);
    const auto halves = [&](VF value) HWY_ATTR { return hn::BitCast(d16, doubled(value)); };
    const auto doubt_in = [&](V16 fractions) HWY_ATTR {
      return hn::Lt(hn::And(hn::BitCast(d32, fractions), hn::Set(d32, 0xFFFF)),
                    hn::Set(d32, 2 * finish.doubt));
    };
    if (HWY_UNLIKELY(
            !hn::AllFalse(d32, doubt_in(hn::Min(hn::Min(halves(first), halves(second)),
                                                hn::Min(halves(third), halves(fourth))))))) {
      const auto list = [&](VF value, std::size_t at) HWY_ATTR {
        found +=
            hn::CompressStore(hn::Iota(d32, static_cast<std::int32_t>(at)), doubt_in(halves(value)),
                              d32, reinterpret_cast<std::int32_t*>(doubtful + found));
      };
      list(first, x);
      list(second, x + lanes);
      list(third, x + 2 * lanes);
      list(fourth, x + 3 * lanes);
    }
    const V8 turned = hn::TableLookupBytes(joined_levels(first, second, third, fourth),
                                           hn::LoadDup128(d8, kTurn.data()));
    return hn::BitCast(d8, hn::TableLookupLanes(hn::BitCast(d32, turned), order));
  };

  std::array<std::uint8_t, hn::MaxLanes(d8)> tail;
  const std::size_t whole = line.pixels - line.pixels % (4 * lanes);
  for (std::size_t x = 0; x < line.pixels; x += 4 * lanes) {
    fetch_ahead(line.ahead, 1, static_cast<std::ptrdiff_t>(x));
    hn::StoreU(bytes_at(x), d8, x < whole ? line.out + x : tail.data());
  }
  if (whole == line.pixels) return found;
  std::memcpy(line.out + whole, tail.data(), line.pixels - whole);
  while (found > 0 && doubtful[found - 1] >= line.pixels) --found;
  return found;
}

inline std::size_t finish_bytes(const FloatLine& line, const FloatFinish& finish,
                                std::uint32_t* doubtful) {
  if (line.count == 2 && finish.kind == FinishKind::plain)
    return finish_bytes_as<2, false>(line, finish, doubtful);
  return (line.count == 1   ? finish_bytes_as<1, true>
          : line.count == 4 ? finish_bytes_as<4, true>
                            : finish_bytes_as<0, true>)(line, finish, doubtful);
}
