#include "oracle/identify/matches.h"

#include <fmt/format.h>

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

std::string Match::flags(const FormatPair& formats) const {
  const Format usual_dst = how.blend() != nullptr && how.blend()->ideal == nullptr
                               ? default_dst_format(how.blend()->op, formats.src)
                               : formats.src;
  // Where a blend's destination is as some other op would have it, that is taken not to be named.
  const bool is_dst_named =
      formats.dst != usual_dst &&
      (how.scale() != nullptr || formats.src != FormatPair{}.src || formats.since() > 1);
  return flags() + (formats.src == FormatPair{}.src ? "" : " --format " + name_of(formats.src)) +
         (is_dst_named ? " --dst-format " + name_of(formats.dst) : "");
}

std::int64_t Match::score() const {
  // Where every byte is correctly rounded under two ops, neither fits better. Many operators are
  // one on opaque pixels, and then the plainest is named.
  const auto& blend = std::get<Blending>(how);
  if (errors.rounding() == Rounding::nearest) return blend.opacity < 255 ? -1 : -2;
  const bool is_odd = blend.info().since > 1 || blend.fade == Fade::result;
  return std::llround(errors.rms() * (is_odd ? 1.02 : 1) * 1e5);
}

bool fits_much_better(const Match& best, const Match& declared, bool is_narrow) {
  return best.errors.rms() < (is_narrow ? 0.7 : 2.5) &&
         3 * best.errors.rms() < declared.errors.rms() && declared.errors.largest_shown > 2;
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
