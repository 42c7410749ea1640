// The fixed-point blends, one pixel at a time.
#include <algorithm>
#include <array>
#include <cstring>
#include <stdexcept>

#include "optimized/line_kernels.h"

namespace pixoracle::optimized::scalar {
namespace {

using Quad = std::array<std::uint8_t, kQuadBytes>;

constexpr std::uint32_t kUnit = 255 * 255;  // an alpha of 255 at an opacity of 255

// An odd divisor has no ties. Compilers turn the division into a multiplication and a shift.
template <std::uint32_t kOddDivisor>
std::uint8_t rounded(std::uint32_t sum) {
  return static_cast<std::uint8_t>(std::min((sum + kOddDivisor / 2) / kOddDivisor, 255U));
}

template <class Colour>
Quad each_colour(const Quad& src, const Quad& dst, std::uint8_t alpha, const Colour& colour) {
  return {colour(src[0], dst[0]), colour(src[1], dst[1]), colour(src[2], dst[2]), alpha};
}

Quad modulate(const Quad& src, const Quad& dst, std::uint32_t /*opacity*/) {
  const auto product = [](std::uint32_t s, std::uint32_t d) { return rounded<255>(s * d); };
  return each_colour(src, dst, product(src[3], dst[3]), product);
}

Quad premultiply(const Quad& src, const Quad& dst, std::uint32_t /*opacity*/) {
  return each_colour(src, dst, src[3],
                     [&](std::uint32_t s, std::uint32_t) { return rounded<255>(s * src[3]); });
}

// 255/alpha with 24 fraction bits, rounded up: times a byte it is less than 2^-16 too high, which
// keeps ties up and is far from the 1/510 that parts any other value from a half.
constexpr std::array<std::uint32_t, 256> kInverseAlpha = [] {
  std::array<std::uint32_t, 256> inverse{};
  for (std::uint32_t alpha = 1; alpha < 256; ++alpha) {
    inverse[alpha] = ((255U << 24) + alpha - 1) / alpha;
  }
  return inverse;
}();

Quad unpremultiply(const Quad& src, const Quad& dst, std::uint32_t /*opacity*/) {
  return each_colour(src, dst, src[3], [&](std::uint64_t s, std::uint32_t) {
    const std::uint64_t level = (s * kInverseAlpha[src[3]] + (1U << 23)) >> 24;
    return static_cast<std::uint8_t>(std::min<std::uint64_t>(level, 255));
  });
}

Quad lerp(const Quad& src, const Quad& dst, std::uint32_t opacity) {
  const auto mix = [&](std::uint32_t s, std::uint32_t d) {
    return rounded<255>(s * opacity + d * (255 - opacity));
  };
  return each_colour(src, dst, mix(src[3], dst[3]), mix);
}

std::uint8_t over_alpha(std::uint32_t cover, std::uint32_t dst_alpha) {
  return rounded<kUnit>(255 * cover + (kUnit - cover) * dst_alpha);
}

template <BlendOp kOp>
Quad over(const Quad& src, const Quad& dst, std::uint32_t opacity) {
  const std::uint32_t cover = src[3] * opacity;
  const std::uint32_t src_weight = kOp == BlendOp::over_premul ? 255 * opacity : cover;
  const std::uint8_t alpha = kOp == BlendOp::over_opaque ? dst[3] : over_alpha(cover, dst[3]);
  return each_colour(src, dst, alpha, [&](std::uint32_t s, std::uint32_t d) {
    return rounded<kUnit>(s * src_weight + d * (kUnit - cover));
  });
}

// One division a pixel gives the source's share with 40 fraction bits, so a colour is off by less
// than 2^8 units. The total weight is below 2^24, so a value that is no tie is over 2^15 units
// from a half. Adding 2^8 units lifts the ties and nothing else.
Quad over_straight(const Quad& src, const Quad& dst, std::uint32_t opacity) {
  constexpr std::uint64_t kOne = std::uint64_t{1} << 40;
  const std::uint32_t cover = src[3] * opacity;
  const std::uint32_t src_weight = 255 * cover;
  const std::uint32_t total = src_weight + (kUnit - cover) * dst[3];
  const std::uint64_t share = src_weight * kOne / std::max(total, 1U);
  return each_colour(src, dst, rounded<kUnit>(total), [&](std::uint64_t s, std::uint64_t d) {
    return static_cast<std::uint8_t>((d * kOne + (s - d) * share + kOne / 2 + 256) >> 40);
  });
}

template <Quad (*kBlend)(const Quad&, const Quad&, std::uint32_t)>
void line(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels, std::uint32_t opacity) {
  for (std::size_t x = 0; x < pixels; ++x, dst += kQuadBytes, src += kQuadBytes) {
    const Quad result =
        kBlend({src[0], src[1], src[2], src[3]}, {dst[0], dst[1], dst[2], dst[3]}, opacity);
    std::memcpy(dst, result.data(), kQuadBytes);
  }
}

}  // namespace

void blend_line(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels, Blend how) {
  const std::uint32_t k = how.opacity;
  switch (how.op) {
    case BlendOp::modulate: return line<modulate>(dst, src, pixels, k);
    case BlendOp::premultiply: return line<premultiply>(dst, src, pixels, k);
    case BlendOp::unpremultiply: return line<unpremultiply>(dst, src, pixels, k);
    case BlendOp::lerp: return line<lerp>(dst, src, pixels, k);
    case BlendOp::over_opaque: return line<over<BlendOp::over_opaque>>(dst, src, pixels, k);
    case BlendOp::over_mixed: return line<over<BlendOp::over_mixed>>(dst, src, pixels, k);
    case BlendOp::over_premul: return line<over<BlendOp::over_premul>>(dst, src, pixels, k);
    case BlendOp::over_straight: return line<over_straight>(dst, src, pixels, k);
    default: throw std::invalid_argument("that op has no line kernel");
  }
}

}  // namespace pixoracle::optimized::scalar
