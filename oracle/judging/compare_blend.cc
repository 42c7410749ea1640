#include "oracle/judging/compare_blend.h"

#include <algorithm>
#include <stdexcept>

#include <fmt/core.h>

#include "oracle/judging/closeup.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

bool is_premultiplied(const Pixel& pixel) {
  return std::max({pixel[0], pixel[1], pixel[2]}) <= pixel[kAlpha];
}

bool is_valid(BlendOp op, const BlendPixels& given) {
  const unsigned premultiplied = info_of(op).premultiplied;
  return ((premultiplied & kS) == 0 || is_premultiplied(given.src)) &&
         ((premultiplied & kD) == 0 || is_premultiplied(given.dst));
}

}  // namespace

Entry compare_blend(const OwnedCall& call, const Image& actual, const Settings& settings,
                    bool writes_alpha) {
  const Image& src = call.src;
  const Image& dst = call.dst;
  const BlendDomain blend{
      call.how.blend()->op, call.formats(), {call.how.opacity(), call.how.opacity()}, writes_alpha};
  BlendJudge judge(blend, settings.contract);
  ImagePair images{Image(src.width(), src.height(), Format::rgba),
                   converted(actual.view(), Format::rgba), blend.judges_alpha(), ""};
  std::uint64_t skipped = 0;
  const double seconds = seconds_of([&] {
    Image judged(src.width(), 1, blend.formats.dst);  // a row, with zeros for all else
    for (int y = 0; y < src.height(); ++y) {
      for (int x = 0; x < src.width(); ++x) {
        const BlendPixels given{
            src.at(x, y), dst.at(x, y), blend.opacity.first, blend.formats, x, y};
        const Pixel got = actual.at(x, y);
        const bool valid = is_valid(blend.op, given);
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
  entry.contract = settings.contract.name();
  entry.channels = judge.channels();
  if (skipped > 0) {
    entry.notices.push_back(fmt::format(
        "{} pixels were not judged: an input has a colour above its alpha, so it is not "
        "premultiplied; is --op {} the right op?",
        with_commas(skipped), entry.op));
  }
  if (entry.all_channels().samples() == 0) {
    throw std::invalid_argument(skipped > 0 ? entry.notices.front()
                                            : "nothing was judged: every colour is hidden and "
                                              "there is no alpha; use --contract exact");
  }
  entry.parts = {{"image", false, seconds}};
  entry.parts[0].digest = judge.digest;
  for (const auto& [kind, witness] : judge.failures.examples()) {
    Counterexample example = confirmed(witness, blend, kind);
    example.replay = "pixoracle explain --op " + entry.op;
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
  const OwnedCall near{call.how, cropped(src, window), cropped(dst, window)};
  images.closeup = closeup_of(near, 0, 0, images.alpha_judged, settings.contract);
  images.closeup.window = window;
  for (int i = 0; i < window.width * window.height; ++i) {
    const int x = i % window.width;
    const int y = i / window.width;
    if (!is_valid(blend.op, {near.src.at(x, y), near.dst.at(x, y), 0, {}}))
      std::fill_n(images.closeup.exact.begin() + std::ptrdiff_t{4} * i, 4, NAN);
  }
  entry.images = std::move(images);
  entry.heat_map = std::move(judge.heat_map);
  return entry;
}

}  // namespace pixoracle
