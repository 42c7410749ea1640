#include "oracle/judging/draw_plane.h"

#include <algorithm>

#include <fmt/core.h>

#include "oracle/judging/closeup.h"

namespace pixoracle {

bool shows_as_much(const ImagePair& images, int levels) {
  const ConstImageView actual = images.actual.view();
  return !std::equal(actual.data, actual.row(actual.height), images.expected.view().data,
                     [&](int got, int expected) { return 2 * std::abs(got - expected) < levels; });
}

BlendPixels ordinary_pixels(const BlendDomain& blend) {
  const bool gray = info_of(blend.formats.dst).is_grey();
  return {gray ? grey(230, 255) : Pixel{230, 120, 20, 255},
          gray ? grey(30, 255) : Pixel{30, 90, 200, 255}, blend.opacity.last, blend.formats};
}

ImagePair draw_plane(const Job& job, const BlendJudge& judge, const BlendPixels& through) {
  const OpInfo& op = info_of(job.domain().op);
  BlendDomain blend = job.domain();
  blend.formats = through.formats;
  const auto given_at = [&](int x, int y) {
    BlendPixels given = through;
    for (const auto& [input, place] : {std::pair(op.down, y), std::pair(op.across, x)}) {
      const Levels levels = blend.levels_of(input);
      const int level = std::clamp(place, levels.first, levels.last);
      Pixel& pixel = input == kS || input == kSa ? given.src : given.dst;
      if (input == kK) given.opacity = level;
      if (input == kSa || input == kDa) pixel[kAlpha] = to_byte(level);
      if (input == kD) pixel = grey(level, pixel[kAlpha]);
      if (input == kS) {
        pixel = grey((op.premultiplied & kS) != 0 ? std::min<int>(level, pixel[kAlpha]) : level,
                     pixel[kAlpha]);
      }
    }
    return given;
  };

  constexpr int kSide = HeatMap::kSide;
  ImagePair images{Image(kSide, kSide, Format::rgba), Image(kSide, kSide, Format::rgba),
                   blend.judges_alpha(), ""};
  Closeup& closeup = images.closeup;
  closeup.window = {0, 0, kSide, kSide};
  closeup.src = Image(kSide, kSide, Format::rgba);
  if (op.reads_destination()) closeup.dst = closeup.src;
  for (int y = 0; y < kSide; ++y) {
    const OwnedCall row{
        Blend{blend.op, to_byte(given_at(0, y).opacity)},
        drawn(kSide, 1, blend.formats.src, [&](int x, int /*y*/) { return given_at(x, y).src; }),
        drawn(kSide, 1, blend.formats.dst, [&](int x, int /*y*/) { return given_at(x, y).dst; })};
    const Closeup line = closeup_of(row, 0, 0, images.alpha_judged, judge.contract());
    closeup.exact.insert(closeup.exact.end(), line.exact.begin(), line.exact.end());
    closeup.opacity.insert(closeup.opacity.end(), line.opacity.begin(), line.opacity.end());
    const Image& src = row.src;
    Image dst = row.dst;
    job.subject->run(row.onto(dst));
    for (int x = 0; x < kSide; ++x) {
      Pixel got = dst.at(x, 0);
      if (!images.alpha_judged) got[kAlpha] = 255;
      const BlendPixels given{src.at(x, 0), given_at(x, y).dst, given_at(x, y).opacity,
                              through.formats};
      closeup.src->set(x, y, given.src);
      if (closeup.dst) closeup.dst->set(x, y, row.dst.at(x, 0));
      images.actual.set(x, y, got);
      images.expected.set(x, y, expected_pixel(judge, given, got));
    }
  }

  images.caption =
      fmt::format("{} across, {} down", info_of(op.across).name, info_of(op.down).name);
  for (const InputInfo& input : kInputs) {
    if ((op.colour_inputs & input.input & ~unsigned{op.across} & ~unsigned{op.down}) == 0) continue;
    const auto value = [&](std::size_t channel) { return through.inputs(channel).*input.member; };
    images.caption +=
        input.input == kS || input.input == kD
            ? fmt::format("; {} = ({}, {}, {})", input.name, value(0), value(1), value(2))
            : fmt::format("; {} = {}", input.name, value(0));
  }
  return images;
}

}  // namespace pixoracle
