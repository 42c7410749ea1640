// A scaler that changes a flat image.
#include <cmath>

#include <fmt/format.h>

#include "oracle/diagnosis/questions.h"

namespace pixoracle {
namespace {

// The level furthest from a flat, opaque one that comes out past the contract.
std::optional<int> changed_level(const Probe& probe, OwnedCall call, int level) {
  call.src = filled(call.src.width(), call.src.height(), call.src.format(), grey(level));
  const auto judged = probe.judge(call);
  std::optional<int> furthest;
  for (std::size_t i = 0; judged && i < judged->exact.size(); i += 4) {
    if (judged->failing[i] && std::abs(judged->exact[i] - level) < 1e-5 &&
        std::abs(judged->got(i) - level) > std::abs(furthest.value_or(level) - level))
      furthest = judged->got(i);
  }
  return furthest;
}

}  // namespace

bool changes_dim_constants(const Probe& probe, OwnedCall call) {
  constexpr int kUnwritten = 200;
  call.dst = filled(call.dst.width(), call.dst.height(), call.dst.format(), grey(kUnwritten));
  return changed_level(probe, call, 4).value_or(kUnwritten) != kUnwritten;
}

Finding describe_changed_constants(const Probe& probe, const Judged& flat, std::size_t sample) {
  constexpr const char* kRepair =
      "See that the weights add up to exactly 1 at every phase and fit their type, and that the "
      "sum is rounded";
  Random random(0, 0);
  for (const OwnedCall& call : {probe.noise({5, 4}, {13, 7}, Content::noise, random), flat.call}) {
    // A bright level shows a wrong sum of weights best, short of where it would saturate.
    for (const int level : {200, 255}) {
      if (const auto got = changed_level(probe, call, level)) {
        return {FindingKind::constant_not_kept, fmt::format("from {}, a flat {} becomes {}. {}",
                                                            call.sizes(), level, *got, kRepair)};
      }
    }
  }
  // Opaque levels stay. A low alpha shows best what a loss of precision does to the others.
  OwnedCall faint = flat.call;
  faint.src = filled(faint.src.width(), faint.src.height(), faint.src.format(), {200, 100, 50, 3});
  const auto judged = faint.how.needs_premultiplied(kS) ? std::nullopt : probe.judge(faint);
  if (judged && judged->largest_error() > 8 && faint.how.scale()->alpha == AlphaMode::straight &&
      faint.how.scale()->blend == ScaleBlend::src &&
      info_of(faint.how.scale()->edge).has(kKeepsFlatImages)) {
    const Pixel got = judged->actual.at(0, 0);
    return {FindingKind::constant_not_kept,
            fmt::format("opaque levels stay, but a flat (200,100,50,3) becomes ({},{},{},{}), as "
                        "happens when pixels are "
                        "premultiplied in 8 bits. Keep colour times alpha in 16 bits or more",
                        got[0], got[1], got[2], got[3])};
  }
  const Pixel pixel = flat.call.src.at(0, 0);
  return {FindingKind::constant_not_kept,
          fmt::format("on a flat ({},{},{},{}), {}. {}", pixel[0], pixel[1], pixel[2], pixel[3],
                      flat.describe(sample), kRepair)};
}

}  // namespace pixoracle
