// Source rows that have been filtered across, kept for as long as the pass down needs them.
#pragma once

#include "optimized/scale/filter_plan.h"

namespace pixoracle::optimized {

// The distance between lines of so many values. An odd number of cache lines keeps them out of each
// other's sets.
template <class Value>
std::size_t pitch_for(std::size_t values) {
  constexpr std::size_t kPerCacheLine = 64 / sizeof(Value);
  return rounded_up(values, kPerCacheLine) | kPerCacheLine;
}

// The rows lie in the order in which they are needed, and are filtered kAtOnce at a time.
template <class Value, std::uint32_t kAtOnce>
class RowRing {
 public:
  // `strip` and `down` outlive it.
  RowRing(const Strip& strip, const RowTaps& down, std::size_t row_values)
      : image_(strip.layer().image),
        down_(down),
        slots_(static_cast<std::uint32_t>(rounded_up(down.most_taps + kAtOnce - 1, kAtOnce))),
        pitch_(pitch_for<Value>(row_values)),
        values_(slots_ * pitch_ + 4 * kSparePixels),
        places_(std::size_t{2} * slots_) {
    for (std::size_t n = 0; n < places_.size(); ++n)
      places_[n] = values_.data() + n % slots_ * pitch_;
  }

  void forget() { made_ = 0; }

  // The rows that one row of the destination sums. Until forget(), `index` never falls. `filter`
  // gets the lines that are still to be made.
  template <class Filter>
  const Value* const* rows_for(std::size_t index, const Filter& filter) {
    const std::uint32_t first = down_.first_needed[index];
    const std::uint32_t end = first + down_.taps.table.count[index];
    // A batch starts at a multiple of its size, and so its slots lie side by side.
    for (made_ = std::max(made_, first / kAtOnce * kAtOnce); made_ < end; made_ += kAtOnce) {
      LineBatch<Value, kAtOnce> lines{{}, places_[made_ % slots_], pitch_, 0};
      for (std::size_t n = 0; n < kAtOnce; ++n) lines.in[n] = source_row(made_ + n);
      lines.ahead = source_row(made_ + std::max<std::size_t>(kAtOnce, 2)) - lines.in[0];
      filter(lines);
    }
    return &places_[first % slots_];
  }

 private:
  [[nodiscard]] const std::uint8_t* source_row(std::size_t needed) const {
    return image_.row(down_.needed[std::min(needed, down_.needed.size() - 1)]);
  }

  const ConstImageView& image_;
  const RowTaps& down_;
  std::uint32_t slots_;
  std::size_t pitch_;
  std::uint32_t made_ = 0;  // of the needed rows, the next to filter
  LineBuffer<Value, 1> values_;
  std::vector<Value*> places_;  // twice round, so that any run of slots lies side by side
};

}  // namespace pixoracle::optimized
