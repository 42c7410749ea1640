// Few samples lie near a tie by themselves. So each is moved onto one, through the figures that the
// kernel adds to it, and the kernel's level then shows whether its error is within the margin.
#include "optimized/scale/rounding_margins.h"

#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "optimized/scale/row_ring.h"
#include "optimized/targets.h"

namespace pixoracle::optimized {
namespace {

constexpr double kUnitsPerLevel = 1 << kLevelBits;
constexpr int kSourceWidth = 211;
constexpr int kSourceHeight = 37;

// One scale of an rgba image, as far as the rows that have been filtered across.
class FilteredImage {
 public:
  FilteredImage(const LineKernels& kernels, const Scale& how, int width, int height,
                std::mt19937& random)
      : kernels_(kernels),
        is_straight_(how.alpha == AlphaMode::straight),
        across_(Axis(how, false, kSourceWidth, width, kSourceWidth), {0, width}),
        down_(Axis(how, true, kSourceHeight, height, kSourceHeight), {0, height}),
        table_(PairTable::for_floats(across_,
                                     is_straight_ ? LineShape{1, 2, 0, kSourceWidth}
                                                  : LineShape{4, 1, 0, kSourceWidth},
                                     kernels.floats.lanes())
                   .value()),
        rounding_(rounding_after_pairs(table_.taps(), across_, down_).value()),
        pitch_(pitch_for<float>(table_.taps().results + 4 * kSparePixels)),
        rows_(kSourceHeight * pitch_) {
    // Mostly the extremes, which make the largest sums, and some low alphas.
    for (std::uint8_t& level : source_)
      level = random() % 3 == 0 ? random() % 16 : 255 - random() % 16;
    for (std::size_t y = 0; y < kSourceHeight; ++y) filter_across(y);
  }

  void expect_within_margins() {
    for (std::size_t y = 0; y < down_.taps.starts.size(); ++y) {
      for (std::size_t x = 0; x < across_.taps.starts.size(); ++x) {
        const std::size_t channel = (x + y) % 4;
        const bool is_quotient = is_straight_ && channel < 3;
        const double alpha = exact_sum(x, y, 3, false);
        const double value =
            is_quotient ? exact_sum(x, y, channel, true) / alpha : exact_sum(x, y, channel, false);
        if (value < 1 || value > 254 || (is_quotient && alpha < 0.1)) continue;
        const double level = std::round(value + 0.5);
        const double to_tie = (level - 0.5 - value) * kUnitsPerLevel;
        ASSERT_EQ(level_at(x, y, channel, to_tie, true), level) << "too low at " << x << "," << y;
        ASSERT_EQ(level_at(x, y, channel, to_tie, false), level - 1)
            << "too high at " << x << "," << y;
      }
    }
  }

 private:
  void filter_across(std::size_t y) {
    const std::uint8_t* row = &source_[4 * y * kSourceWidth];
    LineBatch<float> lines{{row, row, row, row}, rows_.data() + 4 * pitch_ * y, pitch_, 0};
    std::array<std::int16_t, 2048> split{};
    if (is_straight_) {
      kernels_.pairs.split_straight(split.data(), 512,
                                    {row, kSourceWidth, &layout_of(Format::rgba)});
      for (std::size_t n = 0; n < 4; ++n)
        lines.in[n] = reinterpret_cast<std::uint8_t*>(&split[512 * n]);
    }
    kernels_.pairs.sum_pairs(lines, table_.taps());
  }

  // The weights in double are off by far less than a unit.
  [[nodiscard]] double exact_sum(std::size_t x, std::size_t y, std::size_t channel,
                                 bool by_alpha) const {
    const TapTable<double>& across = across_.taps.table;
    const TapTable<double>& down = down_.taps.table;
    double sum = 0;
    for (std::size_t m = 0; m < down.count[y]; ++m) {
      for (std::size_t n = 0; n < across.count[x]; ++n) {
        const std::size_t row = down_.taps.source.begin + down.first[y] + m;
        const std::uint8_t* pixel = &source_[4 * (kSourceWidth * row + across.first[x] + n)];
        sum += down.weights[down_.taps.starts[y] + m] * across.weights[across_.taps.starts[x] + n] *
               pixel[channel] * (by_alpha ? pixel[3] : 1);
      }
    }
    return sum;
  }

  // Of the sample when it is moved onto a tie, with its margin added; or to just below that tie,
  // with its margin taken off.
  int level_at(std::size_t x, std::size_t y, std::size_t channel, double to_tie, bool is_raised) {
    Rounding moved = rounding_;
    const double unraised = -127.5 * kUnitsPerLevel;
    const double margin = rounding_.start - unraised;
    moved.start = static_cast<float>(is_raised ? unraised + std::ceil(to_tie - 1e-4) + margin
                                               : unraised + std::ceil(to_tie - 1e-4) - 1 - margin);
    moved.margin =
        static_cast<float>(is_raised ? to_tie + rounding_.margin : to_tie - rounding_.margin);
    moved.margin_at_one = is_raised ? rounding_.margin_at_one : -rounding_.margin_at_one;
    std::vector<const float*> rows;
    std::vector<float> weights;
    for (std::size_t m = 0; m < down_.taps.table.count[y]; ++m) {
      const std::size_t row = down_.taps.source.begin + down_.taps.table.first[y] + m;
      rows.push_back(rows_.data() + 4 * pitch_ * row + (is_straight_ ? x : 4 * x));
      weights.push_back(table_.weight_down(down_.weights[down_.taps.starts[y] + m]));
    }
    std::array<std::uint8_t, 4> out{};
    std::array<std::uint32_t, room_for_doubts(4)> doubtful{};
    (is_straight_ ? kernels_.pairs.round_straight : kernels_.pairs.round_bytes)(
        {out.data(), out.size(), rows.data(), weights.data(), rows.size(), pitch_, 0}, moved,
        doubtful.data());
    return out[channel];
  }

  const LineKernels& kernels_;
  bool is_straight_;
  FloatAxis across_;
  FloatAxis down_;
  PairTable table_;
  Rounding rounding_;
  std::size_t pitch_;
  LineBuffer<float> rows_;
  std::vector<std::uint8_t> source_ =
      std::vector<std::uint8_t>(std::size_t{4} * kSourceWidth * kSourceHeight);
};

TEST(RoundingMargins, HoldTheErrorOfEverySample) {
  std::mt19937 random(9);
  for (const Target& target : supported_targets()) {
    if (target.kernels->pairs.sum_pairs == nullptr) continue;
    for (const Filter filter :
         {Filter::bilinear, Filter::area, Filter::cubic, Filter::lanczos, Filter::gaussian}) {
      for (const AlphaMode alpha : values_of<AlphaMode>()) {
        for (const auto& [width, height] :
             {std::pair(359, 61), {131, 23}, {2 * kSourceWidth, 2 * kSourceHeight}}) {
          SCOPED_TRACE(testing::Message() << target.name << ", " << info_of(filter).name << " to "
                                          << width << ", alpha " << static_cast<int>(alpha));
          FilteredImage(*target.kernels, {.filter = filter, .antialias = true, .alpha = alpha},
                        width, height, random)
              .expect_within_margins();
        }
      }
    }
  }
}

}  // namespace
}  // namespace pixoracle::optimized
