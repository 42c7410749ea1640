// Linear light in the estimate in float.

// Looking up single bytes is faster than a gather on most CPUs.
inline void decode_row(Planes lights, const SourceRows& row) {
  static const std::array<float, 256> table = [] {
    std::array<float, 256> floats{};
    std::transform(lights_in_double().begin(), lights_in_double().end(), floats.begin(),
                   [](double light) { return static_cast<float>(light); });
    return floats;
  }();
  const auto [red, green, blue, alpha] = row.layout->offset;
  const auto bytes = static_cast<std::size_t>(row.layout->bytes);
  const std::size_t pixels = row.pixels;
  const std::size_t pitch = lights.pitch;
  const std::uint8_t* pixel = row.first;
  float* HWY_RESTRICT out = lights.first;
  for (std::size_t x = 0; x < pixels; ++x, pixel += bytes) {
    out[x] = table[pixel[red]];
    out[x + pitch] = table[pixel[green]];
    out[x + 2 * pitch] = table[pixel[blue]];
  }
  std::size_t x = 0;
  const auto store = [&](VF cover) HWY_ATTR {
    hn::StoreU(cover, df, out + x + 3 * pitch);
    const VF share = hn::Mul(cover, splat_float(1.0F / 255));
    for (std::size_t at = x; row.straight && at < 3 * pitch; at += pitch)
      hn::StoreU(hn::Mul(hn::LoadU(df, out + at), share), df, out + at);
  };
  for (; bytes == 4 && alpha >= 0 && x + hn::Lanes(df) <= pixels; x += hn::Lanes(df))
    store(hn::ConvertTo(
        df, channel_of(hn::LoadU(d8, row.first + 4 * x), static_cast<std::uint32_t>(alpha))));
  for (; alpha < 0 && x < pixels; x += hn::Lanes(df))
    hn::StoreU(splat_float(255), df, out + x + 3 * pitch);
  for (std::size_t at = x; at < pixels; ++at) out[at + 3 * pitch] = (row.first + at * bytes)[alpha];
  for (; x < pixels; x += hn::Lanes(df)) store(hn::LoadU(df, out + x + 3 * pitch));
}

// The level of a light from 0 to 255. `margin` goes from a bound on the light's error to one on the
// level's: the curve gets flatter as it rises.
HWY_INLINE VF encoded(VF light, VF& margin) {
  const VF root = hn::Sqrt(light);
  const auto polynomial = [&](const auto& terms) HWY_ATTR {
    VF sum = splat_float(terms.back());
    for (std::size_t n = terms.size() - 1; n-- > 0;)
      sum = hn::MulAdd(sum, root, splat_float(terms[n]));
    return sum;
  };
  const VF curve = hn::Sub(hn::Div(polynomial(kCurveTop), polynomial(kCurveBottom)),
                           splat_float(kLevelBelowCurve));
  // From a light of 12 on, the slope is below 2.62.
  const VF slope = hn::IfThenElse(hn::Gt(hn::Sub(light, margin), splat_float(12)),
                                  splat_float(2.62F), splat_float(12.93F));
  margin = hn::MulAdd(margin, slope, splat_float(kCurveError));
  return hn::IfThenElse(hn::Gt(light, splat_float(255 * 0.0031308F)), curve,
                        hn::Mul(light, splat_float(12.92F)));
}
