#include "oracle/judging/compare_blend.h"

#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/judging/closeup.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

bool is_premultiplied(const Pixel& pixel, Format format) {
  return std::max({pixel[0], pixel[1], pixel[2]}) <=
         colour_limit(info_of(format), 1, pixel[kAlpha]);
}

bool is_valid(const Blending& how, const BlendPixels& given) {
  const unsigned premultiplied = how.info().premultiplied;
  return ((premultiplied & kS) == 0 || is_premultiplied(given.src, given.formats.src)) &&
         ((premultiplied & kD) == 0 || is_premultiplied(given.dst, given.formats.dst));
}

}  // namespace

Entry compare_blend(const OwnedCall& call, const Image& actual, const Settings& settings,
                    bool writes_alpha) {
  const Image& src = call.src;
  const BlendDomain blend{
      *call.how.blend(), call.formats(), {call.how.opacity(), call.how.opacity()}, writes_alpha};
  BlendJudge judge(blend, settings.contract);
  ImagePair images{Image(src.width(), src.height(), Format::rgba),
                   relaid(actual.view(), Format::rgba), blend.judges_alpha(), ""};
  std::uint64_t skipped = 0;
  const double seconds = seconds_of([&] {
    Image judged(src.width(), 1, blend.formats.dst);  // a row, with zeros for all else
    for (int y = 0; y < src.height(); ++y) {
      for (int x = 0; x < src.width(); ++x) {
        BlendPixels given = pixels_at(call, x, y);
        given.x = x;
        given.y = y;
        const Pixel got = actual.at(x, y);
        const bool valid = is_valid(blend.how, given);
        if (valid) judge.judge_pixel(given, got, Role::counted);
        skipped += valid ? 0 : 1;
        images.expected.set(x, y, valid ? expected_pixel(judge, given, got) : got);
        const bool is_shown = judge.judges_colour(given.inputs(0));
        judged.set(x, 0, !valid ? Pixel{} : is_shown ? got : grey(0, got[kAlpha]));
      }
      judge.add_to_digest(judged.view(), static_cast<std::uint64_t>(y));
    }
  });

  Entry entry;
  entry.kind = Entry::Kind::blended_image;
  entry.op = call.how.name();
  entry.params = blend.params();
  entry.tops = tops_of(info_of(blend.formats.dst));
  entry.contract = settings.contract.name();
  entry.channels = judge.channels();
  if (skipped > 0) {
    entry.notices.push_back(fmt::format(
        "{} pixels were not judged: an input has a colour above its alpha, so it is not "
        "premultiplied; is --op {} the right op?",
        with_commas(skipped), entry.op));
  }
  if (entry.all_channels().samples() == 0) {
    throw std::invalid_argument(skipped > 0
                                    ? entry.notices.front()
                                    : "nothing was judged: every colour is hidden and "
                                      "there is no alpha; use --contract exact, or other images");
  }
  entry.parts = {{"image", false, seconds}};
  entry.parts[0].digest = judge.digest;
  for (const auto& [kind, witness] : judge.failures.examples()) {
    Counterexample example = confirmed(witness, blend, kind);
    example.replay = "pixoracle explain" + (blend.how.ideal == nullptr ? " --op " + entry.op : "") +
                     to_flags(blend.formats.since() > 1 ? format_params(blend.formats) : Params{}) +
                     to_flags(blending_params(blend.how));
    for (const auto& [name, value] : example.inputs) {
      example.replay += fmt::format(" {}={}", name, value);
    }
    example.inputs.insert(example.inputs.begin(), {{"x", witness.given.x}, {"y", witness.given.y}});
    entry.counterexamples.push_back(std::move(example));
  }
  const BlendPixels centre =
      judge.failures.worst
          ? judge.failures.worst->given
          : BlendPixels{.formats = {}, .x = src.width() / 2, .y = src.height() / 2};
  const Rect window = closeup_window(src, centre.x, centre.y);
  const OwnedCall near = call.window(window);
  images.closeup = closeup_of(near, 0, 0, images.alpha_judged, settings.contract);
  images.closeup.window = window;
  for (int i = 0; i < window.width * window.height; ++i) {
    const int x = i % window.width;
    const int y = i / window.width;
    if (!is_valid(blend.how, pixels_at(near, x, y)))
      std::fill_n(images.closeup.exact.begin() + std::ptrdiff_t{4} * i, 4, NAN);
  }
  entry.images = std::move(images);
  entry.heat_map = std::move(judge.heat_map);
  return entry;
}

}  // namespace pixoracle
