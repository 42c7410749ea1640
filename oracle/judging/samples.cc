#include "oracle/judging/samples.h"

namespace pixoracle {

std::vector<OwnedCall> ordinary_calls(const Probe& probe) {
  Random random(0, 0);
  std::vector<OwnedCall> calls;
  if (probe.blend() != nullptr) {
    // A row has only one solid colour.
    const int rows = probe.blend()->is_solid ? 128 : 16;
    for (int row = 0; row < rows; ++row) {
      OwnedCall& call =
          calls.emplace_back(probe.noise({}, {8192 / rows, 1}, Content::noise, random));
      if (row == 1) call.how.set_opacity(probe.opacity().last);
      for (const auto& [image, colour] : {std::pair(&call.src, kS), std::pair(&call.dst, kD)}) {
        if (row >= rows / 2 && !call.how.needs_premultiplied(colour)) continue;
        const FormatInfo& format = info_of(image->format());
        *image = changed(*image, [&](Pixel pixel) {
          for (std::size_t i = 0; i < kAlpha; ++i)
            pixel[i] = to_byte(random.below(colour_limit(format, i, pixel[kAlpha]) + 1));
          return pixel;
        });
      }
      call.make_whole();
    }
    return calls;
  }
  for (const auto& [from, to] :
       {std::pair<Size, Size>{{100, 47}, {61, 29}}, {{37, 17}, {100, 45}}}) {
    for (const Content content : {Content::noise, Content::opaque_noise}) {
      OwnedCall& call = calls.emplace_back(probe.noise(from, to, content, random));
      call.src = changed(call.src, [](Pixel pixel) {
        for (std::size_t i = 0; i < kAlpha; ++i) pixel[i] = to_byte(48 + pixel[i] * 5 / 8);
        if (pixel[kAlpha] < 255) pixel[kAlpha] = to_byte(112 + pixel[kAlpha] * 3 / 8);
        return pixel;
      });
      call.make_valid();
    }
    if (probe.source_size(from) != from && probe.output_size(to).height != to.height) break;
  }
  return calls;
}

std::vector<Judged> judge_all(const Probe& probe, const std::vector<OwnedCall>& calls) {
  std::vector<Judged> all;
  for (const OwnedCall& call : calls) {
    if (auto judged = probe.judge(call)) all.push_back(std::move(*judged));
  }
  return all;
}

}  // namespace pixoracle
