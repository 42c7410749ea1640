// A scale, row by row. Values are computed in double with a bound on their error; whatever that
// bound leaves open is settled in rationals. So every level, tie and comparison here is exact.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "reference/scale/estimate.h"
#include "reference/scale/exact.h"

namespace pixoracle::reference {

struct ScaledPixel {
  Channels<double> value;  // off by at most kValueBound; a tie is exactly on its half
  Pixel level;
  TieChoice choice = kUsualChoice;
};

// For one thread.
class ScaledRows {
 public:
  // `dst` is the destination before the scale. `rationals_only` leaves nothing to double.
  ScaledRows(const ScalePlan& plan, const ConstImageView& dst, bool rationals_only = false);

  // Makes `y` the row that the other calls speak of. Four values and four levels for each pixel.
  void compute(int y);
  // The same without the rationals, so values are only near, and no verdict may rest on them.
  void compute_roughly(int y);
  [[nodiscard]] const double* values() const { return row_.values.data(); }
  [[nodiscard]] const std::uint8_t* levels() const {
    return reinterpret_cast<const std::uint8_t*>(row_.levels.data());
  }

  // The sign of a value less top/bottom.
  int compare(int x, std::size_t channel, std::int64_t top, std::int64_t bottom);
  ExactValue exact(int x, std::size_t channel);
  [[nodiscard]] bool is_written(int x) const { return zone(x) != Zone::unwritten; }

  [[nodiscard]] bool is_all_written() const {
    return row_zone_ == Zone::inner && plan_.all_columns_inner;
  }

  // Where the nearest source pixel or the edge of a box is a tie, what the other choices would
  // give.
  [[nodiscard]] bool may_have_other_choices() const {
    return plan_.across.may_tie() || plan_.down.may_tie();
  }
  [[nodiscard]] std::vector<ScaledPixel> other_choices(int x);
  // The same row under one of them.
  ScaledRows& under(TieChoice choice);

 private:
  [[nodiscard]] Zone zone(int x) const {
    return std::max(row_zone_, plan_.column_zones[static_cast<std::size_t>(x)]);
  }
  [[nodiscard]] bool is_filtered(int x) const {
    return zone(x) == Zone::inner && !plan_.levels.empty();
  }
  [[nodiscard]] ScaledPixel blend_whole(const Pixel& sample, int x) const;
  [[nodiscard]] std::optional<Pixel> flat_sample(int x, bool alpha_alone) const;
  // Returns whether any pixel is left to settle.
  bool start_row(int y);
  void sum_levels();
  void settle(int x);
  void store(int x, const ScaledPixel& pixel);
  ExactScale& exact_at(int x);

  const ScalePlan& plan_;
  ConstImageView dst_;
  bool rationals_only_;
  std::vector<DoubleWeights> weights_;  // down, for each level
  std::vector<DoubleTaps> taps_;
  int y_ = -1;
  Zone row_zone_ = Zone::inner;
  std::vector<double> source_sums_;
  std::vector<double> level_sums_;
  EstimatedRow row_;
  std::unique_ptr<ExactScale> exact_;
  int exact_x_ = -1;
  // For each other choice, made when it is first needed.
  std::array<std::unique_ptr<ScalePlan>, kLowOnBoth> other_plans_;
  std::array<std::unique_ptr<ScaledRows>, kLowOnBoth> other_rows_;
};

// The expected image.
void scale_exactly(const ImageView& dst, const ConstImageView& src, const Scale& how);

}  // namespace pixoracle::reference
