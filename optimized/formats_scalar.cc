
#include "optimized/line_kernels.h"

namespace pixoracle::optimized::scalar {

void to_quads(std::uint8_t* quads, const std::uint8_t* line, std::size_t pixels,
              const FormatLayout& layout) {
  const auto [red, green, blue, alpha] = layout.offset;
  const int bytes = layout.bytes;
  for (std::size_t x = 0; x < pixels; ++x, quads += kQuadBytes, line += bytes) {
    quads[0] = line[red];
    quads[1] = line[green];
    quads[2] = line[blue];
    quads[3] = alpha < 0 ? 255 : line[alpha];
  }
}

void from_quads(std::uint8_t* line, const std::uint8_t* quads, std::size_t pixels,
                const FormatLayout& layout) {
  const auto [red, green, blue, alpha] = layout.offset;
  const int bytes = layout.bytes;
  for (std::size_t x = 0; x < pixels; ++x, quads += kQuadBytes, line += bytes) {
    if (alpha >= 0) line[alpha] = quads[3];
    line[blue] = quads[2];
    line[green] = quads[1];
    line[red] = quads[0];
  }
}

}  // namespace pixoracle::optimized::scalar
