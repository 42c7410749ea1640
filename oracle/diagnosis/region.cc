#include "oracle/diagnosis/region.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace pixoracle {

struct Region::Measure {
  const char* name;
  unsigned needs;  // inputs
  int (*of)(const SurveyedSample& sample);
  int least = 0;
};

namespace {

using Sampled = const SurveyedSample&;
constexpr std::array<Region::Measure, 7> kMeasures{{
    {"da", kDa, [](Sampled sample) { return sample.inputs.da; }},
    {"sa", kSa, [](Sampled sample) { return sample.inputs.sa; }},
    {"k", kK, [](Sampled sample) { return sample.inputs.k; }},
    {"s", kS, [](Sampled sample) { return sample.inputs.s; }},
    {"d", kD, [](Sampled sample) { return sample.inputs.d; }},
    {"s-d", kS | kD, [](Sampled sample) { return sample.inputs.s - sample.inputs.d; }, -255},
    {"the right result", 0,
     [](Sampled sample) { return static_cast<int>(std::lround(sample.got - sample.error)); }},
}};

constexpr std::size_t kMostRanges = 3;
// How many odd samples a range would hold, were they spread evenly, before its lack of them counts.
constexpr double kLeastExpected = 16;

}  // namespace

Region::Region(const SurveyedSamples& samples, unsigned inputs,
               const std::function<bool(const SurveyedSample&)>& is_odd) {
  SurveyedSamples odd;
  std::copy_if(samples.begin(), samples.end(), std::back_inserter(odd), is_odd);
  for (SurveyedSamples inside = samples; !odd.empty() && ranges_.size() < kMostRanges;) {
    const auto count = static_cast<double>(inside.size());
    const double needed =
        std::max(kLeastExpected * count / static_cast<double>(odd.size()), count / 32);
    std::optional<Range> best;
    double most = 0;
    for (const Measure& measure : kMeasures) {
      if ((measure.needs & ~inputs) != 0) continue;
      Range range{&measure, 255, measure.least};
      for (const SurveyedSample& sample : odd) {
        range.first = std::min(range.first, measure.of(sample));
        range.last = std::max(range.last, measure.of(sample));
      }
      double below = 0;
      double above = 0;
      for (const SurveyedSample& sample : inside) {
        const int value = measure.of(sample);
        below += value < range.first ? 1 : 0;
        above += value > range.last ? 1 : 0;
      }
      // A bound that leaves out few samples is only where the odd ones happen to end.
      if (below < needed) range.first = measure.least, below = 0;
      if (above < needed) range.last = 255, above = 0;
      if (below + above <= most) continue;
      most = below + above;
      best = range;
    }
    if (!best) break;
    ranges_.push_back(*best);
    std::erase_if(inside, [&](const SurveyedSample& sample) { return !holds(sample); });
  }
}

bool Region::holds(const SurveyedSample& sample) const {
  return std::all_of(ranges_.begin(), ranges_.end(), [&](const Range& range) {
    const int value = range.measure->of(sample);
    return range.first <= value && value <= range.last;
  });
}

std::string Region::text() const {
  std::string text;
  for (const auto& [measure, first, last] : ranges_) {
    text += text.empty() ? "" : " and ";
    if (measure->needs == kDa && first == 0 && last == 254) {
      text += "the destination is translucent (da is below 255)";
      continue;
    }
    text += fmt::format("{} is {}", measure->name,
                        first == last             ? std::to_string(first)
                        : first == measure->least ? fmt::format("at most {}", last)
                        : last == 255             ? fmt::format("at least {}", first)
                                                  : fmt::format("from {} to {}", first, last));
  }
  return text;
}

}  // namespace pixoracle
