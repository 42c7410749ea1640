// The fast path for an op that claims kLinear: runs a kernel on blocks of columns, and judges them
// with the vector scan.
#pragma once

#include <array>
#include <span>

#include "oracle/judging/blend_judge.h"
#include "oracle/judging/ramp_scan.h"

namespace pixoracle {

// The inputs that stay the same while the destination colour takes all 256 values.
struct Column {
  Pixel src{};
  std::uint8_t dst_alpha = 255;
  bool falling = false;  // so that neighbours differ in the destination colour too
};

// After a block, so that a kernel which stores past its row spoils none of our own state.
inline constexpr std::size_t kSpareBytes = 256;

// Gives the kernel a block as one long row, and returns that. Only its first `columns` are new.
ConstImageView run_block(const Job& job, std::uint8_t* dst, const std::uint8_t* src, int opacity,
                         std::size_t columns, Differences& differences);

class RampRunner {
 public:
  RampRunner(const Job& job, BlendJudge& judge) : job_(job), judge_(judge) {}

  // Up to kColumns columns, `steps` times; the source colours move on by one each time.
  void run(std::span<const Column> columns, int opacity, int steps);

 private:
  using Row = std::array<std::uint8_t, kColumns * 4>;

  void start_block(int opacity);
  void set_ignored_ranges();
  [[nodiscard]] BlendPixels given_at(std::size_t column, std::size_t row, int step) const;
  [[nodiscard]] Pixel got_at(std::size_t column, std::size_t row) const;
  [[nodiscard]] const std::uint8_t* output_as_quads();
  void clear_unjudged_colours();
  void look_at_columns(int step);
  void look_at_colours(std::size_t column, std::size_t channel, int step);
  void judge_alpha(std::size_t column, int step);
  void count_column(std::size_t column, std::size_t channel);

  alignas(64) std::array<std::uint8_t, kBlockBytes> src_{};
  alignas(64) std::array<std::uint8_t, kBlockBytes + kSpareBytes> dst_{};
  alignas(64) std::array<std::uint8_t, kBlockBytes> quads_{};
  RampBlock block_;
  const Job& job_;
  BlendJudge& judge_;
  std::array<Column, kColumns> columns_{};
  std::size_t column_count_ = 0;
  int opacity_ = 255;
};

}  // namespace pixoracle
