#include "oracle/judging/draw_plane.h"

#include <algorithm>

#include <fmt/format.h>

#include "oracle/judging/closeup.h"

namespace pixoracle {

bool shows_as_much(const ImagePair& images, int levels) {
  const ConstImageView actual = images.actual.view();
  return !std::equal(actual.data, actual.row(actual.height), images.expected.view().data,
                     [&](int got, int expected) { return 2 * std::abs(got - expected) < levels; });
}

BlendPixels ordinary_pixels(const BlendDomain& blend) {
  const auto stored = [&](Format format, const Pixel& pixel) {
    const Pixel wide = info_of(format).is_grey() ? grey(pixel[0], pixel[kAlpha]) : pixel;
    return converted(filled(1, 1, Format::rgba, wide).view(), format).at(0, 0);
  };
  // Most operators show little on an opaque destination.
  const std::uint8_t alpha = blend.is_of_version_1() ? 255 : 210;
  return {stored(blend.formats.src, {230, 120, 20, 255}),
          stored(blend.formats.dst, {30, 90, 200, alpha}),
          blend.opacity.last,
          blend.formats,
          0,
          0,
          blend.how.has_mask() ? grey(170, 170) : kAllOnes};
}

ImagePair draw_plane(const Job& job, const BlendJudge& judge, const BlendPixels& through) {
  BlendDomain blend = job.domain();
  blend.formats = through.formats;
  const auto [across, down] = blend.axes();
  const auto given_at = [&, axes = std::array{down, across}](int x, int y) {
    BlendPixels given = through;
    for (const auto& [input, place] : {std::pair(axes[0], y), std::pair(axes[1], x)}) {
      const auto level = [&, input = input, place = place](std::size_t channel) {
        const Levels levels = blend.levels_of(input, channel);
        return to_byte(input == kK ? std::clamp(place, levels.first, levels.last)
                                   : levels.first + place * levels.count() / 256);
      };
      Pixel& pixel = input == kS || input == kSa ? given.src : given.dst;
      if (input == kK) given.opacity = level(0);
      if (input == kM) given.mask = grey(level(0), level(0));
      if (input == kSa || input == kDa) pixel[kAlpha] = level(kAlpha);
      if (input == kS || input == kD) pixel = {level(0), level(1), level(2), pixel[kAlpha]};
    }
    return given;
  };

  constexpr int kSide = HeatMap::kSide;
  ImagePair images{Image(kSide, kSide, Format::rgba), Image(kSide, kSide, Format::rgba),
                   blend.judges_alpha(), ""};
  Closeup& closeup = images.closeup;
  closeup.window = {0, 0, kSide, kSide};
  closeup.src = Image(kSide, kSide, Format::rgba);
  if (blend.how.reads_destination()) closeup.dst = closeup.src;
  if (blend.how.has_mask()) closeup.mask = closeup.src;
  for (int y = 0; y < kSide; ++y) {
    OwnedCall row = given_at(0, y).row(blend.how, kSide);
    for (int x = 0; x < kSide; ++x) {
      const BlendPixels given = given_at(x, y);
      row.src.set(x, 0, given.src);
      row.dst.set(x, 0, given.dst);
      if (row.mask) row.mask->set(x, 0, given.mask);
    }
    row.make_valid();
    const Closeup line = closeup_of(row, 0, 0, images.alpha_judged, judge.contract());
    closeup.exact.insert(closeup.exact.end(), line.exact.begin(), line.exact.end());
    closeup.opacity.insert(closeup.opacity.end(), line.opacity.begin(), line.opacity.end());
    Image dst = row.dst;
    job.subject->run(row.onto(dst));
    for (int x = 0; x < kSide; ++x) {
      Pixel got = dst.at(x, 0);
      if (!images.alpha_judged) got[kAlpha] = tops_of(info_of(dst.format()))[kAlpha];
      const BlendPixels given = pixels_at(row, x, 0);
      closeup.src->set(x, y, given.src);
      if (closeup.dst) closeup.dst->set(x, y, given.dst);
      if (closeup.mask) closeup.mask->set(x, y, given.mask);
      images.actual.set(x, y, got);
      images.expected.set(x, y, expected_pixel(judge, given, got));
    }
  }

  images.caption = fmt::format("{} across, {} down", info_of(across).name, info_of(down).name);
  for (const InputInfo& input : kInputs) {
    if ((blend.inputs(judge.maps(kAlpha) ? kAlpha : 0) & input.input & ~unsigned{across} &
         ~unsigned{down}) == 0)
      continue;
    const auto value = [&](std::size_t channel) { return through.inputs(channel).*input.member; };
    images.caption +=
        input.input == kS || input.input == kD
            ? fmt::format("; {} = ({}, {}, {})", input.name, value(0), value(1), value(2))
            : fmt::format("; {} = {}", input.name, value(0));
  }
  return images;
}

}  // namespace pixoracle
