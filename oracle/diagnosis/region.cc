#include "oracle/diagnosis/region.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/format.h>

namespace pixoracle {

struct Region::Measure {
  const char* name;
  unsigned needs;  // inputs
  int (*of)(const SurveyedSample& sample);
  int least = 0;
};

namespace {

using Sampled = const SurveyedSample&;
constexpr std::array<Region::Measure, 9> kMeasures{{
    {"da", kDa, [](Sampled sample) { return sample.inputs.da; }},
    {"sa", kSa, [](Sampled sample) { return sample.inputs.sa; }},
    {"k", kK, [](Sampled sample) { return sample.inputs.k; }},
    {"m", kM, [](Sampled sample) { return sample.inputs.m; }},
    {"s", kS, [](Sampled sample) { return sample.inputs.s; }},
    {"d", kD, [](Sampled sample) { return sample.inputs.d; }},
    {"s-d", kS | kD, [](Sampled sample) { return sample.inputs.s - sample.inputs.d; }, -255},
    {"|s-d|", kS | kD, [](Sampled sample) { return std::abs(sample.inputs.s - sample.inputs.d); }},
    {"the right result", 0,
     [](Sampled sample) { return static_cast<int>(std::lround(sample.got - sample.error)); }},
}};

// How many odd samples a range would hold, were they spread evenly, before its lack of them counts.
constexpr double kLeastExpected = 16;
// A range that leaves out less than this share is not worth its words.
constexpr double kLeastShare = 1.0 / 32;

}  // namespace

// The inputs themselves come first, since code tests those.
Region::Region(const SurveyedSamples& samples, unsigned inputs,
               const std::function<bool(const SurveyedSample&)>& is_odd) {
  SurveyedSamples odd;
  std::copy_if(samples.begin(), samples.end(), std::back_inserter(odd), is_odd);
  SurveyedSamples inside = samples;
  for (const bool is_derived : {false, true}) {
    while (!odd.empty() && narrow(inside, odd, inputs, is_derived))
      std::erase_if(inside, [&](const SurveyedSample& sample) { return !holds(sample); });
  }
  drop_needless_ranges(samples);
}

bool Region::narrow(const SurveyedSamples& inside, const SurveyedSamples& odd, unsigned inputs,
                    bool is_derived) {
  const double needed = static_cast<double>(inside.size()) *
                        std::max(kLeastExpected / static_cast<double>(odd.size()), kLeastShare);
  std::optional<Range> best;
  double most = 0;
  for (const Measure& measure : kMeasures) {
    if ((measure.needs & ~inputs) != 0 || std::has_single_bit(measure.needs) == is_derived ||
        std::ranges::count(ranges_, &measure, &Range::measure) > 0)
      continue;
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
  if (best) ranges_.push_back(*best);
  return best.has_value();
}

// A later range may leave out nearly all that an earlier one did.
void Region::drop_needless_ranges(const SurveyedSamples& samples) {
  const auto count_inside = [&] {
    return static_cast<double>(std::count_if(
        samples.begin(), samples.end(), [&](const SurveyedSample& one) { return holds(one); }));
  };
  const double inside = count_inside();
  for (std::ptrdiff_t i = 0; i + 1 < std::ssize(ranges_);) {
    const std::vector<Range> all = ranges_;
    ranges_.erase(ranges_.begin() + i);
    if (count_inside() <= inside * (1 + kLeastShare)) continue;
    ranges_ = all;
    ++i;
  }
}

bool Region::Range::holds(const SurveyedSample& sample) const {
  const int value = measure->of(sample);
  return first <= value && value <= last;
}

bool Region::holds(const SurveyedSample& sample) const {
  return std::ranges::all_of(ranges_, [&](const Range& range) { return range.holds(sample); });
}

bool Region::bounds(Input input) const {
  return std::ranges::any_of(ranges_,
                             [&](const Range& range) { return range.measure->needs == input; });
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
