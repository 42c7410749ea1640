#include "oracle/diagnosis/formula_fit.h"

#include <algorithm>
#include <bitset>
#include <cmath>

#include <fmt/format.h>

#include "oracle/diagnosis/region.h"
#include "oracle/judging/blend_judge.h"

namespace pixoracle {
namespace {

// With fewer, a formula could fit by chance.
constexpr std::size_t kLeastSamples = 200;
constexpr std::size_t kLeastDifferentResults = 32;
constexpr std::ptrdiff_t kLeastFailures = 3;
// No way to round or to divide is off by more.
constexpr double kLargestRoundOff = 3;

using Selection = std::vector<const SurveyedSample*>;

// Which samples a formula is asked to reproduce.
struct Scope {
  std::string words;
  std::function<bool(const SurveyedSample&)> holds;

  [[nodiscard]] Scope narrowed(std::string new_words, const decltype(holds)& also) const {
    return {std::move(new_words), [own = holds, also](const SurveyedSample& sample) {
              return own(sample) && also(sample);
            }};
  }
};

// Negative if the formula gives less than the kernel did, and positive if more. A value outside
// the channel's range may have been clamped, or cut to its low bits.
std::int64_t excess(const Formula& formula, int bias, const SurveyedSample& sample) {
  const std::int64_t value = formula.value(sample.inputs, bias);
  const int top = sample.inputs.tops.d;
  const std::int64_t clamped = std::clamp<std::int64_t>(value, 0, top) - sample.got;
  const std::int64_t wrapped = ((value - sample.got + top / 2 + 1) & top) - (top / 2 + 1);
  return std::abs(wrapped) < std::abs(clamped) ? wrapped : clamped;
}

// The number in that range that a person is likeliest to have written: the one with most trailing
// zeros. That also halves the range, as a search needs.
int roundest(int low, int high) {
  if (low <= 0 && 0 <= high) return 0;
  int number = high;
  while (number > 0 && (number & (number - 1)) >= low) number &= number - 1;
  return number;
}

std::optional<int> solve_for_bias(const Candidate& candidate, const Selection& samples) {
  int low = 0;
  int high = candidate.divisor;
  while (low <= high) {
    const int bias = roundest(low, high);
    std::int64_t off = 0;
    for (auto sample = samples.begin(); off == 0 && sample != samples.end(); ++sample)
      off = excess(candidate.formula, bias, **sample);
    if (off == 0) return bias;
    if (std::abs(off) > 2) break;  // a bias is worth a level at most, in each of two products
    if (off < 0) {
      low = bias + 1;
    } else {
      high = bias - 1;
    }
  }
  return std::nullopt;
}

// Most formulas are then ruled out by the first few: failures, and others, from all over the
// survey.
void put_telling_samples_first(Selection& samples) {
  constexpr std::size_t kFew = 32;
  Random random(0, 14);
  for (std::size_t i = 0; i < kFew; ++i) {
    std::size_t picked = i + random.next() % (samples.size() - i);
    while (i % 2 == 0 && picked + 1 < samples.size() && !samples[picked]->fails) ++picked;
    std::swap(samples[i], samples[picked]);
  }
}

// For the colours or for alpha, either at full opacity or below it.
class Fitter {
 public:
  Fitter(const Probe& probe, const std::vector<WeightSteps>& steps, bool is_alpha, bool is_faded)
      : blend_(probe.job().domain()),
        op_(blend_.op()),
        steps_(steps),
        is_alpha_(is_alpha),
        is_faded_(is_faded),
        has_both_(op_.composes && probe.opacity().last == 255 &&
                  (probe.opacity().count() > 1 || blend_.how.has_mask())) {}

  void fit(std::size_t channel, SurveyedSamples& all, std::vector<FittedFormula>& fits) {
    Selection own;
    for (const SurveyedSample& sample : all) {
      if (is_own(sample)) own.push_back(&sample);
    }
    // Once a formula is known, one failure is enough to expect its like in another channel.
    least_failures_ = fits.empty() ? kLeastFailures : 1;
    if (!is_enough(own)) return;
    if (candidates_.empty() || blend_.formats.is_narrow())
      candidates_ = candidates_for(blend_, channel, is_faded_);
    std::optional<FittedFormula> fit;
    Scope scope;
    for (const Scope& tried : ever_narrower_scopes()) {
      if (!fit) fit = fit_in(scope = tried, own);
    }
    if (!fit) fit = fit_beside_large_errors(scope, own, channel);
    if (!fit) {
      fit = fit_in(scope.narrowed(scope.words + " on plain noise", &SurveyedSample::is_plain_noise),
                   own);
    }
    if (!fit) return;
    const auto is_left = [&](const SurveyedSample& one) {
      return one.is_unexplained && !is_own(one);
    };
    const auto equals_it = [&](const SurveyedSample& one) {
      return excess(fit->candidate.formula, fit->bias, one) == 0;
    };
    // The few samples at a full mask may have had no formula of their own.
    const bool holds_for_all = blend_.how.has_mask() && is_faded_ && fit->scope.empty() &&
                               std::ranges::any_of(all, is_left) &&
                               std::ranges::all_of(all, equals_it);
    if (holds_for_all) fit->samples = all.size();
    for (SurveyedSample& sample : all) {
      if (sample.is_unexplained && (holds_for_all || is_own(sample)))
        sample.is_unexplained = !fit->scope.empty() && !equals_it(sample);
    }
    const char* full = blend_.how.has_mask() ? "a full mask" : "full opacity";
    if (has_both_ && !holds_for_all)
      fit->scope.insert(0, fmt::format(" {} {}", is_faded_ ? "below" : "at", full));
    add(channel, *fit, fits);
  }

 private:
  [[nodiscard]] bool is_own(const SurveyedSample& sample) const {
    return is_faded_ == (op_.composes && std::min(sample.inputs.k, sample.inputs.m) < 255);
  }

  [[nodiscard]] bool is_enough(const Selection& samples) const {
    std::bitset<256> results;
    std::ptrdiff_t failures = 0;
    for (const SurveyedSample* sample : samples) {
      results.set(to_byte(sample->got));
      failures += sample->fails ? 1 : 0;
    }
    // Three quarters of a narrow channel's levels will do, but the two of one bit will not.
    const auto levels =
        static_cast<std::size_t>(samples.empty() ? 0 : samples[0]->inputs.tops.d) + 1;
    return samples.size() >= kLeastSamples &&
           results.count() >= std::clamp<std::size_t>(levels * 3 / 4, 8, kLeastDifferentResults) &&
           failures >= least_failures_;
  }

  // Kernels take shortcuts at the ends, right or wrong, which the formula for the rest lacks.
  [[nodiscard]] std::vector<Scope> ever_narrower_scopes() const {
    std::vector<Scope> scopes{{"", [](const SurveyedSample& /*sample*/) { return true; }}};
    const Input fading = blend_.how.has_mask() ? kM : kK;
    std::vector<Input> weights{op_.has(kMixesByOpacity) ? fading : kSa};
    if (op_.id == BlendOp::modulate) weights = {kS, kD};
    if (is_faded_) weights.push_back(fading);
    if (op_.has(kGoesOver) && op_.has(kStraightResult)) weights.push_back(kDa);
    std::vector<std::string> ranges;
    ranges.reserve(weights.size());
    for (const Input weight : weights)
      ranges.push_back(fmt::format("{} from 1 to 254", info_of(weight).name));
    const auto words = [&] { return " with " + join({ranges.begin(), ranges.end()}, " and "); };
    scopes.push_back({words(), [weights](const SurveyedSample& sample) {
                        return std::ranges::all_of(weights, [&](Input weight) {
                          return sample.inputs.*info_of(weight).member % 255 != 0;
                        });
                      }});
    for (const WeightSteps& steps : steps_) {
      const auto weight = std::ranges::find(weights, steps.weight);
      if (!steps.has_wide_end() || weight == weights.end()) continue;
      ranges[static_cast<std::size_t>(weight - weights.begin())] = fmt::format(
          "{} from {} to {}",
          is_faded_ && steps.weight == kSa ? (blend_.how.has_mask() ? "sa*m/255" : "sa*k/255")
                                           : info_of(*weight).name,
          steps.last_like_none + 1, steps.first_like_all - 1);
      scopes.push_back(scopes.back().narrowed(
          words(), [steps](const SurveyedSample& sample) { return steps.is_inner(sample); }));
    }
    if (op_.has(kWeightsSumToOne)) {
      ranges.emplace_back(is_alpha_ ? "sa other than da" : "s other than d");
      scopes.push_back(scopes.back().narrowed(words(), [](const SurveyedSample& sample) {
        return sample.inputs.s != sample.inputs.d;
      }));
    }
    return scopes;
  }

  // A large fault in one region need not hide the formula of the rest.
  [[nodiscard]] std::optional<FittedFormula> fit_beside_large_errors(const Scope& scope,
                                                                     const Selection& own,
                                                                     std::size_t channel) const {
    const auto is_large = [&](const SurveyedSample& sample) {
      return std::abs(sample.error) > kLargestRoundOff && scope.holds(sample);
    };
    if (std::ranges::none_of(own, [&](const SurveyedSample* sample) { return is_large(*sample); }))
      return std::nullopt;
    SurveyedSamples samples;
    for (const SurveyedSample* sample : own) samples.push_back(*sample);
    const Region region(samples, blend_.inputs(channel) | kDa, is_large);
    return fit_in(
        scope.narrowed(scope.words + ", except where " + region.text() + ",",
                       [&](const SurveyedSample& sample) { return !region.holds(sample); }),
        own);
  }

  [[nodiscard]] std::optional<FittedFormula> fit_in(const Scope& scope,
                                                    const Selection& own) const {
    Selection samples;
    std::ranges::copy_if(own, std::back_inserter(samples),
                         [&](const SurveyedSample* sample) { return scope.holds(*sample); });
    if (!is_enough(samples)) return std::nullopt;
    put_telling_samples_first(samples);
    for (const Candidate& candidate : candidates_) {
      const std::optional<int> bias = solve_for_bias(candidate, samples);
      if (!bias) continue;
      FittedFormula fit{candidate, *bias, {}, samples.size(), scope.words};
      for (const SurveyedSample* sample : samples) {
        // Only a result at an end, or far from the right one, can have left the range.
        const int top = sample->inputs.tops.d;
        if (sample->got % top != 0 && 4 * std::abs(sample->error) < top &&
            op_.composes != Operator::plus)
          continue;
        const std::int64_t value = candidate.formula.value(sample->inputs, *bias);
        if (value == sample->got) continue;
        (std::clamp<std::int64_t>(value, 0, top) == sample->got ? fit.needs_clamp
                                                                : fit.needs_wrap) = true;
      }
      if (fit.needs_clamp && fit.needs_wrap) continue;
      return fit;
    }
    return std::nullopt;
  }

  // Channels with one formula share a report.
  static void add(std::size_t channel, const FittedFormula& fit, std::vector<FittedFormula>& fits) {
    auto same = std::find_if(fits.begin(), fits.end(), [&](const FittedFormula& other) {
      return other.bias == fit.bias && other.scope == fit.scope &&
             other.candidate.formula.text() == fit.candidate.formula.text();
    });
    if (same == fits.end()) {
      same = fits.insert(same, fit);
    } else {
      same->samples += fit.samples;
      same->needs_clamp |= fit.needs_clamp;
      same->needs_wrap |= fit.needs_wrap;
    }
    same->channels.push_back(channel);
  }

  BlendDomain blend_;
  const OpInfo& op_;
  const std::vector<WeightSteps>& steps_;
  bool is_alpha_;
  bool is_faded_;
  bool has_both_;  // samples at full opacity, and faded ones
  std::ptrdiff_t least_failures_ = kLeastFailures;
  std::vector<Candidate> candidates_;
};

}  // namespace

std::vector<FittedFormula> fit_formulas(const Probe& probe, const std::vector<WeightSteps>& steps,
                                        Survey& survey) {
  std::vector<FittedFormula> fits;
  for (const bool is_faded : {false, true}) {
    Fitter colours(probe, steps, false, is_faded);
    for (std::size_t channel = 0; channel < kAlpha; ++channel)
      colours.fit(channel, survey.channels[channel], fits);
    Fitter(probe, steps, true, is_faded).fit(kAlpha, survey.channels[kAlpha], fits);
  }
  return fits;
}

}  // namespace pixoracle
