#include "optimized/scale/float_fallback.h"

#include <cstring>

namespace pixoracle::optimized {
namespace {

// For any format, and for linear light.
void sum_each_channel(double* sums, const PixelTaps& taps, const double* value) {
  const std::array<int, 4> offset = taps.layout->offset;
  const int bytes = taps.layout->bytes;
  std::array<double, 4> total{};
  for (std::size_t m = 0; m < taps.down.size(); ++m) {
    std::array<double, 4> line{};
    const std::uint8_t* pixel = taps.corner + static_cast<std::ptrdiff_t>(m) * taps.stride;
    for (const double weight : taps.across) {
      const double alpha = offset[3] < 0 ? 255 : kLevelsInDouble[pixel[offset[3]]];
      const double factor = taps.straight ? alpha : 255;
      line[0] += weight * (value[pixel[offset[0]]] * factor);
      line[3] += weight * (255 * alpha);
      if (bytes > 2) {
        line[1] += weight * (value[pixel[offset[1]]] * factor);
        line[2] += weight * (value[pixel[offset[2]]] * factor);
      }
      pixel += bytes;
    }
    for (std::size_t i = 0; i < 4; ++i) total[i] += taps.down[m] * line[i];
  }
  if (bytes <= 2) total[1] = total[2] = total[0];
  std::copy(total.begin(), total.end(), sums);
}

}  // namespace

std::uint8_t FloatFallback::exact_byte(std::size_t row, std::size_t x, std::size_t byte) const {
  const PixelTaps taps = taps_of(row, x);
  std::uint64_t sum = 0;
  for (std::size_t m = 0; m < taps.down.size(); ++m) {
    const std::uint8_t* tap = taps.corner + byte + static_cast<std::ptrdiff_t>(m) * taps.stride;
    std::uint64_t line = 0;
    for (std::size_t n = 0; n < taps.across.size(); ++n, tap += taps.layout->bytes)
      line += std::uint64_t{across_.whole_weight(x, n)} * *tap;
    sum += line * down_.whole_weight(row, m);
  }
  const std::uint64_t divisor = std::uint64_t{across_.denominator} * down_.denominator;
  return static_cast<std::uint8_t>((2 * sum + divisor) / (2 * divisor));
}

void FloatFallback::mend_bytes(int y, std::span<std::uint32_t> doubtful, const std::uint8_t* dst,
                               std::uint8_t* out) {
  const auto bytes = static_cast<std::uint32_t>(layout_.bytes);
  // Beyond an eighth, a whole row in double is faster.
  if (has_few_whole_weights_ &&
      8 * doubtful.size() <= static_cast<std::size_t>(columns_.size()) * bytes) {
    const auto row = static_cast<std::size_t>(y - rows_.begin);
    for (const std::uint32_t place : doubtful)
      out[place] = exact_byte(row, place / bytes, place % bytes);
    return;
  }
  for (std::uint32_t& place : doubtful) place /= bytes;
  mend(y, {doubtful.begin(), std::unique(doubtful.begin(), doubtful.end())}, dst, out);
}

void FloatFallback::mend(int y, std::span<std::uint32_t> doubtful, const std::uint8_t* dst,
                         std::uint8_t* out) {
  if (doubtful.empty()) {
    last_was_in_double_ = false;
    return;
  }
  if (finish_.straight && !finish_.over &&
      16 * doubtful.size() > static_cast<std::size_t>(columns_.size()))
    doubtful = doubtful.first(
        settle_clear_pixels(static_cast<std::size_t>(y - rows_.begin), doubtful, out));
  constexpr int kRowsBetweenTries = 15;
  // In rough units of one tap: what the doubtful pixels cost one by one, and the whole row in
  // vectors.
  const std::size_t count = down_.taps.table.count[static_cast<std::size_t>(y - rows_.begin)];
  const auto pixels = static_cast<std::size_t>(columns_.size());
  const Axis& down = layers_.front().down;
  const std::size_t one_by_one = doubtful.size() * (count * across_.most_taps + 16);
  const std::size_t summed_down =
      down.step < down.unit ? pixels : static_cast<std::size_t>(across_.taps.source.size()) * 3 / 2;
  const std::size_t whole_row = 6 * pixels + count * summed_down + 200;
  if (one_by_one > whole_row) {
    if (std::exchange(last_was_in_double_, true)) rows_left_in_double_ = kRowsBetweenTries;
    return render_in_double(y, dst, out);
  }
  last_was_in_double_ = false;
  if (!doubtful.empty()) settle(y, doubtful, dst, out);
}

// Under negative weights, an alpha sum of 0 does not show that every tap is clear. This does.
std::size_t FloatFallback::settle_clear_pixels(std::size_t row, std::span<std::uint32_t> doubtful,
                                               std::uint8_t* out) {
  const ConstImageView& image = layers_.front().image;
  const FormatLayout& layout = layout_of(image.format);
  if (layout.bytes != 4 || !layout.has_alpha() || layout_.bytes != 4) return doubtful.size();
  const auto columns = static_cast<std::size_t>(across_.taps.source.size());
  shown_.assign(columns + 1, 0);
  std::uint32_t* any = shown_.data() + 1;
  for (std::size_t n = 0; n < down_.taps.table.count[row]; ++n) {
    const std::uint8_t* pixels =
        image.row(down_.taps.source.begin + static_cast<int>(down_.taps.table.first[row] + n)) +
        std::ptrdiff_t{4} * across_.taps.source.begin;
    for (std::size_t x = 0; x < columns; ++x) {
      std::uint32_t word = 0;
      std::memcpy(&word, pixels + 4 * x, 4);
      any[x] |= word;
    }
  }
  const std::uint32_t alpha = 0xFFU << (8 * layout.offset[3]);
  for (std::uint32_t count = 0; std::uint32_t & word : shown_)
    word = count += (word & alpha) != 0 ? 1 : 0;
  const std::uint32_t* shown = shown_.data();
  const std::uint32_t* first = across_.taps.table.first.data();
  const std::uint32_t* count = across_.taps.table.count.data();
  const std::uint32_t clear = finish_.backing != 0 ? 0xFF000000 : 0;
  std::size_t left = 0;
  for (const std::uint32_t x : doubtful) {
    if (shown[first[x]] == shown[first[x] + count[x]]) {
      std::memcpy(out + kQuadBytes * x, &clear, kQuadBytes);
    } else {
      doubtful[left++] = x;
    }
  }
  return left;
}

std::uint8_t* FloatFallback::quads() {
  if (!quads_) quads_.emplace(static_cast<std::size_t>(columns_.size()));
  return quads_->data();
}

void FloatFallback::render_in_double(int y, const std::uint8_t* dst, std::uint8_t* out) {
  if (!in_double_) in_double_ = make_filtered_rows(kernels_, layers_, columns_, finish_);
  in_double_->render(y, dst, quads());
  kernels_.from_quads(out, quads(), static_cast<std::size_t>(columns_.size()), layout_);
}

PixelTaps FloatFallback::taps_of(std::size_t row, std::size_t x) const {
  const ConstImageView& image = layers_.front().image;
  const FormatLayout& layout = layout_of(image.format);
  const int first = across_.taps.source.begin + static_cast<int>(across_.taps.table.first[x]);
  return {image.row(down_.taps.source.begin + static_cast<int>(down_.taps.table.first[row])) +
              std::ptrdiff_t{first} * layout.bytes,
          image.stride,
          {&across_.taps.table.weights[across_.taps.starts[x]], across_.taps.table.count[x]},
          {&down_.taps.table.weights[down_.taps.starts[row]], down_.taps.table.count[row]},
          &layout,
          finish_.straight};
}

// The sums of one pixel, as the kernels in double have them.
void FloatFallback::sum_pixel(std::size_t row, std::size_t x, double* sums) const {
  const PixelTaps taps = taps_of(row, x);
  const FormatLayout& layout = *taps.layout;
  const std::ptrdiff_t end = across_.taps.source.begin +
                             std::ptrdiff_t{across_.taps.table.first[x]} + std::ssize(taps.across);
  if (finish_.linear) return sum_each_channel(sums, taps, lights_in_double().data());
  if (layout.bytes == 1 && !weighs_by_alpha(layers_.front(), finish_)) {
    // The product is one of the further roundings that RowError allows for.
    std::fill_n(sums, 3, 255 * kernels_.floats.sum_plane_pixel(taps));
    sums[3] = kFull;
  } else if (layout.bytes == 4 || (layout.bytes == 3 && end < layers_.front().image.width)) {
    kernels_.floats.sum_pixel(sums, taps);
  } else {
    sum_each_channel(sums, taps, kLevelsInDouble.data());
  }
}

// The doubtful pixels are gathered into a short line for the finish in double.
void FloatFallback::settle(int y, std::span<const std::uint32_t> places, const std::uint8_t* dst,
                           std::uint8_t* out) {
  const auto row = static_cast<std::size_t>(y - rows_.begin);
  const auto [per_error, per_gain] =
      RowError({down_.taps.gain[row], down_.taps.error[row]}, finish_);
  if (!batch_) batch_ = std::make_unique<Batch>();
  auto& [sums, error, grain, under, settled] = *batch_;
  const auto store = [&](std::size_t x, const std::uint8_t* quad) {
    scalar::from_quads(out + x * static_cast<std::size_t>(layout_.bytes), quad, 1, layout_);
  };
  undecided_.clear();
  for (; !places.empty(); places = places.subspan(std::min(places.size(), kBatch))) {
    const std::size_t count = std::min(places.size(), kBatch);
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t x = places[i];
      sum_pixel(row, x, sums.data() + 4 * i);
      error.data()[i] = across_.taps.error[x] * per_error + across_.taps.gain[x] * per_gain;
      grain.data()[i] = across_.taps.grain[x] * down_.taps.grain[row];
      std::memcpy(under.data() + kQuadBytes * i, dst + kQuadBytes * x, kQuadBytes);
    }
    const std::size_t before = undecided_.size();
    (finish_.linear ? finish_in_light<double>
                    : std::get<FilterKernels<double>>(kernels_.filter).finish)(
        {settled.data(), under.data(), sums.data(), error.data(), grain.data(), count}, finish_,
        undecided_);
    for (std::size_t i = before; i < undecided_.size(); ++i) undecided_[i] = places[undecided_[i]];
    for (std::size_t i = 0; i < count; ++i) store(places[i], settled.data() + kQuadBytes * i);
  }
  if (undecided_.empty()) return;
  if (!exact_) exact_ = make_exact_pixels(layers_, columns_, finish_);
  exact_->settle(y, undecided_, dst, quads());
  for (const std::size_t x : undecided_) store(x, quads() + kQuadBytes * x);
}

}  // namespace pixoracle::optimized
