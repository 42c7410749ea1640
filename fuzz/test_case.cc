#include "fuzz/test_case.h"

#include <fmt/format.h>

#include "oracle/identify/matches.h"

namespace pixoracle {
namespace {

std::ptrdiff_t stride_of(const Image& image, int gap, int multiple) {
  return rounded_up(image.view().stride + (image.height() > 1 ? gap : 0), multiple);
}

std::string array_of(const char* declaration, const Image& image, int slack,
                     std::ptrdiff_t stride) {
  const ConstImageView view = image.view();
  std::vector<int> bytes(static_cast<std::size_t>(slack));
  for (int y = 0; y < view.height; ++y) {
    if (y > 0) bytes.resize(bytes.size() + static_cast<std::size_t>(stride - view.stride));
    bytes.insert(bytes.end(), view.row(y), view.row(y) + view.stride);
  }
  std::string text = fmt::format("__attribute__((aligned(64))) {}[] = {{", declaration);
  for (std::size_t i = 0; i < bytes.size(); ++i)
    text += fmt::format("{}{}", i == 0 ? "" : i % 20 == 0 ? ",\n    " : ", ", bytes[i]);
  return text + "};\n";
}

// The offsets are from aligned addresses, and 0 if the failure shows there too.
Placement from_aligned_starts(const Probe& probe, const Judged& judged, std::size_t sample) {
  OwnedCall call = judged.call;
  Placement& at = call.placement;
  const int row_slack = probe.job().subject->terms.row_slack;
  const Placement own = std::exchange(at, {.guard_before = true,
                                           .src_gap = at.src_gap,
                                           .dst_gap = at.dst_gap,
                                           .own_mask_gap = at.mask_gap()});
  const auto aligned = probe.judge(call);
  if (aligned && aligned->got(sample) == judged.got(sample)) return at;
  const int alignment = probe.job().subject->terms.address_multiple;
  const auto offset = [&](const Image& image, int slack, int gap, int multiple) {
    const std::ptrdiff_t size = (image.height() - 1) * stride_of(image, gap + row_slack, multiple) +
                                image.view().stride + row_slack;
    return static_cast<int>(
        (own.guard_before ? rounded_up(slack, multiple) : -rounded_up(size + slack, multiple)) &
        63);
  };
  at.src_slack = offset(call.src, own.src_slack, own.src_gap, alignment);
  at.dst_slack = offset(call.dst, own.dst_slack, own.dst_gap, alignment);
  if (call.mask)
    at.own_mask_slack = offset(*call.mask, own.mask_slack(), own.mask_gap(),
                               mask_alignment(alignment, call.dst.format(), call.mask->format()));
  return at;
}

}  // namespace

std::string test_case_of(const Probe& probe, const Judged& judged, std::size_t sample) {
  const OwnedCall& call = judged.call;
  constexpr std::int64_t kMostPixels = 4096;
  if (call.pixels() > kMostPixels) return "";
  const Placement at = from_aligned_starts(probe, judged, sample);
  const int multiple = probe.job().subject->terms.address_multiple;
  const std::ptrdiff_t src_stride =
      stride_of(call.src, at.src_gap + probe.job().subject->terms.row_slack, multiple);
  const std::ptrdiff_t dst_stride =
      stride_of(call.dst, at.dst_gap + probe.job().subject->terms.row_slack, multiple);
  const std::ptrdiff_t mask_stride =
      call.mask ? stride_of(*call.mask, at.mask_gap() + probe.job().subject->terms.row_slack,
                            mask_alignment(multiple, call.dst.format(), call.mask->format()))
                : 0;
  const bool is_solid = call.how.is_solid();
  const auto start = [](const char* name, std::ptrdiff_t offset) {
    return offset == 0 ? name : fmt::format("{} + {}", name, offset);
  };
  const FormatInfo& layout = info_of(call.dst.format());
  std::string text =
      fmt::format("/* {} --format {} --dst-format {} */\n", Match{call.how}.flags(),
                  info_of(call.src.format()).name, layout.name) +
      array_of("const uint8_t src", is_solid ? cropped(call.src, {0, 0, 1, 1}) : call.src,
               at.src_slack, src_stride) +
      (call.mask ? array_of("const uint8_t mask", *call.mask, at.mask_slack(), mask_stride) : "") +
      array_of("uint8_t dst", call.dst, at.dst_slack, dst_stride);
  if (const Blending* blend = call.how.blend()) {
    const bool takes_opacity = probe.job().subject->takes_opacity();
    for (int y = 0; y < call.dst.height(); ++y) {
      text +=
          fmt::format("kernel({}, {}, {}{}{});\n", start("dst", at.dst_slack + y * dst_stride),
                      start("src", at.src_slack + (is_solid ? 0 : y * src_stride)),
                      call.mask ? start("mask", at.mask_slack() + y * mask_stride) + ", " : "",
                      call.dst.width(), takes_opacity ? fmt::format(", {}", blend->opacity) : "");
    }
  } else {
    text += fmt::format("kernel({}, {}, {}, {}, {}, {}, {}, {});\n", start("dst", at.dst_slack),
                        call.dst.width(), call.dst.height(), dst_stride, start("src", at.src_slack),
                        call.src.width(), call.src.height(), src_stride);
  }
  const std::ptrdiff_t pixel = at.dst_slack + judged.y_of(sample) * dst_stride +
                               std::ptrdiff_t{judged.x_of(sample)} * layout.bytes;
  const std::size_t channel = sample % 4;
  const int high = layout.is_big_endian ? 0 : 1;
  const std::string level =
      layout.is_narrow()
          ? fmt::format("((dst[{}] << 8 | dst[{}]) >> {} & {})", pixel + high, pixel + 1 - high,
                        layout.channels[channel].shift, layout.top(channel))
          : fmt::format("dst[{}]", pixel + layout.byte_of(channel));
  return text + fmt::format("assert({} == {}); /* exactly {:.6g}; it gave {} */\n", level,
                            judged.level_in(judged.expected, sample), judged.exact[sample],
                            judged.got(sample));
}

}  // namespace pixoracle
