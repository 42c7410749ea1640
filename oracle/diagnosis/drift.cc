// Errors too small for a loose contract, which add up when a blend is repeated.
#include <fmt/format.h>

#include "oracle/diagnosis/questions.h"

namespace pixoracle {
namespace {

constexpr int kRounds = 100;
// Levels and alphas, the most telling first.
constexpr std::array<std::pair<int, int>, 8> kLayers{
    {{255, 8}, {255, 1}, {255, 128}, {255, 255}, {128, 8}, {128, 128}, {0, 8}, {0, 128}}};

std::string name_of(const OwnedCall& call, int x) {
  const Blending& how = *call.how.blend();
  const BlendOp op = how.op;
  const int level = call.dst.at(x, 0)[0];
  const std::string colour = level == 255 ? "white" : level == 0 ? "black" : "grey";
  if (op == BlendOp::modulate) return colour + " times white";
  if (!how.reads_destination()) return fmt::format("{} of opaque {}", info_of(op).name, colour);
  if (info_of(op).has(kMixesByOpacity))
    return fmt::format("{0} to {0} by {1}", colour, how.opacity);
  return fmt::format("{0} at alpha {1} over {0}", colour, call.src.at(x, 0)[kAlpha]);
}

}  // namespace

std::optional<Drift> find_drift(const Probe& probe) {
  if (probe.blend() == nullptr || !probe.job().domain().is_of_version_1()) return std::nullopt;
  const BlendOp op = probe.blend()->op;
  const Levels range = probe.opacity();
  const auto layer = [](int x) { return kLayers[static_cast<std::size_t>(x) % kLayers.size()]; };
  const auto source = [&](int x, int /*y*/) {
    const auto [level, alpha] = layer(x);
    if (!info_of(op).has(kGoesOver)) return grey(op == BlendOp::modulate ? 255 : level);
    return grey(probe.job().how.needs_premultiplied(kS) ? level * alpha / 255 : level, alpha);
  };
  // As wide as any vector, so that the kernel's main loop is the one that runs.
  const OwnedCall start{
      Blending{op, to_byte(info_of(op).has(kMixesByOpacity) ? std::clamp(8, range.first, range.last)
                                                            : range.last)},
      drawn(64, 1, probe.formats().src, source),
      drawn(64, 1, probe.formats().dst, [&](int x, int /*y*/) { return grey(layer(x).first); })};
  std::vector<Image> rounds{start.dst};
  for (OwnedCall call = start; rounds.size() <= kRounds;) {
    const auto result = probe.output(call);
    if (!result || (rounds.size() == 1 && *result == start.dst)) return std::nullopt;
    rounds.push_back(call.dst = *result);
    if (!probe.blend()->reads_destination())
      call.src = converted(result->view(), call.src.format());
    call.make_valid();
  }
  const std::vector<double> exact = estimated_values(start);
  for (int x = 0; x < std::ssize(kLayers); ++x) {
    Drift drift{name_of(start, x), {}};
    for (const Image& round : rounds) drift.levels.push_back(round.at(x, 0)[0]);
    const bool should_stay =
        std::abs(exact[4 * static_cast<std::size_t>(x)] - drift.levels.front()) < 1e-9;
    const bool adds_up = drift.levels.back() != drift.levels[1];
    if (should_stay && adds_up && drift.levels.back() != drift.levels.front()) return drift;
  }
  return std::nullopt;
}

}  // namespace pixoracle
