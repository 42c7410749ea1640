// A scale's output where some columns cross some rows, so that thousands of conventions can be
// tried on it. The lines are those beside the edges, and others where the picture has detail.
#pragma once

#include <map>
#include <span>

#include "oracle/identify/matches.h"
#include "reference/scale/plan.h"

namespace pixoracle {

// A convention, with the shortcuts of real scalers that would otherwise hide it.
struct Guess {
  // Between the two passes: the sums, only those above 255, or the colours after division by alpha.
  enum class Clamps : std::uint8_t { nothing, sums, tops, colours };

  Scale how;
  Clamps clamps = Clamps::nothing;
  bool is_across_first = false;
  bool caps_alpha_first = false;  // at 255, before the colours are divided by it
  int phase_bits = 0;  // of each sample point's fraction, which is rounded to them; 0 keeps all
  bool truncates_phase = false;

  double loss = HUGE_VAL;  // about the mean square of the errors. Far ones count less, and a bias
                           // of half a level not at all
  double largest = HUGE_VAL;
  bool truncates_rightly = false;

  [[nodiscard]] int shortcuts() const {
    return int{clamps != Clamps::nothing} + int{caps_alpha_first} + int{phase_bits != 0};
  }
  [[nodiscard]] bool rounds_rightly() const { return largest <= 0.5 + 1e-4 && shortcuts() == 0; }
};

// The taps of each of the grid's lines along one axis.
struct GridTaps {
  struct Tap {
    std::size_t slot;  // in `pixels`
    double weight;
  };

  std::vector<int> pixels;
  std::vector<std::vector<Tap>> lines;
  std::vector<bool> is_filtered;  // and not left unwritten, or on a rim

  // `taps_of` fills in the taps of one output pixel.
  GridTaps(const reference::ScaleAxis& axis, const std::vector<int>& places,
           const std::function<void(int place, reference::DoubleTaps&)>& taps_of);
};

class SampleGrid {
 public:
  using Sums = std::vector<reference::Channels<double>>;  // row by row

  // Of one mipmap level, or the source. An axis has two, where ties could go either way.
  struct LevelTaps {
    std::vector<GridTaps> across;
    std::vector<GridTaps> down;
  };
  using Taps = std::vector<LevelTaps>;

  // The observations have the same sizes, and outlive the grid. It has at most `side` lines each
  // way.
  SampleGrid(const Observations& seen, int side);
  // On these columns and rows.
  using Lines = std::pair<std::vector<int>, std::vector<int>>;
  SampleGrid(const Observations& seen, Lines lines);

  // They depend on neither the alpha mode nor the light.
  [[nodiscard]] Taps taps_of(const Guess& guess) const;
  // With its loss. One that is sure to pass `give_up` is only estimated.
  [[nodiscard]] Guess tried(const Guess& guess) const { return tried(guess, taps_of(guess)); }
  [[nodiscard]] Guess tried(Guess guess, const Taps& taps, double give_up = HUGE_VAL,
                            std::vector<double>* errors = nullptr) const;
  // Four for each pixel of the grid and each observation, weighed as in the loss.
  [[nodiscard]] std::vector<double> errors_of(const Guess& guess) const;
  // A difference in loss that rounding alone would hardly give.
  [[nodiscard]] double telling_difference(double loss) const;
  [[nodiscard]] bool is_clearly_worse(const Guess& guess, const Guess& than) const;

  // For measuring the filter: each observation's sums, one after another, under any taps.
  [[nodiscard]] Sums sums_of(const Scale& how, const GridTaps& across, const GridTaps& down) const;
  // What those sums come to, in the order and with the weights of errors_of().
  [[nodiscard]] std::vector<double> values_of(const Scale& how, const Sums& sums) const;

  [[nodiscard]] reference::ScaleAxis axis_of(const Scale& how, bool vertical,
                                             bool breaks_ties_low = false) const;
  [[nodiscard]] const std::vector<int>& lines(bool vertical) const {
    return vertical ? rows_ : columns_;
  }
  [[nodiscard]] int source_length(bool vertical) const;
  [[nodiscard]] int output_length(bool vertical) const;
  // How many samples it has, where a faint one counts as a part; how many of them differ; and their
  // standard deviation.
  [[nodiscard]] double distinct_samples() const { return distinct_samples_; }
  [[nodiscard]] double samples() const { return samples_; }
  [[nodiscard]] double contrast() const { return contrast_; }

 private:
  struct GridPixel {
    Pixel got;
    Pixel under;
    reference::Channels<double> weights;  // of its errors
  };

  void filter(const ConstImageView& image, const Guess& guess, const GridTaps& across,
              const GridTaps& down, std::size_t first_row, std::size_t rows, double share,
              Sums& sums) const;
  [[nodiscard]] reference::Channels<double> value_of(const Scale& how,
                                                     const reference::Channels<double>& sums,
                                                     const GridPixel& pixel) const;
  [[nodiscard]] const reference::ScalePlan& mipmaps_of(const Scale& how,
                                                       std::size_t observation) const;

  const Observations& seen_;
  std::vector<Image> sources_;  // as rgba
  std::vector<int> columns_;
  std::vector<int> rows_;
  std::vector<GridPixel> pixels_;
  bool has_alpha_;
  double samples_ = 0;
  double distinct_samples_ = 0;
  reference::Channels<double> counts_{};
  double contrast_ = 0;
  mutable std::map<std::tuple<std::size_t, AlphaMode, std::string>,
                   std::unique_ptr<reference::ScalePlan>>
      mipmaps_;
};

}  // namespace pixoracle
