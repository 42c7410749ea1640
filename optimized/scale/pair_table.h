// The weights across, laid out for the kernels that take two taps at a time.
#pragma once

#include "optimized/scale/filter_plan.h"
#include "optimized/scale/pick_table.h"

namespace pixoracle::optimized {

// What the lines that a table reads hold. No load goes outside them.
struct LineShape {
  // The rows of the source as they are.
  static LineShape of_source(const Strip& strip, const FloatAxis& across);

  std::size_t channels;      // that lie side by side
  std::size_t number_bytes;  // 1, or 2 for the lines of split_straight
  std::size_t first_pixel;   // the place in them of the axis's first source pixel
  std::size_t pixels;
};

class PairTable {
 public:
  // No more, so that a sum of fine parts cannot overflow.
  static constexpr std::size_t kMostTaps = 32;

  // Both give nothing if the taps are too many or too far apart, or the lines too short. `lanes`
  // are those of a vector of floats.
  static std::optional<PairTable> for_floats(const FloatAxis& axis, const LineShape& line,
                                             std::size_t lanes);
  // For at most two taps, whose weights are whole numbers of 7 bits.
  static std::optional<PairTable> for_words(const FloatAxis& axis, const LineShape& line,
                                            std::size_t lanes);

  [[nodiscard]] const PairTaps& taps() const { return taps_; }
  // What the kernel that rounds takes for a weight down. It makes levels of the sums across: whole
  // ones under straight alpha, and otherwise units of them.
  [[nodiscard]] float weight_down(float weight) const {
    return static_cast<float>(weight * unit_ * (taps_.has_words ? 1 : 1 << kLevelBits));
  }

 private:
  PairTable(PickTable picks, const FloatAxis& axis, const LineShape& line);
  void fill_weights(const FloatAxis& axis, const LineShape& line, std::size_t lanes);

  PickTable picks_;
  PairTaps taps_;
  double unit_;  // the weight that a sum across counts in
  LineBuffer<std::int16_t, 1> weights_{0};
};

}  // namespace pixoracle::optimized
