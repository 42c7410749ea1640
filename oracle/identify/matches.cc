#include "oracle/identify/matches.h"

#include <fmt/core.h>

#include "oracle/results/scale_flags.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

std::string Match::shift_text() const {
  return fmt::format("({:+.3f}, {:+.3f})", shift_x, shift_y);
}

Params Match::params() const {
  if (const auto* blend = how.blend()) {
    Params all = blending_params(*blend);
    if (blend->opacity != 255) all.insert(all.begin(), {"opacity", int{blend->opacity}});
    return all;
  }
  Params all = scale_params(std::get<Scale>(how), {});
  all.resize(all.size() - 2);  // the formats
  return all;
}

std::string Match::flags() const {
  Params named = params();
  const Params usual = Match{Scale{}}.params();
  std::erase_if(
      named, [&](const auto& param) { return param.first != "filter" && contains(usual, param); });
  if (how.blend() != nullptr && how.blend()->ideal != nullptr) return to_flags(named).substr(1);
  return "--op " + op_name() + to_flags(named);
}

std::int64_t Match::score() const {
  const auto* scale = how.scale();
  const bool odd_cubic = scale != nullptr && scale->filter == Filter::cubic &&
                         4 * scale->cubic_a.numerator % scale->cubic_a.denominator != 0;
  const bool odd_edge = scale != nullptr && scale->edge != Edge::clamp;
  // Where every byte is correctly rounded under two conventions, neither fits better.
  // Many operators are one on opaque pixels, and then the plainest is named.
  const Blending* blend = how.blend();
  const bool is_odd_blend =
      blend != nullptr && (blend->info().since > 1 || blend->fade == Fade::result);
  const bool is_faded = blend != nullptr && blend->opacity < 255;
  if (errors.rounding() == Rounding::nearest)
    return (is_shifted() ? -2 : -4) + (odd_cubic || is_faded ? 1 : 0);
  const double rms = is_shifted() ? 1.1 * errors.rms() + 0.01 : errors.rms();
  return std::llround(rms * (odd_cubic ? 1.03 : 1) * (odd_edge || is_odd_blend ? 1.02 : 1) * 1e5);
}

bool fits_much_better(const Match& best, const Match& declared, bool is_narrow) {
  return best.errors.rms() < (is_narrow ? 0.7 : 2.5) &&
         3 * best.errors.rms() < declared.errors.rms() && declared.errors.largest() > 2;
}

std::vector<Observations> by_sizes(const Observations& seen) {
  std::vector<Observations> groups;
  for (const Observation& one : seen) {
    if (groups.empty() || groups.back().front().call.pixels() != one.call.pixels())
      groups.emplace_back();
    groups.back().push_back(one);
  }
  return groups;
}

}  // namespace pixoracle
