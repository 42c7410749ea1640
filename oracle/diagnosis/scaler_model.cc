#include "oracle/diagnosis/scaler_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pixoracle {
namespace {

using reference::DoubleTaps;
using reference::Int128;
using Plane = std::vector<std::vector<double>>;

constexpr std::size_t kGreen = 1;
constexpr int kOneIn16 = 1 << 16;

void cut_weights(std::vector<double>& weights, Cut cut, SumRepair repair) {
  double carry = 0;
  for (double& weight : weights) {
    const double wanted = weight + (repair == SumRepair::carried ? carry : 0);
    weight = cut.of(wanted);
    carry = wanted - weight;
  }
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (repair == SumRepair::largest_tap) *std::ranges::max_element(weights) += 1 - sum;
  if (repair == SumRepair::last_tap) weights.back() += 1 - sum;
  if (repair != SumRepair::divided || sum <= 0) return;
  for (double& weight : weights) weight /= sum;
}

// Filters each row, and returns the rows as columns, ready for the other pass.
Plane filtered_and_turned(const Plane& rows, const std::vector<DoubleTaps>& taps, Cut cut) {
  Plane turned(taps.size(), std::vector<double>(rows.size()));
  for (std::size_t x = 0; x < taps.size(); ++x) {
    const std::vector<double>& weights = taps[x].weights;
    for (std::size_t y = 0; y < rows.size(); ++y)
      turned[x][y] = cut.of(
          std::inner_product(weights.begin(), weights.end(), rows[y].begin() + taps[x].first, 0.0));
  }
  return turned;
}

Plane transposed(const Plane& rows) {
  Plane columns(rows.front().size());
  for (const std::vector<double>& row : rows) {
    for (std::size_t x = 0; x < row.size(); ++x) columns[x].push_back(row[x]);
  }
  return columns;
}

}  // namespace

double Cut::of(double value) const {
  if (!is_made()) return value;
  // Keeps a value that is whole in exact arithmetic from falling to its neighbour.
  constexpr double kSlack = 1e-7;
  const double one = 1 << bits;
  return std::floor(value * one + (truncates ? 0 : 0.5) + kSlack) / one;
}

ScalerModel::Axis::Axis(const reference::ScaleAxis& geometry, int length) : geometry_(geometry) {
  geometry_.refine_units(kOneIn16);  // to hold a point of 16.16, and half its step
  for (int x = 0; x < length; ++x) {
    const DoubleTaps taps = taps_at(x, false, {});
    if (taps.first > 0 && taps.first + std::ssize(taps.weights) < geometry.length)
      inner_.push_back(x);
  }
}

DoubleTaps ScalerModel::Axis::taps_at(int x, bool steps_in_16_16, Cut phase) const {
  reference::ScaleAxis moved = geometry_;
  if (steps_in_16_16) {
    const Int128 lost = moved.pitch % (moved.denominator / kOneIn16);
    moved.origin -= lost / 2;
    moved.pitch -= lost;
  }
  if (phase.is_made()) {
    const Int128 step = moved.denominator >> phase.bits;
    const Int128 point = moved.sample_point(x);
    moved.origin +=
        reference::floor_quotient(point + (phase.truncates ? 0 : step / 2), step) * step - point;
  }
  DoubleTaps taps;
  reference::DoubleWeights(moved).at(x, taps);
  return taps;
}

ScalerModel::Taps ScalerModel::Axis::taps(const Liberties& liberties) const {
  Taps& known = by_position_[{liberties.steps_in_16_16, liberties.phase}];
  for (std::size_t i = known.size(); i < inner_.size(); ++i)
    known.push_back(taps_at(inner_[i], liberties.steps_in_16_16, liberties.phase));
  if (!liberties.weights.is_made()) return known;
  Taps cut = known;
  for (DoubleTaps& taps : cut) cut_weights(taps.weights, liberties.weights, liberties.repair);
  return cut;
}

ScalerModel::ScalerModel(const Judged& judged)
    : across_({*judged.call.how.scale(), false, judged.call.src.width(), judged.actual.width()},
              judged.actual.width()),
      down_({*judged.call.how.scale(), true, judged.call.src.height(), judged.actual.height()},
            judged.actual.height()) {
  const Image& src = judged.call.src;
  for (int y = 0; y < src.height(); ++y) {
    std::vector<double>& row = source_.emplace_back();
    for (int x = 0; x < src.width(); ++x) row.push_back(src.at(x, y)[kGreen]);
  }
  for (const int y : down_.inner()) {
    for (const int x : across_.inner()) results_.push_back(judged.actual.at(x, y)[kGreen]);
  }
}

std::vector<double> ScalerModel::values(const Liberties& liberties) const {
  if (results_.empty()) return {};
  const Taps across = across_.taps(liberties);
  const Taps down = down_.taps(liberties);
  const Cut between = liberties.between_passes;
  const Plane rows =
      liberties.down_first
          ? transposed(filtered_and_turned(filtered_and_turned(transposed(source_), down, between),
                                           across, {}))
          : filtered_and_turned(filtered_and_turned(source_, across, between), down, {});
  std::vector<double> values;
  for (const std::vector<double>& row : rows) values.insert(values.end(), row.begin(), row.end());
  return values;
}

}  // namespace pixoracle
