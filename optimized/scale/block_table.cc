#include "optimized/scale/block_table.h"

namespace pixoracle::optimized {
namespace {

// `range_of(pixel)` gives its first source pixel and how many there are. `fill(block, slot, pixel,
// pick)` enters a result whose first source byte is at `pick` in the block.
template <class RangeOf, class Fill>
std::vector<ByteBlock> blocks_of(const Strip& strip, std::size_t slots, const RangeOf& range_of,
                                 const Fill& fill) {
  const std::size_t bytes = strip.source_bytes();
  const std::size_t last_from =
      static_cast<std::size_t>(strip.layer().image.width) * bytes - ByteBlock::kBytes;
  std::vector<ByteBlock> blocks;
  blocks.reserve(strip.pixels() * bytes / slots + 1);
  std::size_t slot = slots;
  for (std::size_t pixel = 0; pixel < strip.pixels(); ++pixel) {
    const auto [first, count] = range_of(pixel);
    const std::size_t start = first * bytes;
    for (std::size_t channel = 0; channel < bytes; ++channel, ++slot) {
      if (slot == slots || start + count * bytes > blocks.back().from + ByteBlock::kBytes) {
        ByteBlock& block = blocks.emplace_back();
        block.picks.fill(0x80);
        block.from = static_cast<std::uint32_t>(std::min(start, last_from));
        block.to = static_cast<std::uint32_t>(pixel * bytes + channel);
        slot = 0;
      }
      fill(blocks.back(), slot, pixel, start + channel - blocks.back().from);
    }
  }
  return blocks;
}

}  // namespace

std::vector<ByteBlock> blocks_that_copy(const Strip& strip, std::span<const std::int32_t> sources) {
  return blocks_of(
      strip, ByteBlock::kBytes,
      [&](std::size_t pixel) { return std::pair<std::size_t, std::size_t>(sources[pixel], 1); },
      [](ByteBlock& block, std::size_t slot, std::size_t /*pixel*/, std::size_t pick) {
        block.picks[slot] = static_cast<std::uint8_t>(pick);
      });
}

std::vector<ByteBlock> blocks_that_sum(const Strip& strip, const FloatAxis& across,
                                       std::size_t result_bytes) {
  const TapTable<double>& table = across.taps.table;
  const std::size_t bytes = strip.source_bytes();
  const auto range_of = [&](std::size_t pixel) {
    return std::pair<std::size_t, std::size_t>(
        static_cast<std::size_t>(across.taps.source.begin) + table.first[pixel],
        table.count[pixel]);
  };
  return blocks_of(strip, ByteBlock::kBytes / result_bytes, range_of,
                   [&](ByteBlock& block, std::size_t slot, std::size_t pixel, std::size_t pick) {
                     for (std::size_t n = 0; n < table.count[pixel]; ++n) {
                       const std::size_t at = slot * result_bytes + n * result_bytes / 2;
                       const std::uint32_t weight = across.whole_weight(pixel, n);
                       block.picks[at] = static_cast<std::uint8_t>(pick + n * bytes);
                       block.weights[at] = static_cast<std::uint8_t>(weight);
                       if (result_bytes == 4)
                         block.weights[at + 1] = static_cast<std::uint8_t>(weight >> 8);
                     }
                   });
}

}  // namespace pixoracle::optimized
