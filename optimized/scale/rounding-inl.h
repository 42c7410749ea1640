// The Highway kernels of pair_kernels.h that sum rows and round them. rounding_margins.cc counts
// their roundings.

// Towards 0. On x86 a value past the range of the result gives a lower half of 0, and so is in
// doubt. Elsewhere it saturates.
HWY_INLINE V32 truncated(VF value) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return V32{_mm512_cvttps_epi32(value.raw)};
#elif HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  return V32{_mm256_cvttps_epi32(value.raw)};
#elif HWY_ARCH_X86
  return V32{_mm_cvttps_epi32(value.raw)};
#else
  return hn::ConvertTo(d32, value);
#endif
}

// The levels of four vectors of raised values, clamped. `place_of(vector, lane)` says where in each
// block of 16 bytes the level of one of a block's four lanes goes.
template <class PlaceOf>
HWY_INLINE V8 packed_levels(V32 first, V32 second, V32 third, V32 fourth, PlaceOf /*place_of*/) {
  const auto upper_halves = [](V32 even, V32 odd) HWY_ATTR {
    return hn::OddEven(hn::BitCast(ds16, odd), hn::BitCast(ds16, hn::ShiftRight<16>(even)));
  };
  const auto low = upper_halves(first, second);
  const auto high = upper_halves(third, fourth);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  const V8 packed{_mm512_packs_epi16(low.raw, high.raw)};
#elif HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  const V8 packed{_mm256_packs_epi16(low.raw, high.raw)};
#elif HWY_ARCH_X86
  const V8 packed{_mm_packs_epi16(low.raw, high.raw)};
#else
  const auto clamped = [](auto halves) HWY_ATTR {
    return hn::BitCast(d16, hn::Min(hn::Max(halves, hn::Set(ds16, -128)), hn::Set(ds16, 127)));
  };
  const V8 packed =
      hn::BitCast(d8, hn::OrAnd(hn::ShiftLeft<8>(clamped(high)), clamped(low), hn::Set(d16, 255)));
#endif
  alignas(16) static constexpr auto kPicks = [] {
    std::array<std::uint8_t, 16> picks{};
    for (std::size_t vector = 0; vector < 4; ++vector) {
      for (std::size_t lane = 0; lane < 4; ++lane) {
        const std::size_t half = 2 * lane + vector % 2;
        picks[PlaceOf{}(vector, lane)] =
            static_cast<std::uint8_t>(HWY_ARCH_X86 ? half + vector / 2 * 8 : 2 * half + vector / 2);
      }
    }
    return picks;
  }();
  return hn::Xor(hn::TableLookupBytes(packed, hn::LoadDup128(d8, kPicks.data())), hn::Set(d8, 128));
}

struct InRuns {
  constexpr std::size_t operator()(std::size_t vector, std::size_t lane) const {
    return 4 * vector + lane;
  }
};
struct AsChannels {
  constexpr std::size_t operator()(std::size_t vector, std::size_t lane) const {
    return 4 * lane + vector;
  }
};

HWY_INLINE V32 lower_half(V32 value) { return hn::And(value, hn::Set(d32, 0xFFFF)); }
// Its lower half is the least of theirs.
HWY_INLINE V32 least_halves(V32 left, V32 right) {
  return hn::BitCast(d32, hn::Min(hn::BitCast(d16, left), hn::BitCast(d16, right)));
}

// A copy of a line's rows and weights, which a store of bytes cannot be thought to change, and
// which can so stay in registers. kRows is their number, or 0 for any.
template <std::size_t kRows>
class HeldRows {
 public:
  static constexpr bool kIsCheapToRepeat = true;

  template <class Line>
  explicit HeldRows(const Line& line)
      : rows_(line.rows), weights_(line.weights), count_(line.count) {
    for (std::size_t n = 0; n < kRows; ++n) {
      own_rows_[n] = line.rows[n];
      own_weights_[n] = line.weights[n];
    }
  }

  [[nodiscard]] std::size_t count() const { return kRows == 0 ? count_ : kRows; }
  [[nodiscard]] const float* row(std::size_t n) const {
    return kRows == 0 ? rows_[n] : own_rows_[n];
  }

  // Adds the weighted rows to four vectors, which start at `x` and lie `apart`.
  HWY_INLINE void add_to(VF& first, VF& second, VF& third, VF& fourth, std::size_t x,
                         std::size_t apart) const {
    for (std::size_t n = 0; n < count(); ++n) {
      const VF weight = splat_float(kRows == 0 ? weights_[n] : own_weights_[n]);
      const float* values = row(n) + x;
      first = hn::MulAdd(hn::LoadU(df, values), weight, first);
      second = hn::MulAdd(hn::LoadU(df, values + apart), weight, second);
      third = hn::MulAdd(hn::LoadU(df, values + 2 * apart), weight, third);
      fourth = hn::MulAdd(hn::LoadU(df, values + 3 * apart), weight, fourth);
    }
  }

 private:
  const float* const* rows_;
  const float* weights_;
  std::size_t count_;
  std::array<const float*, kRows> own_rows_{};
  std::array<float, kRows> own_weights_{};
};

// The same for two rows of the source, which are filtered across as they are needed.
template <PickLoad kLoad>
class UnfilteredRows {
 public:
  static constexpr bool kIsCheapToRepeat = kLoad != PickLoad::word;

  explicit UnfilteredRows(const PairedLine& line)
      : line_(line), picks_(line.taps->picks), weights_(line.taps->weights) {}

  HWY_INLINE void add_to(VF& first, VF& second, VF& third, VF& fourth, std::size_t x,
                         std::size_t apart) const {
    const std::uint32_t* from = picks_.from + x / (Picks::bytes_served(kLoad) / 4);
    const auto add = [&](VF& sum, std::size_t vector) HWY_ATTR {
      const std::size_t at = x + vector * apart;
      const V8 shuffle = hn::Load(d8, picks_.shuffles + 4 * at);
      const auto weights = hn::Load(ds16, weights_ + 2 * at);
      const std::uint32_t* own = from + vector * loads_per_vector<kLoad>();
      for (std::size_t n = 0; n < 2; ++n) {
        if (kLoad != PickLoad::two_blocks || vector == 0)
          fetch_picks_ahead<kLoad>(line_.rows[n], own, line_.rows_ahead);
        const V32 across = sum_of_products(
            d32, hn::BitCast(ds16, picked<kLoad>(line_.rows[n], own, shuffle)), weights);
        sum = hn::MulAdd(hn::ConvertTo(df, across), splat_float(line_.weights[n]), sum);
      }
    };
    add(first, 0);
    add(second, 1);
    add(third, 2);
    add(fourth, 3);
  }

 private:
  PairedLine line_;
  Picks picks_;
  const std::int16_t* weights_;
};

// The first lane's is the lowest.
template <class Mask>
HWY_INLINE std::uint64_t bits_of(Mask lanes) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(d32, lanes, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
}

// The places of the values that are too near a tie, in rising order. It does without
// Highway 1.0.3's CompressStore, which copies a table in each call.
struct DoubtList {
  HWY_INLINE void add(std::uint64_t bits, std::size_t first_place) {
    for (; bits != 0; bits &= bits - 1)
      places[count++] = static_cast<std::uint32_t>(first_place) +
                        static_cast<std::uint32_t>(std::countr_zero(bits));
  }
  // A line's last vector may run past its end.
  std::size_t count_below(std::size_t end) {
    while (count > 0 && places[count - 1] >= end) --count;
    return count;
  }

  std::uint32_t* places;
  std::size_t count = 0;
};

// Stores `make(at)` for each vector of a line of bytes, in order. The last is cut to the line's
// end.
template <class Make>
HWY_INLINE void store_line(std::uint8_t* out, std::size_t bytes, std::ptrdiff_t ahead,
                           const Make& make) {
  std::array<std::uint8_t, hn::MaxLanes(d8)> tail;
  const std::size_t whole = bytes - bytes % hn::Lanes(d8);
  for (std::size_t at = 0; at < bytes; at += hn::Lanes(d8)) {
    fetch_ahead(out + at, 1, ahead);
    hn::StoreU(make(at), d8, HWY_LIKELY(at < whole) ? out + at : tail.data());
  }
  if (whole < bytes) std::memcpy(out + whole, tail.data(), bytes - whole);
}

// kWatches is whether there can be doubt.
template <class Rows, bool kWatches, class Line>
HWY_NOINLINE HWY_FLATTEN std::size_t round_bytes_as(const Line& line, const Rounding& rounding,
                                                    std::uint32_t* doubtful) {
  const std::size_t lanes = hn::Lanes(df);
  const Rows rows(line);
  DoubtList doubts{doubtful};
  const VF start = splat_float(rounding.start);
  const V32 doubt = hn::Set(d32, rounding.doubt);
  // Each block has four bytes of each vector, and those of one vector belong together.
  std::array<std::int32_t, hn::MaxLanes(d32)> words{};
  for (std::size_t word = 0; word < lanes; ++word)
    words[word] = static_cast<std::int32_t>(word % (lanes / 4) * 4 + word / (lanes / 4));
  const auto order = hn::SetTableIndices(d32, words.data());

  const auto is_near = [&](V32 value) HWY_ATTR { return hn::Lt(lower_half(value), doubt); };
  const auto with_values_at = [&](std::size_t x, const auto& use) HWY_ATTR {
    VF first = start, second = start, third = start, fourth = start;
    rows.add_to(first, second, third, fourth, x, lanes);
    return use(truncated(first), truncated(second), truncated(third), truncated(fourth));
  };
  const auto list_doubts = [&](std::size_t x, V32 first, V32 second, V32 third, V32 fourth)
                               HWY_ATTR {
                                 doubts.add(bits_of(is_near(first)), x);
                                 doubts.add(bits_of(is_near(second)), x + lanes);
                                 doubts.add(bits_of(is_near(third)), x + 2 * lanes);
                                 doubts.add(bits_of(is_near(fourth)), x + 3 * lanes);
                               };
  // A branch on doubt is taken at random. So where it costs less, the vectors that hold a doubt are
  // marked past the end of the list, and summed again.
  constexpr bool kMarks = kWatches && Rows::kIsCheapToRepeat;
  auto* const marks = reinterpret_cast<std::uint8_t*>(doubtful + line.bytes + hn::Lanes(d8));
  std::uint8_t* marks_end = marks;
  store_line(line.out, line.bytes, line.ahead, [&](std::size_t x) HWY_ATTR {
    return with_values_at(x, [&](V32 first, V32 second, V32 third, V32 fourth) HWY_ATTR {
      const bool is_sure =
          !kWatches ||
          hn::AllFalse(
              d32, is_near(least_halves(least_halves(first, second), least_halves(third, fourth))));
      if constexpr (kMarks) {
        *marks_end++ = is_sure ? 0 : 1;
      } else if (!is_sure) {
        list_doubts(x, first, second, third, fourth);
      }
      const V8 levels = packed_levels(first, second, third, fourth, InRuns{});
      return lanes == 4 ? levels
                        : hn::BitCast(d8, hn::TableLookupLanes(hn::BitCast(d32, levels), order));
    });
  });
  for (const std::uint8_t* mark = marks; kMarks; ++mark) {
    mark = static_cast<const std::uint8_t*>(
        std::memchr(mark, 1, static_cast<std::size_t>(marks_end - mark)));
    if (mark == nullptr) break;
    const std::size_t x = static_cast<std::size_t>(mark - marks) * hn::Lanes(d8);
    with_values_at(x, [&](V32 first, V32 second, V32 third, V32 fourth)
                          HWY_ATTR { list_doubts(x, first, second, third, fourth); });
  }
  return doubts.count_below(line.bytes);
}

template <bool kWatches>
std::size_t round_any_bytes(const SummedLine& line, const Rounding& rounding,
                            std::uint32_t* doubtful) {
  return (line.count == 2   ? round_bytes_as<HeldRows<2>, kWatches, SummedLine>
          : line.count == 3 ? round_bytes_as<HeldRows<3>, kWatches, SummedLine>
          : line.count == 4 ? round_bytes_as<HeldRows<4>, kWatches, SummedLine>
          : line.count == 6
              ? round_bytes_as<HeldRows<6>, kWatches, SummedLine>
              : round_bytes_as<HeldRows<0>, kWatches, SummedLine>)(line, rounding, doubtful);
}

inline std::size_t round_bytes(const SummedLine& line, const Rounding& rounding,
                               std::uint32_t* doubtful) {
  return (rounding.doubt > 0 ? round_any_bytes<true> : round_any_bytes<false>)(line, rounding,
                                                                               doubtful);
}

inline std::size_t round_pairs(const PairedLine& line, const Rounding& rounding,
                               std::uint32_t* doubtful) {
  using enum Picks::Load;
  const PickLoad load = line.taps->picks.load;
  return (load == two_blocks ? round_bytes_as<UnfilteredRows<two_blocks>, true, PairedLine>
          : load == block
              ? round_bytes_as<UnfilteredRows<block>, true, PairedLine>
              : round_bytes_as<UnfilteredRows<word>, true, PairedLine>)(line, rounding, doubtful);
}

// kSeldom is whether doubt is so rare that a branch for it pays.
template <std::size_t kRows, bool kSeldom>
HWY_NOINLINE HWY_FLATTEN std::size_t round_straight_as(const SummedLine& line,
                                                       const Rounding rounding,
                                                       std::uint32_t* doubtful) {
  const HeldRows<kRows> rows(line);
  const std::size_t pitch = line.pitch;
  DoubtList doubts{doubtful};
  // Otherwise each pixel has a bit past the end of the list.
  const std::size_t pixels = line.bytes / kQuadBytes;
  std::uint32_t* marks = doubtful + pixels + hn::Lanes(d8);
  std::uint64_t marked = 0;
  const VF one_level = splat_float(1 << kLevelBits);
  // The sums and the division take long, so they are started one vector ahead.
  VF next_red = one_level, next_green = one_level, next_blue = one_level, next_cover = one_level,
     next_inverse = one_level;
  const auto start = [&](std::size_t x) HWY_ATTR {
    next_red = next_green = next_blue = next_cover = hn::Zero(df);
    rows.add_to(next_red, next_green, next_blue, next_cover, x, pitch);
    next_inverse = hn::Div(one_level, hn::Max(next_cover, splat_float(1e-20F)));
  };
  start(0);
  store_line(line.out, line.bytes, line.ahead, [&](std::size_t at) HWY_ATTR {
    const std::size_t x = at / kQuadBytes;
    const VF red_sum = next_red, green_sum = next_green, blue_sum = next_blue, cover = next_cover,
             inverse = next_inverse;
    start(x + hn::Lanes(df));
    const VF margin = hn::MulAdd(inverse, splat_float(rounding.margin_at_one / (1 << kLevelBits)),
                                 splat_float(rounding.margin));
    const VF raise = hn::Add(margin, splat_float(1 << (kLevelBits - 1)));
    const auto colour = [&](VF sum) HWY_ATTR { return truncated(hn::MulAdd(sum, inverse, raise)); };
    const V32 red = colour(red_sum), green = colour(green_sum), blue = colour(blue_sum);
    const V32 alpha = truncated(hn::MulAdd(cover, one_level, splat_float(rounding.start)));

    const VF least = hn::ConvertTo(df, lower_half(least_halves(least_halves(red, green), blue)));
    const auto colour_doubt = hn::And(hn::Lt(least, hn::Add(margin, margin)),
                                      hn::Lt(cover, splat_float(rounding.sure_from)));
    const auto doubt = hn::Or(hn::RebindMask(d32, colour_doubt),
                              hn::Lt(lower_half(alpha), hn::Set(d32, rounding.doubt)));
    const V8 quads = packed_levels(red, green, blue, alpha, AsChannels{});
    // A clear pixel is in doubt so far, since its margin is huge.
    if (kSeldom && HWY_LIKELY(hn::AllFalse(d32, doubt))) return quads;

    auto clear = hn::RebindMask(d32, hn::Lt(cover, splat_float(rounding.clear_below)));
    // A sum of 0 could also come of taps that cancel. The rows tell.
    if (HWY_UNLIKELY(!hn::AllFalse(df, hn::Eq(cover, hn::Zero(df))))) {
      VF any = hn::Zero(df);
      for (std::size_t n = 0; n < rows.count(); ++n)
        any = hn::Or(any, hn::LoadU(df, rows.row(n) + x + 3 * pitch));
      clear = hn::Or(clear, hn::Eq(hn::BitCast(d32, any), hn::Zero(d32)));
    }
    const std::uint64_t bits = bits_of(hn::AndNot(clear, doubt));
    if constexpr (kSeldom) {
      doubts.add(bits, x);
    } else {
      marked = (x % 64 == 0 ? 0 : marked) | bits << x % 64;
      std::memcpy(marks + x / 64 * 2, &marked, sizeof marked);
    }
    return hn::BitCast(d8, hn::IfThenZeroElse(clear, hn::BitCast(d32, quads)));
  });
  for (std::size_t x = 0; !kSeldom && x < pixels; x += 64) {
    std::memcpy(&marked, marks + x / 64 * 2, sizeof marked);
    doubts.add(marked, x);
  }
  return doubts.count_below(pixels);
}

inline std::size_t round_straight(const SummedLine& line, const Rounding& rounding,
                                  std::uint32_t* doubtful) {
  // Without lobes, a low alpha does not widen the margin.
  if (rounding.margin_at_one < 1 << (kLevelBits - 8)) {
    return (line.count == 1   ? round_straight_as<1, true>
            : line.count == 2 ? round_straight_as<2, true>
            : line.count == 3 ? round_straight_as<3, true>
                              : round_straight_as<0, true>)(line, rounding, doubtful);
  }
  return (line.count == 4   ? round_straight_as<4, false>
          : line.count == 6 ? round_straight_as<6, false>
                            : round_straight_as<0, false>)(line, rounding, doubtful);
}
