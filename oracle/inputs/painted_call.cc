#include "oracle/inputs/painted_call.h"

#include "oracle/inputs/contents.h"

namespace pixoracle {

bool varies_opacity(const Job& job) {
  return job.opacity.count() > 1 || job.open_options.contains("opacity");
}

int any_opacity(const Job& job, Random& random) {
  if (!varies_opacity(job)) return job.opacity.first;
  constexpr std::array kSpecial{0, 1, 127, 128, 254, 255};
  const int kind = random.below(3);
  if (kind == 0 && job.opacity.count() == 1) return job.opacity.first;
  if (kind != 1) return job.opacity_for(random.below(256));
  const int special = kSpecial[random.next() % kSpecial.size()];
  return job.opacity.count() == 1 ? special
                                  : std::clamp(special, job.opacity.first, job.opacity.last);
}

void place_anywhere(OwnedCall& call, Random& random) {
  const int kind = random.below(3);
  if (kind == 2) {
    const int offset = random.below(64);
    call.placement = at_offset(offset, random.below(64));
    return;
  }
  call.placement = {.guard_before = kind == 0};
  const int padding = random.below(8);
  if (padding < 3) call.placement.src_gap = call.placement.dst_gap = 4 * random.between(1, 16);
  if (padding == 3) pad_rows_to_a_power_of_two(call, random);
}

OwnedCall painted(const Job& job, Look above, Look below, Size size, Random& random) {
  const auto& others = job.other_formats;
  const FormatPair formats =
      !others.empty() && random.below(3) == 0 ? others[random.next() % others.size()] : job.formats;
  size.width = job.subject->width_from(size.width);
  OwnedCall call{job.domain().at(any_opacity(job, random)), paint(above, size, formats.src, random),
                 paint(below, size, formats.dst, random)};
  give_mask(call, MaskContent::any, random);
  place_anywhere(call, random);
  return call;
}

}  // namespace pixoracle
