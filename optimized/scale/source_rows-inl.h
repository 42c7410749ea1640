// The Highway kernel of float_kernels.h that converts rows of the source to float and sums them.
// float_margins.cc counts its roundings.

// It takes one vector of bytes at a time, which makes four of floats: the channels of pixels of 3
// or 4 bytes, or four runs of pixels of one. kCount is the number of rows, or 0 for any. kSums is 1
// or 2.
template <int kBytes, bool kStraight, bool kHasAlpha, std::size_t kCount, std::size_t kSums>
HWY_NOINLINE HWY_FLATTEN void sum_group(const WeightedSums one, const WeightedSums other,
                                        const SourceRows rows, bool adds) {
  const std::size_t lanes = hn::Lanes(df);
  const std::size_t count = kCount == 0 ? rows.count : kCount;
  const std::size_t pitch = kBytes == 1 ? lanes : one.planes.pitch;
  const V32 spread = triples_to_blocks();
  const auto picker = [&](std::size_t channel) HWY_ATTR {
    const auto offset = static_cast<std::uint32_t>(rows.layout->offset[channel] & 3);
    return hn::Add(pixel_starts(kBytes), each_quad(0x80808000U | offset));
  };
  const V8 pick_red = picker(0), pick_green = picker(1), pick_blue = picker(2),
           pick_alpha = picker(3);
  const auto opaque = [&](const WeightedSums& sums) HWY_ATTR {
    return splat_float(kHasAlpha ? 0
                                 : 255 * std::accumulate(sums.weights, sums.weights + count, 0.0F));
  };
  const VF alpha_start = opaque(one), other_alpha_start = opaque(other);

  const auto sum_vector = [&](const std::uint8_t* bytes, std::ptrdiff_t stride,
                              std::size_t x) HWY_ATTR {
    VF red = hn::Zero(df), green = red, blue = red, alpha = alpha_start;
    VF other_red = red, other_green = red, other_blue = red, other_alpha = other_alpha_start;
    for (std::size_t n = 0; n < count; ++n, bytes += stride) {
      fetch_ahead(bytes, 1, rows.ahead);
      const V8 pixels = load_pixels<(kBytes == 3 ? 3 : 4)>(bytes, spread);
      const auto level = [&](V8 pick, std::size_t run) HWY_ATTR {
        if constexpr (kBytes == 1) {
          return hn::ConvertTo(df, hn::PromoteTo(d32, hn::LoadU(hn::Rebind<std::uint8_t, DF>(),
                                                                bytes + run * lanes)));
        } else {
          return hn::ConvertTo(df, hn::BitCast(d32, hn::TableLookupBytesOr0(pixels, pick)));
        }
      };
      // One row alone is being kept for later, with a weight of 1.
      VF weight = splat_float(kCount == 1 ? 1 : one.weights[n]);
      VF other_weight = splat_float(other.weights[n]);
      const auto add = [&](VF value, VF& sum, VF& other_sum) HWY_ATTR {
        if constexpr (kCount == 1) {
          sum = kStraight ? hn::Mul(value, weight) : value;
        } else {
          sum = hn::MulAdd(value, weight, sum);
        }
        if constexpr (kSums == 2) other_sum = hn::MulAdd(value, other_weight, other_sum);
      };
      if constexpr (kStraight) {
        const VF cover = kHasAlpha ? level(pick_alpha, 3) : splat_float(255);
        weight = kCount == 1 ? cover : hn::Mul(weight, cover);
        other_weight = hn::Mul(other_weight, cover);
        if constexpr (kHasAlpha) {
          alpha = kCount == 1 ? weight : hn::Add(alpha, weight);
          other_alpha = hn::Add(other_alpha, other_weight);
        }
      } else if constexpr (kHasAlpha) {
        add(level(pick_alpha, 3), alpha, other_alpha);
      }
      add(level(pick_red, 0), red, other_red);
      add(level(pick_green, 1), green, other_green);
      add(level(pick_blue, 2), blue, other_blue);
    }
    const auto store = [&](VF sum, VF other_sum, std::size_t at) HWY_ATTR {
      const auto onto = [&](VF value, float* cell) HWY_ATTR {
        hn::StoreU(kCount == 0 && adds ? hn::Add(value, hn::LoadU(df, cell)) : value, df, cell);
      };
      onto(sum, one.planes.first + at);
      if constexpr (kSums == 2) onto(other_sum, other.planes.first + at);
    };
    store(red, other_red, x);
    store(green, other_green, x + pitch);
    store(blue, other_blue, x + 2 * pitch);
    store(alpha, other_alpha, x + 3 * pitch);
  };

  const std::size_t row_bytes = rows.readable * kBytes;
  std::array<std::uint8_t, kRowGroup * hn::MaxLanes(d8)> tails;
  for (std::size_t x = 0; x < rows.pixels; x += kBytes == 1 ? 4 * lanes : lanes) {
    const std::uint8_t* bytes = rows.first + x * kBytes;
    const bool is_tail = x * kBytes + hn::Lanes(d8) > row_bytes;
    for (std::size_t n = 0; HWY_UNLIKELY(is_tail) && n < count; ++n) {
      hn::StoreU(hn::Zero(d8), d8, &tails[n * hn::Lanes(d8)]);
      std::memcpy(&tails[n * hn::Lanes(d8)], bytes + static_cast<std::ptrdiff_t>(n) * rows.stride,
                  row_bytes - x * kBytes);
    }
    sum_vector(is_tail ? tails.data() : bytes,
               is_tail ? static_cast<std::ptrdiff_t>(hn::Lanes(d8)) : rows.stride, x);
  }
}

template <int kBytes, bool kStraight, bool kHasAlpha>
void sum_groups(std::span<const WeightedSums> sums, SourceRows rows, bool adds) {
  WeightedSums one = sums.front();
  WeightedSums other = sums.back();
  if (sums.size() == 1 && !adds) {
    if (rows.count == 1 && one.weights[0] == 1)
      return sum_group<kBytes, kStraight, kHasAlpha, 1, 1>(one, one, rows, false);
    if (rows.count == 2)
      return sum_group<kBytes, kStraight, kHasAlpha, 2, 1>(one, one, rows, false);
  }
  // The groups are as even as they can be.
  for (std::size_t left = rows.count, groups = (left + kRowGroup - 1) / kRowGroup; groups > 0;
       --groups) {
    rows.count = left / groups;
    (sums.size() == 1 ? sum_group<kBytes, kStraight, kHasAlpha, 0, 1>
                      : sum_group<kBytes, kStraight, kHasAlpha, 0, 2>)(one, other, rows,
                                                                       std::exchange(adds, true));
    left -= rows.count;
    if (left == 0) return;
    rows.first += static_cast<std::ptrdiff_t>(rows.count) * rows.stride;
    one.weights += rows.count;
    other.weights += rows.count;
  }
}

inline void sum_rows(std::span<const WeightedSums> sums, const SourceRows& rows, bool adds) {
  // A fourth run of one plane is summed as an alpha is.
  if (rows.layout->bytes == 1) return sum_groups<1, false, true>(sums, rows, adds);
  if (rows.layout->has_alpha())
    return (rows.straight ? sum_groups<4, true, true> : sum_groups<4, false, true>)(sums, rows,
                                                                                    adds);
  if (rows.layout->bytes == 4)
    return (rows.straight ? sum_groups<4, true, false> : sum_groups<4, false, false>)(sums, rows,
                                                                                      adds);
  (rows.straight ? sum_groups<3, true, false> : sum_groups<3, false, false>)(sums, rows, adds);
}
