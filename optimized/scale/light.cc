#include "optimized/scale/light.h"

#include <type_traits>

namespace pixoracle::optimized {
namespace {

template <class Cell>
constexpr double kCellsPerOne = std::is_same_v<Cell, double> ? 1 : 1.0 * (Fixed{1} << kSumBits);

// Finds a level without a power, by the shares of light at which the rounded level goes up.
class LevelSteps {
 public:
  LevelSteps() {
    for (std::size_t level = 1; level < 256; ++level) {
      const double value = (static_cast<double>(level) - 0.5 - kNearEnough) / 255;
      from_[level] = level <= 10 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
    }
    from_.front() = -HUGE_VAL;
    from_.back() = HUGE_VAL;
    std::uint8_t level = 0;
    for (std::size_t part = 0; part < at_part_.size(); ++part) {
      while (from_[level + 1U] * kParts <= static_cast<double>(part)) ++level;
      at_part_[part] = level;
    }
  }

  // Returns whether all shares within the margin have that level.
  bool find(double share, double margin, std::uint8_t& level) const {
    level = at_part_[static_cast<std::size_t>(share * kParts)];
    if (share >= from_[level + 1U]) ++level;
    margin += kLightRoundings * 0x1p-53 * share;
    return share - margin >= from_[level] && share + margin < from_[level + 1U];
  }

 private:
  // A part is narrower than any level, so it holds at most one step.
  static constexpr int kParts = 4096;

  std::array<double, 257> from_{};
  std::array<std::uint8_t, kParts + 1> at_part_{};
};

bool round_within(double value, double margin, std::uint8_t& level) {
  const double raised = std::min(value + 0.5 + kNearEnough + margin, 255.75);
  level = static_cast<std::uint8_t>(raised);
  return raised - level >= 2 * margin;
}

// Returns whether the pixel is certain.
bool finish_pixel(std::uint8_t* out, const std::array<double, 4>& sums, double error,
                  const Finish& finish) {
  static const LevelSteps steps;
  if (finish.straight && sums[3] <= 255 * kNearEnough + 2 * error) {
    std::fill_n(out, 4, 0);
    return sums[3] + error <= 255 * kNearEnough;
  }
  const double cover = std::clamp<double>(sums[3], 0, kFull) / kFull;
  bool certain = round_within(255 * cover, error / 255, out[3]);
  const double per_full = 1 / (finish.straight ? sums[3] : kFull);
  const double margin = 2 * error * per_full;
  const bool goes_over_black = finish.straight && finish.backing != 0 && sums[3] < kFull - error;
  for (std::size_t i = 0; i < 3; ++i) {
    const double share = std::clamp(sums[i] * per_full, 0.0, 1.0);
    // The curve is at most 12.92 steep, and has a step of 7e-6 of a level where it bends.
    certain &=
        goes_over_black
            ? round_within(level_of_light(share) * cover,
                           255 * 14 * margin + (std::abs(share - 0.0031308) <= margin ? 1e-5 : 0),
                           out[i])
            : steps.find(share, 2 * margin, out[i]);
  }
  return certain;
}

}  // namespace

const std::array<double, 256>& lights_in_double() {
  static const std::array<double, 256> table = [] {
    std::array<double, 256> lights{};
    for (int level = 0; double& light : lights) light = light_of<double>(level++);
    return lights;
  }();
  return table;
}

template <class Cell>
void widen_to_light(Cell* products, const std::uint8_t* quads, std::size_t pixels, bool straight) {
  const std::array<double, 256>& lights = lights_in_double();
  for (std::size_t x = 0; x < pixels; ++x, products += 4, quads += 4) {
    const double factor = (straight ? quads[3] : 255) * kCellsPerOne<Cell>;
    for (std::size_t i = 0; i < 3; ++i) products[i] = static_cast<Cell>(lights[quads[i]] * factor);
    products[3] = static_cast<Cell>(255 * quads[3] * kCellsPerOne<Cell>);
  }
}

template <class Cell>
void finish_in_light(const FinishLine<Cell>& line, const Finish& finish,
                     std::vector<std::uint32_t>& doubtful) {
  for (std::size_t x = 0; x < line.pixels; ++x) {
    std::array<double, 4> sums{};
    for (std::size_t i = 0; i < 4; ++i)
      sums[i] = static_cast<double>(line.sums[4 * x + i]) / kCellsPerOne<Cell>;
    if (!finish_pixel(line.out + 4 * x, sums, line.error[x], finish))
      doubtful.push_back(static_cast<std::uint32_t>(x));
  }
}

template void widen_to_light(double*, const std::uint8_t*, std::size_t, bool);
template void widen_to_light(Fixed*, const std::uint8_t*, std::size_t, bool);
template void finish_in_light(const FinishLine<double>&, const Finish&,
                              std::vector<std::uint32_t>&);
template void finish_in_light(const FinishLine<Fixed>&, const Finish&, std::vector<std::uint32_t>&);

}  // namespace pixoracle::optimized
