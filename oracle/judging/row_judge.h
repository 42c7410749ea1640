// The vector judge for any blend. It assumes nothing of the op's form: the reference's formula runs
// in double, and a sample that is too near a tie or the contract's limit is judged exactly.
#pragma once

#include "oracle/judging/blend_judge.h"

namespace pixoracle {

class RowJudge {
 public:
  static constexpr std::size_t kPiece = 512;  // pixels that are judged together
  // Double is trusted this far, in levels. traits_test.cc holds every op to a thousandth of it.
  static constexpr double kMargin = 0x1p-20;
  // Sets of channels, as bits.
  static constexpr unsigned kColours = 7;
  static constexpr unsigned kAlphaOnly = 8;
  // For each colour, and each place in a row of one piece.
  using Cells = std::array<std::array<HeatMap::Cell, kPiece>, 3>;

  // Failures go to `judge`, which also says what is judged.
  explicit RowJudge(BlendJudge& judge) : judge_(judge) {}

  // `done` has the kernel's result in place of `before`. Every
  // channel is judged, and those in `counted` are added to `tallies`. Returns how many samples
  // fail.
  std::uint64_t judge(const Call& done, const ConstImageView& before, Tallies& tallies,
                      unsigned counted, Cells* cells = nullptr);

  // The pixels as rgba words, and got - exact in units of 2^-32.
  struct Piece {
    std::size_t size = 0;
    int opacity = 255;
    FormatPair formats;
    alignas(64) std::array<std::uint32_t, kPiece> src, dst, got;
    alignas(64) std::array<std::array<std::int64_t, kPiece>, 4> errors;
  };

 private:
  std::uint64_t judge_channel(std::size_t channel, Tally* tally, HeatMap::Cell* cells);

  BlendJudge& judge_;
  Piece piece_;
};

}  // namespace pixoracle
