#include "oracle/check/twin_evidence.h"

#include <cmath>

#include <fmt/format.h>

#include "oracle/diagnosis/pattern.h"
#include "oracle/hosting/isolation.h"
#include "oracle/judging/draw_plane.h"
#include "oracle/results/scale_flags.h"

namespace pixoracle {
namespace {

constexpr Contract kEveryColour{Contract::Kind::exact};

BlendPixels pixels_of(const TwinWitness& witness) {
  return pixels_at(*witness.call, witness.sample.x, witness.sample.y);
}

}  // namespace

std::optional<std::pair<Image, Image>> TwinEvidence::outputs_of(const OwnedCall& call) const {
  std::optional<Image> own = Probe(job_, settings_).output(call);
  if (!own) return std::nullopt;
  OwnedCall plain = call;
  plain.placement = call.placement.ordinary();
  const CallingTwin calling;
  try {
    return std::pair(std::move(*own), run_placed(*job_.twin, plain).actual);
  } catch (const Declined&) {
    return std::nullopt;
  }
}

std::optional<Mismatches> TwinEvidence::mismatches_in(const OwnedCall& call) const {
  auto outputs = outputs_of(call);
  if (!outputs) return std::nullopt;
  Differences unused;
  return compare_outputs(job_, settings_.contract,
                         {call.onto(outputs->first), call.dst.view(), outputs->second.view()},
                         {~0U, unused});
}

TwinWitness TwinEvidence::shrunk(TwinWitness witness, const PropertyTester& tester) const {
  if (job_.how.scale() == nullptr || !tester.shrink || job_.only_case ||
      witness.call->pixels() > 500'000)
    return witness;
  const auto differs = [&](const OwnedCall& call) { return mismatches_in(call).has_value(); };
  OwnedCall call = tester.shrink(*witness.call, differs, 400);
  if (const auto found = mismatches_in(call)) {
    witness.sample = found->smallest;
    witness.call = std::make_shared<const OwnedCall>(std::move(call));
  }
  return witness;
}

// A blend's pixel fills rows of every width. A scaler gets noise at every width.
std::string TwinEvidence::pattern_of(const TwinWitness& witness) const {
  const OwnedCall& found = *witness.call;
  const bool is_blend = found.how.blend() != nullptr;
  const Probe probe(job_, settings_);
  const unsigned channels =
      is_blend ? 1U << witness.sample.channel : compared_channels(job_, job_.formats.dst);
  std::vector<Place> places;
  Random random(0, 0);
  for (int width = 1; width <= 130; ++width) {
    OwnedCall call =
        is_blend ? found.repeating_pixel(witness.sample.x, witness.sample.y, {width, 1})
                 : probe.noise({width * 5 / 3 + 2, 29}, {width, 23}, Content::noise, random);
    if (is_blend) call.placement = found.placement;
    const auto outputs = outputs_of(call);
    for (int x = 0; outputs && x < call.dst.width(); ++x) {
      bool differs = false;
      for (int y = 0; y < call.dst.height(); ++y) {
        const Pixel own = outputs->first.at(x, y);
        const Pixel twins = outputs->second.at(x, y);
        for (std::size_t channel = 0; channel <= kAlpha; ++channel)
          differs |= (channels >> channel & 1) != 0 &&
                     !settings_.contract.allows(own[channel] - twins[channel], 1);
      }
      places.push_back({call.dst.width(), x, differs});
    }
  }
  const auto count = std::ranges::count_if(places, &Place::is_odd);
  if (!is_blend) {
    const std::optional<std::string> pattern = vector_pattern(places);
    return pattern ? "On noise, these differ: " + *pattern : "";
  }
  if (count == 0)
    return "It does not show in rows of that pixel alone, up to width 130, so it needs its "
           "neighbours, its width or its addresses";
  return "In rows of that pixel, these differ: " +
         (count == std::ssize(places) ? "all pixels" : any_pattern(places));
}

Counterexample TwinEvidence::described(Example kind, const TwinWitness& witness) const {
  const OwnedCall& call = *witness.call;
  const Mismatch& sample = witness.sample;
  Counterexample example;
  if (const Blending* blend = call.how.blend()) {
    const BlendPixels given = pixels_of(witness);
    const BlendFraction exact = fraction_of(*blend, sample.channel, given.inputs(sample.channel));
    example = confirmed({given, sample.channel, exact.sample(sample.got)}, job_.domain(), kind);
    example.setting = fmt::format("{}, at x={} y={} of {} in {}", given.text(*blend), sample.x,
                                  sample.y, call.sizes(), witness.part);
  } else {
    const double exact = estimated_values(call, {sample.x, sample.y, 1, 1})[sample.channel];
    example.inputs = {{"x", sample.x}, {"y", sample.y}};
    example.params = {{"from", call.src.size_text()}, {"size", call.dst.size_text()}};
    for (const auto& param : scale_params(*call.how.scale(), call.formats())) {
      if (!contains(job_.params(), param)) example.params.push_back(param);
    }
    example.channel = channel_name(sample.channel, call.dst.format());
    example.exact = fmt::format("{:.6f}", exact);
    example.sample = {sample.got, static_cast<int>(std::lround(exact + 1e-9)), sample.got - exact};
    constexpr int kMostListed = 8;
    for (int i = 0; call.src.size().pixels() <= kMostListed && i < call.src.size().pixels(); ++i)
      example.setting += (i == 0 ? "the source " : " ") +
                         pixel_text(call.src.at(i % call.src.width(), i / call.src.width()));
  }
  example.kind = kind;
  example.order = witness.order;
  example.twin_level = sample.twins;
  if (kind == Example::smallest) example.pattern = pattern_of(witness);
  return example;
}

ImagePair TwinEvidence::plane_through(const BlendPixels& given) const {
  const BlendJudge judge(job_.domain(), kEveryColour);
  ImagePair images = draw_plane(job_, judge, given);
  Subject twin = *job_.twin;
  twin.writes_alpha = job_.subject->writes_alpha;
  Job of_twin = job_;
  of_twin.subject = &twin;
  const CallingTwin calling;
  images.expected = draw_plane(of_twin, judge, given).actual;
  return images;
}

std::optional<ImagePair> TwinEvidence::call_around(OwnedCall call, int x, int y) const {
  auto outputs = outputs_of(call);
  if (!outputs) return std::nullopt;
  auto& [own, twins] = *outputs;
  std::string caption = call.sizes();
  if (call.how.blend() != nullptr) {
    const Rect window = closeup_window(own, x, y, 48);
    call = call.window(window);
    for (Image* image : {&own, &twins}) *image = cropped(*image, window);
    caption = fmt::format("from x={} y={} of {}", window.x, window.y, caption);
    x -= window.x;
    y -= window.y;
  }
  const bool has_alpha = (compared_channels(job_, own.format()) >> kAlpha & 1) != 0;
  const auto shown = [&](const Image& image) {
    const Image rgba = relaid(image.view(), Format::rgba);
    return has_alpha ? rgba : with_alpha(rgba, info_of(image.format()).top(kAlpha));
  };
  ImagePair images{shown(twins), shown(own), has_alpha, caption};
  images.closeup = closeup_of(call, x, y, has_alpha, kEveryColour);
  if (call.how.scale() != nullptr) images.source = std::move(call.src);
  return images;
}

std::optional<ImagePair> TwinEvidence::drawn_around(
    const std::optional<TwinWitness>& witness) const {
  std::optional<ImagePair> images;
  if (job_.how.blend() != nullptr) {
    images = plane_through(witness ? pixels_of(*witness) : ordinary_pixels(job_.domain()));
  } else {
    Random random(0, 0);
    images =
        call_around(Probe(job_, settings_).noise({61, 47}, {99, 75}, Content::noise, random), 0, 0);
  }
  // Those say more than the call that was found, if they show as much.
  if (witness && (!images || !shows_as_much(*images, witness->sample.size()))) {
    if (auto found = call_around(*witness->call, witness->sample.x, witness->sample.y)) {
      found->caption += ", in " + witness->part;
      images = std::move(found);
    }
  }
  if (images) images->order = witness ? witness->order : Order{1};
  return images;
}

}  // namespace pixoracle
