// The fixed-point line kernels. Only the last division, and its margin, are in double.
#include <cstring>

#include "optimized/scale/axis.h"
#include "optimized/scale/kernels.h"

namespace pixoracle::optimized::scalar {
namespace {

Fixed times(Fixed value, Fixed weight) {
  return static_cast<Fixed>(Wide{value} * weight >> kWeightBits);
}

// Returns whether the pixel is certain. finish-inl.h does the same in vectors.
bool finish_pixel(std::uint8_t* out, const std::uint8_t* dst, std::array<double, 4> sums,
                  double error, double grain, const Finish& finish) {
  const bool decides = finish.coarseness * error * grain < 1;
  const double lift = finish.irrational ? kNearEnough : 0;
  const double clear_below = decides ? 255 * lift + error : 255 * lift - error;
  const bool clear = finish.straight && sums[3] <= clear_below;
  bool certain = !finish.straight || !finish.irrational || clear || sums[3] > 255 * lift + error;
  if (clear) sums[3] = 0;

  const Quotients<double> exact = quotients_of<double>(sums, kFull, dst, finish);
  const auto level_of = [&](double value, double margin) {
    const double raised = std::min(value + (0.5 + lift) + margin, 255.75);
    const auto level = static_cast<std::uint8_t>(raised);
    certain = certain && (decides || raised - level >= 2 * margin);
    return level;
  };
  const double plain_margin = error * (finish.straight ? 3.0 : finish.over ? 2.0 : 1.0) / 255;
  out[3] = level_of(exact.top[3] / exact.alpha_bottom, plain_margin);
  if (exact.colour_bottom == 0) {
    for (std::size_t i = 0; i < 3; ++i) out[i] = finish.clears ? 0 : dst[i];
    return certain && (clear || finish.shown == 0);
  }
  const double inverse = 1 / exact.colour_bottom;
  const double margin = finish.straight ? finish.spread * error * inverse : plain_margin;
  for (std::size_t i = 0; i < 3; ++i) out[i] = level_of(exact.top[i] * inverse, margin);
  return certain;
}

}  // namespace

void widen(std::uint16_t* products, const std::uint8_t* quads, std::size_t pixels, bool straight) {
  for (std::size_t x = 0; x < pixels; ++x, products += 4, quads += 4) {
    const int factor = straight ? quads[3] : 255;
    for (std::size_t i = 0; i < 3; ++i) products[i] = static_cast<std::uint16_t>(quads[i] * factor);
    products[3] = static_cast<std::uint16_t>(quads[3] * 255);
  }
}

void add_products(Fixed* sums, const std::uint16_t* products, std::size_t pixels, Fixed weight,
                  bool start) {
  for (std::size_t i = 0; i < 4 * pixels; ++i) {
    sums[i] = (start ? 0 : sums[i]) + times(Fixed{products[i]} << kSumBits, weight);
  }
}

void add_cells(Fixed* sums, const Fixed* cells, std::size_t pixels, Fixed weight, bool start) {
  for (std::size_t i = 0; i < 4 * pixels; ++i)
    sums[i] = (start ? 0 : sums[i]) + times(cells[i], weight);
}

void filter_across(Fixed* sums, const Fixed* cells, const TapTable<Fixed>& taps) {
  const Fixed* weight = taps.weights.data();
  for (std::size_t x = 0; x < taps.first.size(); ++x) {
    std::array<Fixed, 4> sum{};
    const Fixed* cell = cells + std::size_t{4} * taps.first[x];
    for (const Fixed* end = weight + taps.count[x]; weight < end; ++weight, cell += 4) {
      for (std::size_t i = 0; i < 4; ++i) sum[i] += times(cell[i], *weight);
    }
    std::copy(sum.begin(), sum.end(), sums + 4 * x);
  }
}

void finish_line(const FinishLine<Fixed>& line, const Finish& finish,
                 std::vector<std::uint32_t>& doubtful) {
  constexpr double kStep = 1.0 / (Fixed{1} << kSumBits);
  for (std::size_t x = 0; x < line.pixels; ++x) {
    std::array<double, 4> sums{};
    for (std::size_t i = 0; i < 4; ++i) sums[i] = static_cast<double>(line.sums[4 * x + i]) * kStep;
    if (!finish_pixel(line.out + 4 * x, line.dst + 4 * x, sums, line.error[x], line.grain[x],
                      finish)) {
      doubtful.push_back(static_cast<std::uint32_t>(x));
    }
  }
}

void pick(std::uint8_t* out, const std::uint8_t* quads, const std::int32_t* indices,
          std::size_t pixels, std::size_t /*ordered*/, std::ptrdiff_t /*ahead*/) {
  for (std::size_t x = 0; x < pixels; ++x)
    std::memcpy(out + 4 * x, quads + std::ptrdiff_t{4} * indices[x], 4);
}

}  // namespace pixoracle::optimized::scalar
