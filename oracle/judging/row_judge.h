// The vector judge for any blend. It assumes nothing of the op's form: the reference's formula runs
// in double, and a sample that is too near a tie or the contract's limit is judged exactly.
#pragma once

#include "oracle/judging/map_cells.h"

namespace pixoracle {

class RowJudge {
 public:
  // Sets of channels, as bits.
  static constexpr unsigned kColours = 7;
  static constexpr unsigned kAlphaOnly = 8;

  // Failures go to `judge`, which also says what is judged.
  explicit RowJudge(BlendJudge& judge) : judge_(judge) {}

  // `done` has the kernel's result in place of `before`. Every channel is judged, and those in
  // `counted` are added to `tallies` and to any map. Returns how many samples fail.
  std::uint64_t judge(const Call& done, const ConstImageView& before, Tallies& tallies,
                      unsigned counted, MapCells* map = nullptr);

 private:
  template <class Item>
  using Row = reference::BlendPiece::Row<Item>;

  std::uint64_t judge_closely(std::size_t channel, Tally* tally, MapCells::Sums* sums);
  std::uint64_t judge_exactly(std::size_t x, std::size_t channel, bool is_counted, Tally* tally,
                              MapCells::Sums* sums);

  BlendJudge& judge_;
  reference::BlendPiece piece_;
  alignas(64) Row<std::uint32_t> got_;
  alignas(64) Row<double> alphas_{}, values_;
  alignas(64) Row<std::int64_t> errors_;  // got - exact, in units of 2^-32
};

}  // namespace pixoracle
