// What each target supplies: simple loops over one line. Drivers do everything else.
#pragma once

#include <cstddef>
#include <cstdint>
#include <variant>

#include <pixoracle/blend.h>

#include "optimized/scale/byte_kernels.h"
#include "optimized/scale/kernels.h"
#include "optimized/scale/pair_kernels.h"

namespace pixoracle::optimized {

// Line kernels know one layout: "quads" of three colours and then alpha. Other formats are
// converted in short pieces, so the arithmetic that a sweep proves is the same for all of them.
inline constexpr std::size_t kQuadBytes = 4;

// One line of a fast path.
struct Line {
  // What the destination's pixels are. Under `words565` the source has quads, whose first byte goes
  // to the lowest field. Otherwise it is like the destination, as under `both565`.
  enum class Layout : std::uint8_t { quads, words565, both565, alphas, greys };

  std::uint8_t* dst;
  const std::uint8_t* src;
  const std::uint8_t* mask;  // a byte for each pixel
  std::size_t pixels;
};
using LineFunction = void (*)(const Line& line);

struct LineKernels {
  // Reads `pixels` of a format as rgba.
  void (*to_quads)(std::uint8_t* quads, const std::uint8_t* line, std::size_t pixels,
                   const FormatLayout& layout);
  // The reverse, leaving any x byte as it was.
  void (*from_quads)(std::uint8_t* line, const std::uint8_t* quads, std::size_t pixels,
                     const FormatLayout& layout);
  // For the ops of version 1.
  void (*blend)(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels, Blend how);
  // Gathers quads by their indices. If those never fall, `ordered` says how many quads there are,
  // and otherwise it is 0. What lies `ahead` of them, in bytes, is read next.
  void (*pick)(std::uint8_t* out, const std::uint8_t* quads, const std::int32_t* indices,
               std::size_t pixels, std::size_t ordered, std::ptrdiff_t ahead);
  std::variant<FilterKernels<double>, FilterKernels<Fixed>> filter;
  FloatKernels floats{};  // all null on the scalar target
  ByteKernels bytes{};    // likewise
  PairKernels pairs{};    // likewise
  // At full opacity. It gives null where the op has no fast path, and is null on the scalar target.
  LineFunction (*fast_line)(BlendOp op, Line::Layout layout, bool has_mask,
                            bool is_solid) = nullptr;
};

// The fixed-point kernels that need no SIMD.
namespace scalar {
void to_quads(std::uint8_t* quads, const std::uint8_t* line, std::size_t pixels,
              const FormatLayout& layout);
void from_quads(std::uint8_t* line, const std::uint8_t* quads, std::size_t pixels,
                const FormatLayout& layout);
void blend_line(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels, Blend how);
}  // namespace scalar

}  // namespace pixoracle::optimized
