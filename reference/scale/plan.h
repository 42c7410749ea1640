// What all rows of one scale share: the geometry, the mipmap levels and the weights across.
#pragma once

#include <vector>

#include "reference/scale/double_weights.h"

namespace pixoracle::reference {

// The source, or a mipmap level.
struct Level {
  ConstImageView image;
  ScaleAxis across;
  ScaleAxis down;
  Int128 share = 1;  // over ScalePlan::shares

  // The taps of every destination column, one after another.
  struct Column {
    int first;
    int count;
    bool reads_zero;
  };
  std::vector<Column> columns{};
  std::vector<double> weights{};
  std::vector<double> gain{};
  std::vector<double> bound{};
  std::vector<double> denominator{};
  // Every source row, filtered across. Only for a scale that shrinks much across and grows much
  // down, which would otherwise sum each long row over and over.
  std::vector<double> narrowed{};

  int columns_past_the_end = 0;  // that `wrap` reads as the first ones

  // The weighted summands of the source rows from `first`.
  void filter_down(int first, const std::vector<double>& row_weights, const Scale& how,
                   std::vector<double>& sums) const;
  void filter_across(const double* source_sums, double* sums) const;
};

// The axes on which a tie between source pixels goes the other way than usual.
enum TieChoice : std::uint8_t { kUsualChoice, kLowAcross, kLowDown, kLowOnBoth };

// The options are valid, and `src` outlives the plan.
struct ScalePlan {  // NOLINT(clang-analyzer-optin.performance.Padding): there is one at a time
  ScalePlan(const ConstImageView& src, int width, int height, Format dst_format, const Scale& how,
            TieChoice choice = kUsualChoice);
  ScalePlan(const ScalePlan&) = delete;
  ScalePlan& operator=(const ScalePlan&) = delete;
  ~ScalePlan() = default;

  // What a pixel takes whole, under `nearest` or on the rim.
  [[nodiscard]] Pixel whole_sample(int x, int y, Zone zone) const;
  // Whether ties are decided within kIrrationalTolerance.
  [[nodiscard]] bool irrational() const {
    return across.irrational() || down.irrational() || how.light == Light::linear;
  }

  Scale how;
  ConstImageView src;
  int width;
  bool dst_has_alpha;
  ScaleAxis across;
  ScaleAxis down;
  std::vector<Zone> column_zones;
  bool all_columns_inner = true;
  std::vector<Level> levels;  // none for `nearest`
  Int128 shares = 1;

 private:
  void choose_mipmap_levels();

  std::vector<std::vector<std::uint8_t>> mipmaps_;
};

}  // namespace pixoracle::reference
