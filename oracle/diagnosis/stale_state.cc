// A kernel that keeps something from one call, and wrongly uses it in the next.
#include <fmt/format.h>

#include "oracle/diagnosis/surroundings.h"

namespace pixoracle {
namespace {

const char* difference_between(const OwnedCall& earlier, const OwnedCall& call) {
  if (earlier.src.size() != call.src.size()) return "the source's size";
  if (earlier.dst.size() != call.dst.size()) return "the destination's size";
  if (earlier.placement.src_gap != call.placement.src_gap) return "the source's stride";
  if (earlier.placement.dst_gap != call.placement.dst_gap) return "the destination's stride";
  if (earlier.how.opacity() != call.how.opacity()) return "the opacity";
  if (earlier.mask != call.mask) return "some pixels of the mask";
  return earlier.src != call.src ? "some source pixels" : "some destination pixels";
}

}  // namespace

std::optional<Finding> explain_by_earlier_call(const Probe& probe, const OwnedCall& call) {
  // A call that has nothing in common with them takes the place of both in any cache.
  const auto larger = [](Size size) { return Size{size.width + 5, size.height + 5}; };
  Random random(0, 9);
  const OwnedCall unlike =
      probe.noise(larger(call.src.size()), larger(call.dst.size()), Content::noise, random);
  (void)probe.output(unlike);
  const auto stale = probe.judge(call);
  OwnedCall alone = call;
  alone.earlier = std::make_shared<const OwnedCall>(unlike);
  const auto fresh = probe.judge(alone);
  if (!stale || !fresh || stale->strayed || fresh->strayed) return std::nullopt;
  // Whatever changes between runs by itself is no matter of the call before.
  const auto sample = disagreement(*stale, *fresh);
  if (!sample || probe.output(alone) != fresh->actual) return std::nullopt;
  return Finding{
      FindingKind::nondeterministic,
      fmt::format("after a call that differs only in {}, {}, but {} after an unlike call. Look for "
                  "what is kept between calls, under a key that lacks this",
                  difference_between(*call.earlier, call), stale->describe(*sample),
                  fresh->got(*sample))};
}

}  // namespace pixoracle
