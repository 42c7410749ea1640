// Gathers a sweep's errors for the heat map. From one row to the next, most places stay in the same
// cell of the map. So errors are summed by their place, in vectors, and moved only when a cell
// changes.
#pragma once

#include <vector>

#include "oracle/judging/blend_judge.h"
#include "reference/blend_piece.h"

namespace pixoracle {

class MapCells {
 public:
  template <class Item>
  using Row = reference::BlendPiece::Row<Item>;

  // For one channel of one piece of a row.
  struct Sums {
    std::size_t size = 0;
    alignas(64) Row<std::uint32_t> cells{}, samples{}, misrounded{};
    alignas(64) Row<float> lowest{}, highest{};
  };

  explicit MapCells(BlendJudge& judge) : judge_(judge) {}

  // For the piece that starts at that place.
  Sums& at(const reference::BlendPiece& piece, int first, std::size_t channel);
  // Adds what is left to the judge's map.
  void flush();

 private:
  void flush(Sums& sums);

  BlendJudge& judge_;
  std::vector<Sums> all_;
};

}  // namespace pixoracle
