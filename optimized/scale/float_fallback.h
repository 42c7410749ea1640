// Computes again, in double and then in integers, the pixels that the estimate in float left in
// doubt.
#pragma once

#include "optimized/scale/exact.h"
#include "optimized/scale/filter_plan.h"
#include "optimized/scale/line_buffer.h"

namespace pixoracle::optimized {

class FloatFallback {
 public:
  // The arguments outlive it. `format` is that of the lines that it mends.
  FloatFallback(const Strip& strip, const FloatAxis& across, const FloatAxis& down, Format format)
      : kernels_(strip.kernels),
        layers_(strip.layers),
        finish_(strip.finish),
        across_(across),
        down_(down),
        columns_(strip.columns),
        rows_(strip.rows),
        layout_(layout_of(format)),
        has_few_whole_weights_(across.has_whole_weights(1 << 24) &&
                               down.has_whole_weights(1 << 24) &&
                               across.most_taps * down.most_taps <= 16) {}

  // A picture of ties goes on as it began, so floats are then tried only now and again. Returns
  // whether this row was done without them.
  bool takes_row(int y, const std::uint8_t* dst, std::uint8_t* out) {
    if (rows_left_in_double_ == 0) return false;
    --rows_left_in_double_;
    render_in_double(y, dst, out);
    return true;
  }
  void forget_rows() {
    if (in_double_) in_double_->forget_rows();
  }
  void mend(int y, std::span<std::uint32_t> doubtful, const std::uint8_t* dst, std::uint8_t* out);
  // The same for a list of bytes, in a line where all are treated alike.
  void mend_bytes(int y, std::span<std::uint32_t> doubtful, const std::uint8_t* dst,
                  std::uint8_t* out);

 private:
  static constexpr std::size_t kBatch = 64;

  std::uint8_t* quads();
  void render_in_double(int y, const std::uint8_t* dst, std::uint8_t* out);
  // Returns how many are left, at the front.
  std::size_t settle_clear_pixels(std::size_t row, std::span<std::uint32_t> doubtful,
                                  std::uint8_t* out);
  [[nodiscard]] PixelTaps taps_of(std::size_t row, std::size_t x) const;
  [[nodiscard]] std::uint8_t exact_byte(std::size_t row, std::size_t x, std::size_t byte) const;
  void sum_pixel(std::size_t row, std::size_t x, double* sums) const;
  void settle(int y, std::span<const std::uint32_t> places, const std::uint8_t* dst,
              std::uint8_t* out);

  const LineKernels& kernels_;
  std::span<const Layer> layers_;
  const Finish& finish_;
  const FloatAxis& across_;
  const FloatAxis& down_;
  Span columns_;
  Span rows_;
  const FormatLayout& layout_;
  bool has_few_whole_weights_;  // so that one byte is quickest in integers
  // Most scales never need these.
  struct Batch {
    LineBuffer<double> sums{kBatch};
    LineBuffer<double, 1> error{kBatch};
    LineBuffer<double, 1> grain{kBatch};
    LineBuffer<std::uint8_t> under{kBatch};
    LineBuffer<std::uint8_t> settled{kBatch};
  };
  std::unique_ptr<Batch> batch_;
  std::vector<std::uint32_t>
      shown_;  // for each source column: how many before it are not all clear
  std::vector<std::uint32_t> undecided_;
  std::unique_ptr<ExactPixels> exact_;

  std::unique_ptr<FilteredRows> in_double_;
  std::optional<LineBuffer<std::uint8_t>> quads_;
  bool last_was_in_double_ = false;
  int rows_left_in_double_ = 0;
};

}  // namespace pixoracle::optimized
