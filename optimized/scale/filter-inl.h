// The Highway kernels that weigh and pick source pixels.

using DD = hn::ScalableTag<double>;
using VD = hn::Vec<DD>;
constexpr DD dd;
// As many lanes as a vector of doubles.
constexpr hn::Rebind<std::int32_t, DD> dd32;
constexpr hn::Rebind<std::uint16_t, DD> dd16;

inline void widen(std::uint16_t* products, const std::uint8_t* quads, std::size_t pixels,
                  bool straight) {
  const hn::Rebind<std::uint8_t, D16> bytes;
  const hn::ScalableTag<std::uint64_t> d64;
  // Bytes 6 and 7 of each 8 are a pixel's alpha.
  const V8 alpha_lanes = hn::Or(hn::And(hn::Iota(d8, 0), hn::Set(d8, 0x09)), hn::Set(d8, 0x06));
  const V16 fixed_lanes =
      hn::BitCast(d16, hn::Set(d64, straight ? 0x00FF000000000000 : 0x00FF00FF00FF00FF));
  for (std::size_t at = 0; at < 4 * pixels; at += hn::Lanes(d16)) {
    const V16 levels = hn::PromoteTo(d16, hn::LoadU(bytes, quads + at));
    const V16 alpha = hn::BitCast(d16, hn::TableLookupBytes(hn::BitCast(d8, levels), alpha_lanes));
    hn::StoreU(hn::Mul(levels, hn::Or(alpha, fixed_lanes)), d16, products + at);
  }
}

template <class LoadAt>
HWY_INLINE void add_line(double* sums, std::size_t pixels, double weight, bool start,
                         const LoadAt& load_at) {
  const VD factor = hn::Set(dd, weight);
  const std::size_t step = hn::Lanes(dd);
  if (start) {
    for (std::size_t at = 0; at < 4 * pixels; at += step)
      hn::StoreU(hn::Mul(load_at(at), factor), dd, sums + at);
    return;
  }
  for (std::size_t at = 0; at < 4 * pixels; at += 2 * step) {
    hn::StoreU(hn::MulAdd(load_at(at), factor, hn::LoadU(dd, sums + at)), dd, sums + at);
    const std::size_t next = at + step;
    hn::StoreU(hn::MulAdd(load_at(next), factor, hn::LoadU(dd, sums + next)), dd, sums + next);
  }
}

inline void add_products(double* sums, const std::uint16_t* products, std::size_t pixels,
                         double weight, bool start) {
  add_line(sums, pixels, weight, start, [products](std::size_t at) HWY_ATTR {
    return hn::PromoteTo(dd, hn::PromoteTo(dd32, hn::LoadU(dd16, products + at)));
  });
}

inline void add_cells(double* sums, const double* cells, std::size_t pixels, double weight,
                      bool start) {
  add_line(sums, pixels, weight, start,
           [cells](std::size_t at) HWY_ATTR { return hn::LoadU(dd, cells + at); });
}

inline void filter_across(double* sums, const double* cells, const TapTable<double>& taps) {
  const hn::CappedTag<double, 4> pixel;
  const double* weights = taps.weights.data();
  const std::uint32_t* firsts = taps.first.data();
  const std::uint32_t* counts = taps.count.data();
  for (std::size_t x = 0, pixels = taps.first.size(); x < pixels; ++x) {
    const std::size_t count = counts[x];
    for (std::size_t lane = 0; lane < 4; lane += hn::Lanes(pixel)) {
      const double* cell = cells + std::size_t{4} * firsts[x] + lane;
      // Two sums, so that each addition need not wait for the last.
      auto even = hn::Zero(pixel);
      auto odd = even;
      std::size_t n = 0;
      for (; n + 2 <= count; n += 2) {
        even = hn::MulAdd(hn::LoadU(pixel, cell + 4 * n), hn::Set(pixel, weights[n]), even);
        odd = hn::MulAdd(hn::LoadU(pixel, cell + 4 * n + 4), hn::Set(pixel, weights[n + 1]), odd);
      }
      if (n < count)
        even = hn::MulAdd(hn::LoadU(pixel, cell + 4 * n), hn::Set(pixel, weights[n]), even);
      hn::StoreU(hn::Add(even, odd), pixel, sums + 4 * x + lane);
    }
    weights += count;
  }
}

inline void sum_pixel(double* sums, const PixelTaps& taps) {
  const hn::CappedTag<double, 4> pixel;
  const hn::Rebind<std::int32_t, decltype(pixel)> words;
  const hn::Rebind<std::uint8_t, decltype(pixel)> bytes;
  const FormatLayout& layout = *taps.layout;
  // Each byte is multiplied by 255, or a straight colour by its alpha. An alpha that is 255 there,
  // or that the format lacks, so gives its own sum.
  const bool by_alpha = taps.straight && layout.has_alpha();
  const int alpha = layout.has_alpha() ? layout.offset[3]
                                       : 6 - layout.offset[0] - layout.offset[1] - layout.offset[2];
  std::array<std::int32_t, 4> as_opaque{};
  as_opaque[static_cast<std::size_t>(alpha)] = by_alpha || !layout.has_alpha() ? 255 : 0;
  std::array<double, 4> totals;
  for (std::size_t lane = 0; lane < 4; lane += hn::Lanes(pixel)) {
    const auto filled = hn::LoadU(words, &as_opaque[lane]);
    const auto value = [&](const std::uint8_t* tap) HWY_ATTR {
      return hn::Mul(
          hn::PromoteTo(pixel, hn::Or(hn::PromoteTo(words, hn::LoadU(bytes, tap + lane)), filled)),
          hn::Set(pixel, kLevelsInDouble[by_alpha ? tap[alpha] : 255]));
    };
    auto total = hn::Zero(pixel);
    // Two rows at a time, so that each addition need not wait for the last.
    for (std::size_t m = 0; m < taps.down.size(); m += 2) {
      const bool has_two = m + 1 < taps.down.size();
      const std::uint8_t* tap = taps.corner + static_cast<std::ptrdiff_t>(m) * taps.stride;
      const std::ptrdiff_t below = has_two ? taps.stride : 0;
      auto upper = hn::Zero(pixel);
      auto lower = upper;
      for (const double weight : taps.across) {
        upper = hn::MulAdd(value(tap), hn::Set(pixel, weight), upper);
        lower = hn::MulAdd(value(tap + below), hn::Set(pixel, weight), lower);
        tap += layout.bytes;
      }
      total = hn::MulAdd(upper, hn::Set(pixel, taps.down[m]), total);
      total = hn::MulAdd(lower, hn::Set(pixel, has_two ? taps.down[m + 1] : 0), total);
    }
    hn::StoreU(total, pixel, &totals[lane]);
  }
  for (std::size_t channel = 0; channel < 3; ++channel)
    sums[channel] = totals[static_cast<std::size_t>(layout.offset[channel])];
  sums[3] = totals[static_cast<std::size_t>(alpha)];
}

// Down first, for a vector of columns at a time, of which there has to be one. No term passes
// through more roundings than it would in a sum across and then down.
template <class D>
HWY_INLINE double sum_plane_columns(D doubles, const PixelTaps& taps) {
  const hn::Rebind<std::int32_t, D> words;
  const hn::Rebind<std::uint8_t, D> bytes;
  const std::size_t lanes = hn::Lanes(doubles);
  auto total = hn::Zero(doubles);
  for (std::size_t done = 0; done < taps.across.size(); done += lanes) {
    // The last vector overlaps the one before it, and has no weight there.
    const std::size_t x = std::min(done, taps.across.size() - lanes);
    auto columns = hn::Zero(doubles);
    for (std::size_t m = 0; m < taps.down.size(); ++m) {
      const std::uint8_t* row = taps.corner + static_cast<std::ptrdiff_t>(m) * taps.stride;
      const auto levels = hn::PromoteTo(doubles, hn::PromoteTo(words, hn::LoadU(bytes, row + x)));
      columns = hn::MulAdd(levels, hn::Set(doubles, taps.down[m]), columns);
    }
    const auto weights =
        hn::IfThenZeroElse(hn::FirstN(doubles, done - x), hn::LoadU(doubles, &taps.across[x]));
    total = hn::MulAdd(columns, weights, total);
  }
  return hn::GetLane(hn::SumOfLanes(doubles, total));
}

inline double sum_plane_pixel(const PixelTaps& taps) {
  const hn::ScalableTag<double> all;
  if (taps.across.size() >= hn::Lanes(all)) return sum_plane_columns(all, taps);
  if (taps.across.size() >= 4) return sum_plane_columns(hn::CappedTag<double, 4>(), taps);
  return sum_plane_columns(hn::CappedTag<double, 1>(), taps);
}

inline void pick(std::uint8_t* out, const std::uint8_t* quads, const std::int32_t* indices,
                 std::size_t pixels, std::size_t ordered, std::ptrdiff_t ahead) {
  const std::size_t lanes = hn::Lanes(d32);
  const auto load = [&](std::size_t at)
                        HWY_ATTR { return hn::BitCast(d32, hn::LoadU(d8, quads + 4 * at)); };
  std::size_t x = 0;
  for (; x + lanes <= pixels; x += lanes) {
    fetch_ahead(out + 4 * x, 1);
    const auto first = static_cast<std::size_t>(indices[x]);
    fetch_ahead(quads + 4 * first, 1, ahead);
    const auto apart = static_cast<std::size_t>(indices[x + lanes - 1] - indices[x]);
    const V32 offsets = hn::Sub(hn::LoadU(d32, indices + x), hn::Set(d32, indices[x]));
    if (apart < lanes && first + lanes <= ordered) {
      hn::StoreU(
          hn::BitCast(d8, hn::TableLookupLanes(load(first), hn::IndicesFromVec(d32, offsets))), d8,
          out + 4 * x);
    } else if (apart < 2 * lanes && first + 2 * lanes <= ordered) {
      hn::StoreU(hn::BitCast(d8, lanes_of_two(d32, load(first), load(first + lanes), offsets)), d8,
                 out + 4 * x);
    } else {
      for (std::size_t i = x; i < x + lanes; ++i) {
        const std::uint8_t* quad = quads + std::ptrdiff_t{4} * indices[i];
        if (i % 2 == 0) fetch_ahead(quad, 1, ahead);
        std::memcpy(out + 4 * i, quad, 4);
      }
    }
  }
  scalar::pick(out + 4 * x, quads, indices + x, pixels - x, 0, 0);
}
