#include "oracle/judging/map_cells.h"

#include "reference/scale/vectorized.h"

namespace pixoracle {
namespace {

// Where an input lies in a piece.
struct InputPlace {
  const std::uint32_t* words;
  std::size_t shift;
  std::uint32_t kept = 255;
  std::uint32_t constant = 0;

  InputPlace(const reference::BlendPiece& piece, Input input, std::size_t channel)
      : words((input == kM                   ? piece.mask
               : input == kS || input == kSa ? piece.src
                                             : piece.dst)
                  .data()),
        shift(8 * (input == kSa || input == kDa ? kAlpha : channel)) {
    if (input == kK) kept = 0, constant = piece.how.opacity;
  }
  [[nodiscard]] std::uint32_t at(std::size_t x) const {
    return (words[x] >> shift & kept) | constant;
  }
};

// Returns whether they are not the `earlier` ones.
PIXORACLE_WIDELY_VECTORIZED bool find_cells(const InputPlace across, const InputPlace down,
                                            std::size_t size, const std::uint32_t* earlier,
                                            std::uint32_t* __restrict cells) {
  std::uint32_t changed = 0;
  for (std::size_t x = 0; x < size; ++x) {
    cells[x] = down.at(x) * HeatMap::kSide + across.at(x);
    changed |= cells[x] ^ earlier[x];
  }
  return changed != 0;
}

}  // namespace

MapCells::Sums& MapCells::at(const reference::BlendPiece& piece, int first, std::size_t channel) {
  const std::size_t index =
      static_cast<std::size_t>(first) / reference::BlendPiece::kMostPixels * 3 + channel % 3;
  if (index >= all_.size()) all_.resize(index + 1);
  Sums& sums = all_[index];
  const auto [across, down] = judge_.axes();
  alignas(64) Row<std::uint32_t> cells;
  if (find_cells({piece, across, channel}, {piece, down, channel}, piece.size, sums.cells.data(),
                 cells.data()) ||
      sums.size != piece.size) {
    flush(sums);
    sums.size = piece.size;
    std::copy_n(cells.begin(), piece.size, sums.cells.begin());
  }
  return sums;
}

void MapCells::flush() {
  for (Sums& sums : all_) flush(sums);
}

void MapCells::flush(Sums& sums) {
  const std::span<HeatMap::Cell> map = judge_.heat_map.cells();
  for (std::size_t x = 0; x < sums.size; ++x)
    map[sums.cells[x]].merge(
        {sums.samples[x], sums.misrounded[x], sums.lowest[x], sums.highest[x]});
  sums.samples = sums.misrounded = {};
  sums.lowest = sums.highest = {};
  sums.size = 0;
}

}  // namespace pixoracle
