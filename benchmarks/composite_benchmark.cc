// Our fast paths for compositing, beside the same call of pixman.
#include <pixman.h>

#include <cmath>
#include <memory>

#include "benchmarks/ratios.h"
#include "oracle/inputs/contents.h"
#include "oracle/subjects/job.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {
namespace {

constexpr Size kSize{400, 300};
constexpr int kCalls = 20;

struct Race {
  Operator op;
  Format dst;
  bool has_mask = false;
  bool is_solid = false;
};

using Picture = std::unique_ptr<pixman_image_t, decltype(&pixman_image_unref)>;

Picture picture_of(Image& image) {
  const ImageView view = image.view();
  const pixman_format_code_t format = view.format == Format::rgb565 ? PIXMAN_r5g6b5
                                      : view.format == Format::a8   ? PIXMAN_a8
                                                                    : PIXMAN_a8r8g8b8;
  return {pixman_image_create_bits(format, view.width, view.height,
                                   reinterpret_cast<std::uint32_t*>(view.data),
                                   static_cast<int>(view.stride)),
          pixman_image_unref};
}

// pixman has the Porter-Duff operators in our order, and the blend modes in another.
pixman_op_t pixman_op_of(Operator op) {
  constexpr std::array kModes{PIXMAN_OP_MULTIPLY,   PIXMAN_OP_SCREEN,     PIXMAN_OP_DARKEN,
                              PIXMAN_OP_LIGHTEN,    PIXMAN_OP_DIFFERENCE, PIXMAN_OP_EXCLUSION,
                              PIXMAN_OP_HARD_LIGHT, PIXMAN_OP_OVERLAY};
  const auto number = static_cast<std::size_t>(op);
  return op < Operator::multiply ? static_cast<pixman_op_t>(number)
                                 : kModes.at(number - static_cast<std::size_t>(Operator::multiply));
}

// Our speed over pixman's. Each call starts from the same destination, whose copy is not timed.
double ratio_of(const Race& race) {
  const BlendOp op = std::ranges::find_if(kTable<BlendOp>, [&](const OpInfo& row) {
                       return row.composes == race.op && row.kind == OpKind::premul;
                     })->id;
  Random random(1, 0);
  OwnedCall call{
      Blending{op, 255, race.has_mask ? Mask::a8 : Mask::none, {}, race.is_solid},
      draw(Content::noise, kSize, race.dst == Format::a8 ? race.dst : Format::bgra, random),
      draw(Content::noise, kSize, race.dst, random)};
  if (race.has_mask) call.mask = draw(Content::noise, kSize, Format::a8, random);
  call.src.set(0, 0, {200, 90, 30, 220});
  call.make_valid();
  Image output = call.dst;
  const Call ours = call.onto(output);
  const pixman_color_t colour{200 * 257, 90 * 257, 30 * 257, 220 * 257};
  const Picture src = race.is_solid
                          ? Picture(pixman_image_create_solid_fill(&colour), pixman_image_unref)
                          : picture_of(call.src);
  const Picture mask = call.mask ? picture_of(*call.mask) : Picture(nullptr, pixman_image_unref);
  const Picture dst = picture_of(output);
  const auto fastest = [&](const auto& run, double& best) {
    std::copy(call.dst.bytes_at(0, 0), call.dst.bytes_at(0, kSize.height), output.bytes_at(0, 0));
    best = std::min(best, best_seconds(1, {run}).front());
  };
  double own = 1;
  double theirs = 1;
  for (int i = 0; i < kCalls; ++i) {
    fastest([&] { composite(ours.dst, ours.src, ours.composite()); }, own);
    fastest(
        [&] {
          pixman_image_composite32(pixman_op_of(race.op), src.get(), mask.get(), dst.get(), 0, 0, 0,
                                   0, 0, 0, kSize.width, kSize.height);
        },
        theirs);
  }
  fmt::print("{:<18} onto {:<7}{:<6}{:<7}{:>7.0f} Mpixel/s {:>6.2f}\n", name_of(op),
             name_of(race.dst), race.has_mask ? "mask" : "", race.is_solid ? "solid" : "",
             static_cast<double>(kSize.pixels()) / own / 1e6, theirs / own);
  return theirs / own;
}

// Our speed over that of pixman's `over` through a solid mask, at the same opacity.
double ratio_at_an_opacity(BlendOp op, std::uint8_t opacity) {
  Random random(1, 0);
  OwnedCall call{Blending{BlendOp::over_premul}, draw(Content::noise, kSize, Format::bgra, random),
                 draw(Content::noise, kSize, Format::bgra, random)};
  call.make_valid();
  Image output = call.dst;
  const pixman_color_t weight{0, 0, 0, static_cast<std::uint16_t>(257 * opacity)};
  const Picture mask(pixman_image_create_solid_fill(&weight), pixman_image_unref);
  const Picture src = picture_of(call.src);
  const Picture dst = picture_of(output);
  const auto restore = [&] {
    std::copy(call.dst.bytes_at(0, 0), call.dst.bytes_at(0, kSize.height), output.bytes_at(0, 0));
  };
  const std::vector<double> seconds = best_seconds(
      10 * kCalls, {restore,
                    [&] {
                      blend(output.view(), call.src.view(), {op, opacity});
                    },
                    restore,
                    [&] {
                      pixman_image_composite32(PIXMAN_OP_OVER, src.get(),
                                               opacity < 255 ? mask.get() : nullptr, dst.get(), 0,
                                               0, 0, 0, 0, 0, kSize.width, kSize.height);
                    }});
  return seconds[3] / seconds[1];
}

void run() {
  std::vector<Race> races;
  for (const Format dst : {Format::bgra, Format::rgb565}) {
    for (const OperatorInfo& op : kTable<Operator>) {
      // Neither does any work for `dst`.
      if (op.id < Operator::color_dodge && op.id != Operator::dst) races.push_back({op.id, dst});
    }
    races.insert(races.end(), {{Operator::over, dst, true, false},
                               {Operator::over, dst, false, true},
                               {Operator::over, dst, true, true}});
  }
  for (const Operator op : {Operator::plus, Operator::in})
    races.insert(races.end(),
                 {{op, Format::a8}, {op, Format::a8, true}, {op, Format::a8, true, true}});
  double least = HUGE_VAL;
  double logarithms = 0;
  for (const Race& race : races) {
    const double ratio = ratio_of(race);
    least = std::min(least, ratio);
    logarithms += std::log(ratio);
  }
  print_at_least("our speed / pixman's, at worst", least, 1);
  print_at_least("in the geometric mean", std::exp(logarithms / static_cast<double>(races.size())),
                 1.5);
  for (const BlendOp op : {BlendOp::lerp, BlendOp::over_premul, BlendOp::over_mixed,
                           BlendOp::over_opaque, BlendOp::over_straight}) {
    print_at_least(fmt::format("{} at an opacity ({:.2f} without) / pixman's over", name_of(op),
                               ratio_at_an_opacity(op, 255)),
                   ratio_at_an_opacity(op, 173), op == BlendOp::over_straight ? 1 : 2);
  }
}

}  // namespace
}  // namespace pixoracle

int main() { pixoracle::run(); }
