#include "optimized/scale/exact.h"

#include <bit>
#include <cmath>
#include <map>
#include <type_traits>

#include <boost/math/constants/constants.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/multiprecision/cpp_int.hpp>

#include "optimized/scale/light.h"
#include "optimized/scale/taps.h"

namespace pixoracle::optimized {
namespace {

namespace mp = boost::multiprecision;
using Big = mp::number<mp::cpp_int_backend<>, mp::et_off>;
using Real = mp::number<mp::cpp_bin_float<144, mp::digit_base_2>, mp::et_off>;

// Irrational weights keep this many fraction bits: ample for a colour at an alpha of 1e-9.
constexpr int kRealBits = 128;
constexpr int kBillion = 1'000'000'000;

const std::array<Big, 256>& lights_in_fixed_point() {
  static const std::array<Big, 256> table = [] {
    std::array<Big, 256> lights;
    for (int level = 0; Big & light : lights)
      light = static_cast<Big>(ldexp(light_of<Real>(level++), kRealBits));
    return lights;
  }();
  return table;
}

template <class Integer>
class ExactWeigher {
 public:
  explicit ExactWeigher(const Axis& axis)
      : axis_(axis), lengths_{whole(axis.unit),          whole(axis.stretch),
                              whole(axis.half_box),      whole(axis.parameters[0]),
                              whole(axis.parameters[1]), whole(axis.parameter_bottom)} {}

  // The sum comes out positive.
  void weigh(int x, Taps<Integer>& taps) {
    const Footprint footprint = axis_.footprint(x);
    place_taps(
        axis_, footprint, [&](int n) { return weight(footprint.offset - n * axis_.unit); }, taps);
    if (taps.sum < 0) {
      taps.sum = -taps.sum;
      for (Integer& weight : taps.weights) weight = -weight;
    }
    bool is_zero = taps.sum == 0;
    if constexpr (std::is_same_v<Integer, Big>) {
      if (axis_.is_irrational()) is_zero = taps.sum * kBillion <= Big{1} << kRealBits;
    }
    if (is_zero) taps = {0, {0}, 1};
  }

 private:
  static Integer whole(Wide value) { return static_cast<Integer>(value); }

  Integer weight(Wide offset) {
    if constexpr (std::is_same_v<Integer, Big>) {
      if (axis_.is_irrational()) {
        // Ties come with few phases, so the same slow sines are asked for again and again.
        const auto [known, is_new] = irrational_.try_emplace(offset < 0 ? -offset : offset);
        if (is_new) known->second = fixed_point_weight(offset);
        return known->second;
      }
    }
    return rational_weight(axis_, whole(offset), lengths_);
  }

  [[nodiscard]] Big fixed_point_weight(Wide offset) const {
    const Real& pi = boost::math::constants::pi<Real>();
    const Real angle = pi * Real{Big{offset}} / Real{Big{axis_.stretch}};
    return static_cast<Big>(ldexp(irrational_weight(axis_, angle, pi), kRealBits));
  }

  const Axis& axis_;
  Lengths<Integer> lengths_;
  std::map<Wide, Big> irrational_;
};

// A layer's sums, down and then across. A source column is summed once for each row, so a row
// full of ties stays as separable as the estimate. `Line` holds one axis's sums, `Integer` both.
template <class Line, class Integer>
class ExactLayer {
 public:
  ExactLayer(const Layer& layer, Span columns, const Finish& finish)
      : layer_(layer),
        across_(layer.across),
        down_(layer.down),
        column_taps_(static_cast<std::size_t>(columns.size())),
        first_column_(columns.begin),
        is_gray_(layout_of(layer.image.format).bytes <= 2),
        straight_(finish.straight),
        linear_(finish.linear) {}

  void start_row(int y) {
    down_.weigh(y, row_taps_);
    window_.clear();
  }

  // Returns their denominator.
  Integer sums_at(std::size_t place, std::array<Integer, 4>& sums) {
    Taps<Line>& taps = column_taps_[place];
    if (taps.weights.empty()) across_.weigh(first_column_ + static_cast<int>(place), taps);
    const int window_end = window_first_ + static_cast<int>(window_.size());
    if (taps.first < window_first_ || taps.first > window_end ||
        window_.size() > 4 * taps.weights.size() + 256) {
      window_.clear();
      window_first_ = taps.first;
    }
    const auto start = static_cast<std::size_t>(taps.first - window_first_);
    const Span missing{window_first_ + static_cast<int>(window_.size()),
                       taps.first + static_cast<int>(taps.weights.size())};
    if (missing.size() > 0) merge_like_rows(missing);
    for (int x = missing.begin; x < missing.end; ++x) add_column(x, window_.emplace_back());
    sums = {};
    for (std::size_t n = 0; n < taps.weights.size(); ++n) {
      for (std::size_t i = 0; i < 4; i += is_gray_ ? 3 : 1)
        sums[i] += Integer{taps.weights[n]} * window_[start + n][i];
    }
    if (is_gray_) sums[1] = sums[2] = sums[0];
    return Integer{taps.sum} * row_taps_.sum;
  }

 private:
  // Ties come of regular pictures. Rows that are alike in these columns can share one weight.
  void merge_like_rows(Span columns) {
    const ConstImageView& image = layer_.image;
    const std::ptrdiff_t bytes = layout_of(image.format).bytes;
    rows_.resize(std::max(rows_.size(), row_taps_.weights.size()));
    row_count_ = 0;
    for (int y = row_taps_.first; const Line& weight : row_taps_.weights) {
      const std::uint8_t* row = image.row(y);
      if (++y == image.height) y = 0;
      if (row_count_ > 0 && columns.end <= image.width &&
          std::equal(row + columns.begin * bytes, row + columns.end * bytes,
                     rows_[row_count_ - 1].first + columns.begin * bytes)) {
        rows_[row_count_ - 1].second += weight;
      } else {
        rows_[row_count_].first = row;
        rows_[row_count_++].second = weight;
      }
    }
  }

  void add_column(int x, std::array<Line, 4>& sums) const {
    const FormatLayout& layout = layout_of(layer_.image.format);
    const auto [red, green, blue, alpha_at] = layout.offset;
    const ConstImageView& image = layer_.image;
    const std::ptrdiff_t column =
        std::ptrdiff_t{x < image.width ? x : x - image.width} * layout.bytes;
    for (const auto& [row, weight] : std::span(rows_).first(row_count_)) {
      const std::uint8_t* pixel = row + column;
      const int alpha = alpha_at < 0 ? 255 : pixel[alpha_at];
      const int factor = straight_ ? alpha : 255;
      if (factor == 0) continue;
      const Line scaled = weight * factor;
      const auto weighted = [&](std::uint8_t level) -> Line {
        if constexpr (std::is_same_v<Line, Big>) {
          if (linear_) return scaled * lights_in_fixed_point()[level];
        }
        return scaled * level;
      };
      sums[0] += weighted(pixel[red]);
      sums[3] += scaled * (straight_ ? 255 : alpha);
      if (is_gray_) continue;
      sums[1] += weighted(pixel[green]);
      sums[2] += weighted(pixel[blue]);
    }
  }

  const Layer& layer_;
  ExactWeigher<Line> across_;
  ExactWeigher<Line> down_;
  std::vector<Taps<Line>> column_taps_;  // each is weighed when it is first needed
  Taps<Line> row_taps_;
  // The first `row_count_` are the merged rows. The rest keep their memory for later.
  std::vector<std::pair<const std::uint8_t*, Line>> rows_;
  std::size_t row_count_ = 0;
  std::vector<std::array<Line, 4>> window_;  // the sums of consecutive source columns
  int window_first_ = 0;
  int first_column_;
  bool is_gray_;  // the window then has only the first colour
  bool straight_;
  bool linear_;  // the colours' sums then have kRealBits more
};

// floor(top/bottom + 1/2), for a quotient from 0 to 255.
template <class Integer>
std::uint8_t rounded(const Integer& top, const Integer& bottom) {
  if constexpr (std::is_same_v<Integer, Wide>) {
    // A 128-bit division is slow. The leading bits give the answer or a neighbour of it.
    const auto high = static_cast<std::uint64_t>(bottom >> 48);
    const int shift = high == 0 ? 0 : 64 - std::countl_zero(high);
    const auto guess =
        static_cast<std::int64_t>(top >> shift) / static_cast<std::int64_t>(bottom >> shift);
    return static_cast<std::uint8_t>(guess + (2 * top >= (2 * guess + 1) * bottom ? 1 : 0));
  } else {
    return static_cast<std::uint8_t>((2 * top + bottom) / (2 * bottom));
  }
}

template <class Line, class Integer>
class ExactIn final : public ExactPixels {
 public:
  ExactIn(std::span<const Layer> layers, Span columns, const Finish& finish)
      : layers_(layers), finish_(finish) {
    for (const Layer& layer : layers) sums_.emplace_back(layer, columns, finish);
  }

  void settle(int y, std::span<const std::uint32_t> places, const std::uint8_t* dst,
              std::uint8_t* out) override {
    for (auto& layer : sums_) layer.start_row(y);
    for (const std::size_t place : places) {
      std::array<Integer, 4> sums;
      Integer total = sums_[0].sums_at(place, sums);
      if (sums_.size() == 2) {
        std::array<Integer, 4> next;
        const Integer next_total = sums_[1].sums_at(place, next);
        const Integer first_weight = next_total * static_cast<Integer>(layers_[0].share);
        const Integer next_weight = total * static_cast<Integer>(layers_[1].share);
        for (std::size_t i = 0; i < 4; ++i)
          sums[i] = sums[i] * first_weight + next[i] * next_weight;
        total = total * first_weight + next_total * next_weight;
      }
      finish_pixel(sums, total, dst + 4 * place, out + 4 * place);
    }
  }

 private:
  void finish_pixel(std::array<Integer, 4>& sums, const Integer& total, const std::uint8_t* dst,
                    std::uint8_t* out) const {
    if (finish_.irrational && finish_.straight && sums[3] * kBillion <= 255 * total) sums[3] = 0;
    const Quotients<Integer> exact = quotients_of<Integer>(sums, total * kFull, dst, finish_);
    for (std::size_t i = 0; i < 4; ++i) {
      const Integer& bottom = i < 3 ? exact.colour_bottom : exact.alpha_bottom;
      if (bottom == 0) {
        out[i] = finish_.clears ? 0 : dst[i];
      } else if (finish_.irrational) {
        out[i] = rounded<Integer>(exact.top[i] * kBillion + bottom, bottom * kBillion);
      } else {
        out[i] = rounded(exact.top[i], bottom);
      }
    }
    if constexpr (std::is_same_v<Integer, Big>) {
      if (finish_.linear) encode_colours(sums, total * kFull, out);
    }
  }

  void encode_colours(const std::array<Big, 4>& sums, const Big& full, std::uint8_t* out) const {
    const Big& whole = finish_.straight ? sums[3] : full;
    for (std::size_t i = 0; i < 3 && whole > 0; ++i) {
      Real level =
          level_of_light(std::clamp<Real>(ldexp(Real{sums[i]}, -kRealBits) / Real{whole}, 0, 1));
      if (finish_.backing != 0 && whole < full) level *= Real{whole} / Real{full};
      out[i] = static_cast<std::uint8_t>(level + 0.5 + Real{1} / kBillion);
    }
  }

  std::span<const Layer> layers_;
  const Finish& finish_;
  std::vector<ExactLayer<Line, Integer>> sums_;
};

// Enough bits for the sum of the sizes of an axis's integer weights, and for each term of one.
double bits_of(const Axis& axis) {
  const double stretch = std::log2(static_cast<double>(std::max(axis.stretch, axis.half_box)));
  const Wide most_taps = 2 * axis.radius / axis.unit + 1;
  const double taps = std::log2(static_cast<double>(most_taps));
  const int term_bits = with_constant(axis.filter, [](auto known) {
    if constexpr (info_of(known()).is_irrational()) {
      return 0;
    } else {
      return Shape<known()>::kTermBits;
    }
  });
  return taps + axis.degree * stretch + std::log2(static_cast<double>(axis.parameter_bottom)) +
         term_bits;
}

}  // namespace

std::unique_ptr<ExactPixels> make_exact_pixels(std::span<const Layer> layers, Span columns,
                                               const Finish& finish) {
  // kFull, a level and the blend's factors, and two bits for rounding.
  double total_bits = 26 + std::log2(finish.whole * finish.dst_scale);
  double line_bits = 0;
  double shares = 0;
  for (const Layer& layer : layers) {
    total_bits += bits_of(layer.across) + bits_of(layer.down);
    line_bits = std::max({line_bits, bits_of(layer.across), bits_of(layer.down) + 16});
    shares += static_cast<double>(layer.share);
  }
  total_bits += std::log2(shares);
  if (finish.irrational || total_bits > 126)
    return std::make_unique<ExactIn<Big, Big>>(layers, columns, finish);
  if (line_bits > 62) return std::make_unique<ExactIn<Wide, Wide>>(layers, columns, finish);
  return std::make_unique<ExactIn<std::int64_t, Wide>>(layers, columns, finish);
}

}  // namespace pixoracle::optimized
