// A scaler in two passes that takes the usual liberties of integer code, each of which can be set.
#pragma once

#include <map>
#include <vector>

#include "oracle/judging/probe.h"
#include "reference/scale/double_weights.h"

namespace pixoracle {

// How a number is brought to fewer bits of fraction.
struct Cut {
  int bits = -1;  // none are lost at -1
  bool truncates = false;

  [[nodiscard]] bool is_made() const { return bits >= 0; }
  [[nodiscard]] double of(double value) const;
  auto operator<=>(const Cut&) const = default;  // NOLINT(modernize-use-nullptr): its own 0
};

// How weights that were cut are made to add up to 1 again.
enum class SumRepair : std::uint8_t { none, largest_tap, last_tap, carried, divided };

struct Liberties {
  bool steps_in_16_16 = false;  // from one sample point to the next, truncated
  Cut phase{};
  Cut weights{};
  SumRepair repair = SumRepair::none;
  Cut between_passes{};
  bool down_first = false;
};

// It models the green of one opaque call, away from the edges, so that neither alpha nor the edge
// rule has a say.
class ScalerModel {
 public:
  explicit ScalerModel(const Judged& judged);

  // The kernel's results, and the model's values for the same samples before the last rounding.
  [[nodiscard]] const std::vector<int>& results() const { return results_; }
  [[nodiscard]] std::vector<double> values(const Liberties& liberties) const;

 private:
  using Taps = std::vector<reference::DoubleTaps>;

  class Axis {
   public:
    Axis(const reference::ScaleAxis& geometry, int length);

    // The output pixels whose taps stay clear of the edges.
    [[nodiscard]] const std::vector<int>& inner() const { return inner_; }
    [[nodiscard]] Taps taps(const Liberties& liberties) const;

   private:
    [[nodiscard]] reference::DoubleTaps taps_at(int x, bool steps_in_16_16, Cut phase) const;

    reference::ScaleAxis geometry_;
    std::vector<int> inner_;
    mutable std::map<std::pair<bool, Cut>, Taps> by_position_;
  };

  Axis across_;
  Axis down_;
  std::vector<std::vector<double>> source_;  // by row
  std::vector<int> results_;
};

}  // namespace pixoracle
