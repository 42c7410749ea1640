// The short way through a plane of all 65,536 pairs (s, d), for a kernel that gets them all right.
// Where an op claims kWeightsSumToOne, adding one to both colours adds one to the exact value. So
// along a diagonal the expected bytes are a plain ramp, and one comparison judges every channel.
#pragma once

#include <array>
#include <span>

#include "oracle/judging/ramp_runner.h"

namespace pixoracle {

class DiagonalRunner {
 public:
  DiagonalRunner(const Job& job, BlendJudge& judge) : job_(job), judge_(judge) {}

  // Counts the plane of each column's alphas if every byte is the expected one. Otherwise it
  // counts nothing and returns false, having shown the judge the block that differed.
  bool run(std::span<const Column> columns, int opacity);

 private:
  using Row = std::array<std::uint8_t, kColumns * 4>;

  struct Plane {
    BlendPixels given;  // its colours are unused
    bool judged = false;
    std::uint8_t alpha = 0;
    std::array<std::uint8_t, 511> rise{};  // expected - d, at s - d + 255
    std::int64_t denominator = 1;
    std::int64_t lowest = 0;  // residuals of the expected levels
    std::int64_t highest = 0;
    std::int64_t sum = 0;
  };

  // One channel of one column of the output, by row.
  struct Samples {
    const std::uint8_t* first;
    std::size_t stride;

    int operator[](int row) const { return first[static_cast<std::size_t>(row) * stride]; }
  };

  void expect_diagonals(std::size_t first, std::size_t end);
  void measure(Plane& plane) const;
  [[nodiscard]] BlendPixels given_at(std::size_t column, int row, int apart) const;
  void show_block(int apart);
  void show_piece(std::size_t column, std::size_t channel, int apart, int first_row, int end_row);
  [[nodiscard]] Samples samples_of(std::size_t column, std::size_t channel) const;
  void count(const Plane& plane);

  alignas(64) std::array<std::uint8_t, kBlockBytes> src_{};
  alignas(64) std::array<std::uint8_t, kBlockBytes + kSpareBytes> dst_{};
  std::array<Plane, kColumns> planes_{};
  // The first expected row of each diagonal's pieces: two, since one colour wraps before the other.
  std::array<std::array<Row, 2>, kRows> starts_{};
  const Job& job_;
  BlendJudge& judge_;
};

}  // namespace pixoracle
