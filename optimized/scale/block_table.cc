#include "optimized/scale/block_table.h"

namespace pixoracle::optimized {

std::vector<ByteBlock> blocks_that_copy(const Strip& strip, std::span<const std::int32_t> sources) {
  const std::size_t bytes = strip.source_bytes();
  const std::size_t last_from =
      static_cast<std::size_t>(strip.layer().image.width) * bytes - ByteBlock::kBytes;
  std::vector<ByteBlock> blocks;
  blocks.reserve(strip.line_bytes() / ByteBlock::kBytes + 1);
  std::size_t slot = ByteBlock::kBytes;
  for (std::size_t pixel = 0; pixel < strip.pixels(); ++pixel) {
    const std::size_t start = static_cast<std::size_t>(sources[pixel]) * bytes;
    for (std::size_t channel = 0; channel < bytes; ++channel, ++slot) {
      if (slot == ByteBlock::kBytes || start + bytes > blocks.back().from + ByteBlock::kBytes) {
        blocks.push_back({{},
                          static_cast<std::uint32_t>(std::min(start, last_from)),
                          static_cast<std::uint32_t>(pixel * bytes + channel)});
        slot = 0;
      }
      blocks.back().picks[slot] = static_cast<std::uint8_t>(start + channel - blocks.back().from);
    }
  }
  return blocks;
}

}  // namespace pixoracle::optimized
