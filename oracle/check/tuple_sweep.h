// The sweep of any blend: every tuple of the colours, or of alpha, or a seeded sample of them.
//
// The tuples are the product of three lists: sources, destinations and masks. A row holds a piece
// of the longest, and each round moves the other two along under it. A solid source is one colour
// for a round.
#pragma once

#include "oracle/judging/blend_judge.h"

namespace pixoracle {

// The most tuples that the job's sweep takes whole.
std::uint64_t sweep_bound(const Job& job, const Settings& settings);

class TupleSweep {
 public:
  // For the colours if `channel` is one of them. It refers to the job.
  TupleSweep(const Job& job, const Settings& settings, std::size_t channel);

  [[nodiscard]] std::size_t units() const { return units_; }
  // `key` tells its outputs from all others in the digest.
  void run(std::size_t unit, std::uint64_t key, BlendJudge& judge) const;

 private:
  // A list as a row, which goes on round and round for the length of any piece.
  struct Strip {
    Image pixels;
    std::size_t count;
  };

  // Some of the tuples, which bring new inputs to the channels in `counted`.
  struct Block {
    std::array<Strip, 3> strips;  // sources, destinations and masks
    unsigned counted;
    std::size_t leader = 0;
    std::size_t pieces = 0;
    std::size_t rounds = 0;
    std::size_t chunk = 0;  // the rounds of one unit

    [[nodiscard]] std::size_t units() const { return pieces * ((rounds + chunk - 1) / chunk); }
  };
  class Rows;

  [[nodiscard]] std::vector<Strip> strips_of(std::vector<Pixel> list, unsigned inputs,
                                             Format format) const;
  void add_block(Block block, std::size_t unit_pixels);

  const Job& job_;
  std::uint64_t seed_;
  unsigned used_;
  std::vector<Block> blocks_;
  std::size_t units_ = 0;
  bool is_sampled_;
};

}  // namespace pixoracle
