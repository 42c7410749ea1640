// A scaler that has the right filter, and loses precision on the way.
#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "oracle/diagnosis/questions.h"
#include "oracle/diagnosis/scaler_model.h"
#include "oracle/judging/samples.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

// All that differ from `base` in one step of the scaler.
std::vector<Liberties> neighbours_of(const Liberties& base) {
  std::vector<Liberties> all;
  const auto another = [&]() -> Liberties& { return all.emplace_back(base); };
  another().steps_in_16_16 = !base.steps_in_16_16;
  another().phase = {};
  another().weights = {};
  another().between_passes = {};
  for (const bool truncates : {false, true}) {
    for (int bits = 1; bits <= 8; ++bits) another().phase = {bits, truncates};
    for (int bits = 2; bits <= 12; ++bits) {
      for (const SumRepair repair : {SumRepair::none, SumRepair::largest_tap, SumRepair::last_tap,
                                     SumRepair::carried, SumRepair::divided}) {
        another().weights = {bits, truncates};
        all.back().repair = repair;
      }
    }
    for (const bool down_first : {false, true}) {
      another().between_passes = {0, truncates};
      all.back().down_first = down_first;
    }
  }
  return all;
}

class ModelFit {
 public:
  explicit ModelFit(const std::vector<Judged>& calls) {
    for (const Judged& judged : calls) count_ += models_.emplace_back(judged).results().size();
  }

  [[nodiscard]] std::size_t count() const { return count_; }

  // Takes one liberty at a time, as long as the kernel's results come nearer.
  [[nodiscard]] Liberties best() const {
    Liberties best;
    double least = spread(best);
    for (bool improved = true; improved;) {
      improved = false;
      const double needed = 0.98 * least;
      for (const Liberties& other : neighbours_of(best)) {
        const double own = spread(other);
        // Of two that are equal but for round-off, the first is the simpler.
        if (own >= std::min(needed, least - 1e-9)) continue;
        best = other;
        least = own;
        improved = true;
      }
    }
    return best;
  }

  // The results that the model does not give, when it rounds or truncates at the end.
  [[nodiscard]] std::size_t misses(const Liberties& liberties, bool truncates) const {
    std::size_t count = 0;
    for_each_sample(liberties, [&](int got, double value) {
      count += Cut{0, truncates}.of(value) != got ? 1U : 0U;
    });
    return count;
  }
  [[nodiscard]] std::size_t misses(const Liberties& liberties) const {
    return std::min(misses(liberties, false), misses(liberties, true));
  }

 private:
  void for_each_sample(const Liberties& liberties, const auto& take) const {
    for (const ScalerModel& model : models_) {
      const std::vector<double> values = model.values(liberties);
      for (std::size_t i = 0; i < values.size(); ++i) take(model.results()[i], values[i]);
    }
  }

  // The variance of the errors, which is the same however the last step rounds.
  [[nodiscard]] double spread(const Liberties& liberties) const {
    Errors errors;
    for_each_sample(liberties, [&](int got, double value) { errors.add(got - value); });
    return errors.rms() * errors.rms() - errors.mean() * errors.mean();
  }

  std::vector<ScalerModel> models_;
  std::size_t count_ = 0;
};

// The sizes are odd, so that a first pass seldom lands on a tie, where kernels differ. The levels
// leave room for ringing.
std::vector<Judged> opaque_calls(const Probe& probe) {
  constexpr std::int64_t kMostPixels = 50'000;
  Random random(0, 11);
  std::vector<OwnedCall> calls;
  for (const auto& [from, to] :
       {std::pair<Size, Size>{{101, 47}, {61, 29}}, {{37, 17}, {79, 45}}}) {
    if (probe.source_size(from).pixels() + probe.output_size(to).pixels() > kMostPixels) continue;
    OwnedCall& call = calls.emplace_back(probe.noise(from, to, Content::opaque_noise, random));
    call.src = changed(call.src, [](Pixel pixel) {
      for (std::size_t i = 0; i < kAlpha; ++i) pixel[i] = to_byte(48 + pixel[i] * 5 / 8);
      return pixel;
    });
  }
  return judge_all(probe, calls);
}

const char* verb_of(Cut cut) { return cut.truncates ? "truncates" : "rounds"; }

std::string text_of(const Liberties& taken, bool truncates_at_end) {
  std::vector<std::string> steps;
  if (taken.steps_in_16_16) steps.emplace_back("steps in 16.16");
  if (taken.phase.is_made())
    steps.push_back(fmt::format("{} each sample point to {} bits of fraction", verb_of(taken.phase),
                                taken.phase.bits));
  if (taken.weights.is_made())
    steps.push_back(fmt::format("{} each weight to {} bits of fraction", verb_of(taken.weights),
                                taken.weights.bits));
  if (taken.between_passes.is_made())
    steps.push_back(fmt::format("filters {} first and {} to bytes between the passes",
                                taken.down_first ? "down" : "across",
                                verb_of(taken.between_passes)));
  if (truncates_at_end) steps.emplace_back("truncates the result");
  return join({steps.begin(), steps.end()}, ", and ");
}

// What is left of a colour that was multiplied by its alpha in bytes, and divided again.
bool went_through_bytes(int colour, int alpha, int got) {
  const int product = colour * alpha / 255;
  const auto is_near = [&](int stored) {
    return std::abs(std::min(255.0, 255.0 * stored / alpha) - got) <= 1.5;
  };
  return is_near(product) || is_near(product + 1);
}

}  // namespace

std::vector<Finding> find_lost_precision(const Probe& probe) {
  const Scale& how = *probe.scale();
  if (how.filter == Filter::nearest || how.filter == Filter::trilinear || how.rect ||
      how.blend != ScaleBlend::src)
    return {};
  const std::vector<Judged> calls = opaque_calls(probe);
  if (std::ranges::none_of(calls,
                           [](const Judged& one) { return one.first_failure().has_value(); }))
    return {};
  const ModelFit fit(calls);
  if (fit.count() < 500) return {};
  const Liberties taken = fit.best();
  const std::size_t misses = fit.misses(taken);
  // A kernel may break ties its own way, and have weights of 14 bits or so.
  if (misses * 50 > fit.count()) return {};
  const auto matters = [&](const Liberties& without) {
    return fit.misses(without) > 4 * misses + 20;
  };
  const std::string evidence =
      fmt::format("{} {} sampled results are those of a scaler that {}",
                  misses == 0 ? "all" : fmt::format("all but {} of", misses),
                  with_commas(fit.count()), text_of(taken, fit.misses(taken, false) > misses));
  std::vector<Finding> findings;
  Liberties without = taken;
  without.between_passes = {};
  if (matters(without))
    findings.push_back({FindingKind::rounds_twice,
                        evidence + ". Keep the first pass in a wider type, with its fraction"});
  without = taken;
  without.phase = without.weights = {};
  if (matters(without))
    findings.push_back({FindingKind::coarse_weights, evidence + ". Keep more bits"});
  return findings;
}

std::optional<Finding> find_premultiplied_bytes(const Probe& probe) {
  const Scale& how = *probe.scale();
  if (how.alpha != AlphaMode::straight || how.blend != ScaleBlend::src ||
      !info_of(probe.formats().src).has_alpha() || !info_of(probe.formats().dst).has_alpha())
    return std::nullopt;
  Random random(0, 12);
  OwnedCall call = probe.noise({17, 17}, {23, 21}, Content::noise, random);
  std::string example;
  // In a flat image no weight has a say, and a low alpha leaves few levels for the colour.
  for (const Pixel& flat : {Pixel{200, 100, 50, 3}, {30, 140, 230, 7}, {77, 180, 9, 20}}) {
    call.src = filled(call.src.width(), call.src.height(), call.src.format(), flat);
    const auto judged = probe.judge(call);
    if (!judged) return std::nullopt;
    const int x = call.dst.width() / 2;
    const int y = call.dst.height() / 2;
    const Pixel got = judged->actual.at(x, y);
    if (got[kAlpha] != flat[kAlpha] || judged->expected.at(x, y) != flat) return std::nullopt;
    for (std::size_t channel = 0; channel < kAlpha; ++channel) {
      if (!went_through_bytes(flat[channel], flat[kAlpha], got[channel])) return std::nullopt;
      if (example.empty() &&
          judged->failing[4 * static_cast<std::size_t>(y * call.dst.width() + x) + channel])
        example = fmt::format("a flat {} becomes {}", pixel_text(flat), pixel_text(got));
    }
  }
  if (example.empty()) return std::nullopt;
  return Finding{
      FindingKind::rounds_twice,
      fmt::format("it holds premultiplied colours in 8 bits: {}, and other faint colours "
                  "also come out as a byte divided by their alpha. Keep colour times "
                  "alpha in 16 bits or more until that division",
                  example)};
}

}  // namespace pixoracle
