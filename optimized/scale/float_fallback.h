// Computes again, in double and then in integers, the pixels that the estimate in float left in
// doubt.
#pragma once

#include "optimized/scale/exact.h"
#include "optimized/scale/filtered_rows.h"
#include "optimized/scale/float_margins.h"
#include "optimized/scale/line_buffer.h"

namespace pixoracle::optimized {

class FloatFallback {
 public:
  // The arguments outlive it.
  FloatFallback(const LineKernels& kernels, std::span<const Layer> layers, Span columns, Span rows,
                const Finish& finish, const FloatAxis& across, const FloatAxis& down)
      : kernels_(kernels),
        layers_(layers),
        finish_(finish),
        across_(across),
        down_(down),
        columns_(columns),
        rows_(rows) {}

  // A picture of ties goes on as it began, so floats are then tried only now and again. Returns
  // whether this row was done without them.
  bool takes_row(int y, const std::uint8_t* dst, std::uint8_t* out);
  void mend(int y, std::span<const std::uint32_t> doubtful, const std::uint8_t* dst,
            std::uint8_t* out);

 private:
  static constexpr std::size_t kBatch = 64;

  void render_in_double(int y, const std::uint8_t* dst, std::uint8_t* out);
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
  LineBuffer<double> sums_{kBatch};
  LineBuffer<double, 1> error_{kBatch};
  LineBuffer<double, 1> grain_{kBatch};
  LineBuffer<std::uint8_t> under_{kBatch};
  LineBuffer<std::uint8_t> settled_{kBatch};
  std::vector<std::uint32_t> undecided_;
  std::unique_ptr<ExactPixels> exact_;

  std::unique_ptr<FilteredRows> in_double_;
  LineBuffer<std::uint8_t> double_line_{0};
  bool last_was_in_double_ = false;
  int rows_left_in_double_ = 0;
};

}  // namespace pixoracle::optimized
