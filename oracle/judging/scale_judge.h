// Judges the rows of a scaled image.
#pragma once

#include <array>
#include <tuple>

#include "oracle/results/failures.h"
#include "oracle/results/result.h"
#include "reference/scale/rows.h"

namespace pixoracle {

struct Spot {
  int y = 0;
  int x = 0;
  std::size_t channel = 0;
  Sample sample;
  reference::TieChoice choice = reference::kUsualChoice;  // that it was held to

  [[nodiscard]] auto order() const { return std::tuple(y, x, channel); }
};

class ScaleJudge {
 public:
  // `dst` is the destination before the scale. The plan and the pixels outlive the judge.
  ScaleJudge(const reference::ScalePlan& plan, const ConstImageView& dst,
             const ConstImageView& actual, const Contract& contract, bool rationals_only = false);

  // `expected`, if not null, gets the row as rgba; where a sample is not judged, the actual one.
  void judge_row(int y, Tallies& tallies, std::uint8_t* expected = nullptr);

  // Of what was judged in row `y`, which is the latest. `key` stands for the image.
  std::uint64_t row_digest(int y, std::uint64_t key);

  // Throws std::logic_error unless the rationals agree with the spot.
  Counterexample confirmed(const Spot& spot, Example kind);

  // Of the latest row, four for each pixel.
  [[nodiscard]] const double* values() const { return rows_.values(); }

  Failures<Spot> failures;
  std::vector<Spot>* every_failure = nullptr;  // is added to, if set
  std::uint64_t failed_pixels = 0;

 private:
  [[nodiscard]] bool is_judged(std::size_t channel, const std::uint8_t* levels) const;
  [[nodiscard]] bool passes(int x, std::size_t channel, const Sample& sample,
                            reference::TieChoice choice = reference::kUsualChoice);

  // For a visible, written pixel with one right value, whose errors have been summed.
  void count_pixel(int x, int y, const std::uint8_t* got, Tallies& tallies);
  void judge_pixel(int x, int y, const std::uint8_t* got, Tallies& tallies);
  void keep(const Spot& spot);

  reference::ScaledRows rows_;
  ConstImageView actual_;
  Contract contract_;
  std::array<bool, 4> stored_;  // the channels of the destination's format
  bool hides_colours_;
  std::vector<std::uint8_t> got_;
  std::vector<std::uint8_t> cleared_;  // a row with zeros for its hidden colours
  std::vector<std::size_t> others_;    // the pixels of the row that need a closer look
};

}  // namespace pixoracle
