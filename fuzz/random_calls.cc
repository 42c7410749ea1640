#include "fuzz/random_calls.h"

#include "fuzz/generators.h"

namespace pixoracle {
namespace {

// Beside the widths of vectors, where loops hand over to their tails.
rc::Gen<int> awkward_length(int longest) {
  const auto beside_a_power =
      rc::gen::exec([] { return (1 << *generate::between(1, 6)) + *generate::between(-1, 1); });
  return rc::gen::map(
      rc::gen::oneOf(generate::between(1, 4), generate::between(1, longest), beside_a_power),
      [longest](int length) { return std::min(length, longest); });
}

// The other length of a scale: any, the same, one off, or at a ratio that makes ties.
rc::Gen<int> other_length(int length, int longest) {
  return rc::gen::oneOf(
      awkward_length(longest), generate::between(1, longest),
      rc::gen::element(length, length + 1, std::max(length - 1, 1), 2 * length, (length + 1) / 2));
}

Image image_of(const std::vector<Pixel>& pixels, const Image& like) {
  return drawn(like.width(), like.height(), like.format(), [&](int x, int y) {
    const int index = y * like.width() + x;
    return pixels[static_cast<std::size_t>(index)];
  });
}

rc::Gen<OwnedCall> any_call(const Probe& probe) {
  return rc::gen::exec([&probe] {
    const bool is_blend = probe.blend() != nullptr;
    const Size to{*awkward_length(is_blend ? 80 : 36), *generate::between(1, is_blend ? 2 : 6)};
    const Size from{*other_length(to.width, 40), *other_length(to.height, 7)};
    Random random(static_cast<std::uint64_t>(*generate::between(0, 1 << 30)), 0);
    OwnedCall call =
        probe.noise(from, to, static_cast<Content>(*generate::between(0, kContents - 1)), random);
    constexpr std::int64_t kMostPixels = 4096;
    if (call.pixels() <= kMostPixels && (is_blend || *generate::between(0, 2) == 0)) {
      for (Image* image : {&call.src, &call.dst})
        *image = image_of(*generate::pixels(image->width() * image->height()), *image);
      call.make_valid();
    }
    call.placement = {.guard_before = true,
                      .src_slack = *generate::between(0, 63),
                      .dst_slack = *generate::between(0, 63),
                      .src_gap = *generate::between(0, 9),
                      .dst_gap = *generate::between(0, 9)};
    return call;
  });
}

// Each makes a call smaller or plainer, or leaves it as it is.
using Edit = std::function<void(OwnedCall&)>;

Image cut(const Image& image, bool vertical, int kind) {
  const int length = vertical ? image.height() : image.width();
  const int kept = std::max(kind == 0 ? 1 : kind < 3 ? (length + 1) / 2 : length - 1, 1);
  const int first = kind == 2 || kind == 4 ? length - kept : 0;
  return cropped(
      image, vertical ? Rect{0, first, image.width(), kept} : Rect{first, 0, kept, image.height()});
}

void add_cuts(std::vector<Edit>& edits, bool is_blend) {
  for (const bool vertical : {true, false}) {
    // To one pixel, to either half, and by the last or the first pixel.
    for (int kind = 0; kind < 5; ++kind) {
      for (int images = 3; images >= (is_blend ? 3 : 1); --images) {
        edits.emplace_back([=](OwnedCall& call) {
          if ((images & 1) != 0) call.src = cut(call.src, vertical, kind);
          if ((images & 2) != 0) call.dst = cut(call.dst, vertical, kind);
          if (call.mask) call.mask = cut(*call.mask, vertical, kind);
        });
      }
    }
  }
}

void add_plainer_values(std::vector<Edit>& edits, Image OwnedCall::*which, const Image& image) {
  const auto add = [&](const auto& change) {
    edits.emplace_back([=](OwnedCall& call) { call.*which = changed(call.*which, change); });
  };
  for (std::size_t channel = 0; channel < 4; ++channel) {
    add([channel](Pixel pixel) {
      pixel[channel] = channel == kAlpha ? 255 : 0;
      return pixel;
    });
  }
  add([](const Pixel& pixel) {
    return Pixel{to_byte(pixel[0] / 2), to_byte(pixel[1] / 2), to_byte(pixel[2] / 2),
                 pixel[kAlpha]};
  });
  constexpr int kFewPixels = 24;
  for (int at = 0;
       at < image.width() * image.height() && image.width() * image.height() <= kFewPixels; ++at) {
    edits.emplace_back([=](OwnedCall& call) {
      (call.*which).set(at % (call.*which).width(), at / (call.*which).width(), grey(0));
    });
  }
}

std::vector<Edit> edits_of(const OwnedCall& call) {
  std::vector<Edit> edits;
  edits.emplace_back([](OwnedCall& plain) { plain.placement = {}; });
  add_cuts(edits, call.how.blend() != nullptr);
  if (call.mask) edits.emplace_back([](OwnedCall& full) { full.mask.reset(); });
  add_plainer_values(edits, &OwnedCall::dst, call.dst);
  add_plainer_values(edits, &OwnedCall::src, call.src);
  return edits;
}

struct Shrinking {
  OwnedCall call;
  std::size_t edit;  // that made it. The next round starts there, not again at those that failed
};

rc::Seq<Shrinking> simpler(const Shrinking& from) {
  const std::vector<Edit> edits = edits_of(from.call);
  return rc::seq::mapMaybe(rc::seq::range<std::size_t>(0, edits.size()),
                           [from, edits](std::size_t n) -> rc::Maybe<Shrinking> {
                             Shrinking next{from.call, (from.edit + n) % edits.size()};
                             edits[next.edit](next.call);
                             next.call.make_valid();
                             const bool same = next.call.src == from.call.src &&
                                               next.call.dst == from.call.dst &&
                                               next.call.mask == from.call.mask &&
                                               next.call.placement == from.call.placement;
                             if (same) return rc::Nothing;
                             // After a cut by one pixel, a cut by half may work again.
                             if (next.call.pixels() < from.call.pixels()) next.edit = 0;
                             return next;
                           });
}

}  // namespace

std::vector<OwnedCall> generate_calls(const Probe& probe, std::uint64_t seed) {
  constexpr std::size_t kMostCalls = 64;
  std::int64_t pixels_left = 200'000;
  const rc::Gen<OwnedCall> generator = any_call(probe);
  rc::Random random(seed);
  std::vector<OwnedCall> calls;
  while (calls.size() < kMostCalls && pixels_left > 0) {
    calls.push_back(generator(random.split(), rc::kNominalSize).value());
    pixels_left -= calls.back().pixels();
  }
  std::stable_sort(calls.begin(), calls.end(), [](const OwnedCall& left, const OwnedCall& right) {
    return left.pixels() < right.pixels();
  });
  return calls;
}

// NOLINTBEGIN(clang-analyzer-cplusplus.NewDeleteLeaks): it loses RapidCheck's counted pointers
OwnedCall shrink(OwnedCall call, const std::function<bool(const OwnedCall&)>& fails, int tries) {
  constexpr std::int64_t kPixelsPerTry = 4000;
  std::int64_t pixels_left = tries * kPixelsPerTry;
  if (call.pixels() > pixels_left / 2) return call;
  const auto still_fails = [&](const Shrinking& candidate) {
    pixels_left -= candidate.call.pixels();
    return --tries >= 0 && pixels_left >= 0 && fails(candidate.call);
  };
  return rc::shrinkable::findLocalMin(
             rc::shrinkable::shrinkRecur(Shrinking{std::move(call), 0}, &simpler), still_fails)
      .first.call;
}
// NOLINTEND(clang-analyzer-cplusplus.NewDeleteLeaks)

}  // namespace pixoracle
