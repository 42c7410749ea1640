#include "optimized/scale/float_fallback.h"

#include <cstring>

namespace pixoracle::optimized {

bool FloatFallback::takes_row(int y, const std::uint8_t* dst, std::uint8_t* out) {
  if (rows_left_in_double_ == 0) return false;
  --rows_left_in_double_;
  render_in_double(y, dst, out);
  return true;
}

void FloatFallback::mend(int y, std::span<const std::uint32_t> doubtful, const std::uint8_t* dst,
                         std::uint8_t* out) {
  constexpr int kRowsBetweenTries = 15;
  // In rough units of one tap: what the doubtful pixels cost one by one, and the whole row in
  // vectors.
  const std::size_t count = down_.taps.table.count[static_cast<std::size_t>(y - rows_.begin)];
  const std::size_t one_by_one = doubtful.size() * (count * across_.most_taps + 12);
  const std::size_t whole_row = 3 * static_cast<std::size_t>(columns_.size()) +
                                count * static_cast<std::size_t>(across_.taps.source.size()) / 2 +
                                200;
  if (one_by_one > whole_row) {
    if (std::exchange(last_was_in_double_, true)) rows_left_in_double_ = kRowsBetweenTries;
    return render_in_double(y, dst, out);
  }
  last_was_in_double_ = false;
  if (!doubtful.empty()) settle(y, doubtful, dst, out);
}

void FloatFallback::render_in_double(int y, const std::uint8_t* dst, std::uint8_t* out) {
  const auto pixels = static_cast<std::size_t>(columns_.size());
  if (!in_double_) {
    in_double_ = make_filtered_rows(kernels_, layers_, columns_, finish_);
    double_line_ = LineBuffer<std::uint8_t>(pixels);
  }
  in_double_->render(y, dst, double_line_.data());
  std::memcpy(out, double_line_.data(), kQuadBytes * pixels);
}

// The sums of one pixel, as the kernels in double have them.
void FloatFallback::sum_pixel(std::size_t row, std::size_t x, double* sums) const {
  const ConstImageView& image = layers_.front().image;
  const FormatLayout& layout = layout_of(image.format);
  const auto [red, green, blue, alpha_at] = layout.offset;
  const double* across = &across_.taps.table.weights[across_.taps.starts[x]];
  const std::array<double, 256>& lights = lights_in_double();
  std::fill_n(sums, 4, 0.0);
  for (std::size_t m = 0; m < down_.taps.table.count[row]; ++m) {
    const std::uint8_t* pixel =
        image.row(down_.taps.source.begin + static_cast<int>(down_.taps.table.first[row] + m)) +
        (across_.taps.source.begin + std::ptrdiff_t{across_.taps.table.first[x]}) * layout.bytes;
    std::array<double, 4> line{};
    for (std::size_t n = 0; n < across_.taps.table.count[x]; ++n, pixel += layout.bytes) {
      const int alpha = alpha_at < 0 ? 255 : pixel[alpha_at];
      const int factor = finish_.straight ? alpha : 255;
      const auto times_factor = [&](std::uint8_t level) {
        return (finish_.linear ? lights[level] : level) * factor;
      };
      const std::array<double, 4> products{times_factor(pixel[red]), times_factor(pixel[green]),
                                           times_factor(pixel[blue]), 255.0 * alpha};
      for (std::size_t i = 0; i < 4; ++i) line[i] += across[n] * products[i];
    }
    for (std::size_t i = 0; i < 4; ++i)
      sums[i] += down_.taps.table.weights[down_.taps.starts[row] + m] * line[i];
  }
}

// The doubtful pixels are gathered into a short line for the finish in double.
void FloatFallback::settle(int y, std::span<const std::uint32_t> places, const std::uint8_t* dst,
                           std::uint8_t* out) {
  const auto row = static_cast<std::size_t>(y - rows_.begin);
  const auto [per_error, per_gain] =
      RowError({down_.taps.gain[row], down_.taps.error[row]}, finish_);
  undecided_.clear();
  for (; !places.empty(); places = places.subspan(std::min(places.size(), kBatch))) {
    const std::size_t count = std::min(places.size(), kBatch);
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t x = places[i];
      sum_pixel(row, x, sums_.data() + 4 * i);
      error_.data()[i] = across_.taps.error[x] * per_error + across_.taps.gain[x] * per_gain;
      grain_.data()[i] = across_.taps.grain[x] * down_.taps.grain[row];
      std::memcpy(under_.data() + kQuadBytes * i, dst + kQuadBytes * x, kQuadBytes);
    }
    const std::size_t before = undecided_.size();
    (finish_.linear ? finish_in_light<double>
                    : std::get<FilterKernels<double>>(kernels_.filter).finish)(
        {settled_.data(), under_.data(), sums_.data(), error_.data(), grain_.data(), count},
        finish_, undecided_);
    for (std::size_t i = before; i < undecided_.size(); ++i) undecided_[i] = places[undecided_[i]];
    for (std::size_t i = 0; i < count; ++i)
      std::memcpy(out + kQuadBytes * places[i], settled_.data() + kQuadBytes * i, kQuadBytes);
  }
  if (undecided_.empty()) return;
  if (!exact_) exact_ = make_exact_pixels(layers_, columns_, finish_);
  exact_->settle(y, undecided_, dst, out);
}

}  // namespace pixoracle::optimized
