// The weights across, laid out for the kernels in float.
#pragma once

#include "optimized/scale/float_margins.h"
#include "optimized/scale/line_buffer.h"

namespace pixoracle::optimized {

class ColumnTable {
 public:
  ColumnTable(const FloatAxis& axis, std::size_t lanes, bool is_one_plane = false)
      : lanes_(lanes),
        taps_(shape_of(axis, lanes, is_one_plane)),
        first_(taps_.pixels),
        weights_(rounded_up(taps_.pixels, lanes) * taps_.taps) {
    const TapTable<double>& table = axis.taps.table;
    const bool is_far = taps_.reach == FloatTaps::Reach::further;
    std::copy(table.first.begin(), table.first.end(), first_.data());
    std::fill_n(first_.data() + taps_.pixels, lanes, table.first.back());
    for (std::size_t start = 0; start < taps_.pixels; start += lanes) {
      float* block = weights_.data() + start * taps_.taps;
      for (std::size_t lane = 0; lane < std::min(lanes, taps_.pixels - start); ++lane) {
        for (std::size_t n = 0; n < table.count[start + lane]; ++n)
          block[is_far ? lane * taps_.taps + n : n * lanes + lane] =
              axis.weights[axis.taps.starts[start + lane] + n];
      }
    }
    taps_.first = first_.data();
    taps_.weights = weights_.data();
  }

  [[nodiscard]] const FloatTaps& taps() const { return taps_; }
  [[nodiscard]] std::size_t chain() const {
    return taps_.reach == FloatTaps::Reach::further ? taps_.taps / lanes_ + 1 + lanes_ / 4
                                                    : taps_.taps;
  }

 private:
  static FloatTaps shape_of(const FloatAxis& axis, std::size_t lanes, bool is_one_plane) {
    const std::vector<std::uint32_t>& first = axis.taps.table.first;
    std::size_t apart = 0;
    for (std::size_t x = 0; x < first.size(); x += lanes)
      apart = std::max<std::size_t>(apart, first[std::min(x + lanes, first.size()) - 1] - first[x]);
    // One plane is loaded again for each tap. Past one vector, that only pays for a few taps.
    if (!is_one_plane) apart += axis.most_taps - 1;
    if (apart >= (is_one_plane && 3 * axis.most_taps > lanes + 1 ? 1 : 2) * lanes)
      return {FloatTaps::Reach::further, first.size(), rounded_up(axis.most_taps, lanes), nullptr,
              nullptr};
    return {apart < lanes ? FloatTaps::Reach::one_vector : FloatTaps::Reach::two_vectors,
            first.size(), axis.most_taps, nullptr, nullptr};
  }

  std::size_t lanes_;
  FloatTaps taps_;
  LineBuffer<std::int32_t, 1> first_;
  LineBuffer<float, 1> weights_;
};

}  // namespace pixoracle::optimized
