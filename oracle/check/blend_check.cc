// The parts of a blend's check.
#include <algorithm>

#include <fmt/core.h>

#include "oracle/check/kernel_check.h"
#include "oracle/check/layout.h"
#include "oracle/check/sweep.h"
#include "oracle/judging/closeup.h"

namespace pixoracle {
namespace {

// `explain` shows a failure at once, but only one that needs no neighbour, lane or other channel.
std::string replay_of(const Counterexample& example, const BlendWitness& witness, Job job,
                      const Entry& entry) {
  BlendInputs inputs{0, 255, 0, 255, 255};
  std::string words;
  for (const auto& [name, value] : example.inputs) {
    for (const InputInfo& input : kInputs) {
      if (input.name == name) inputs.*input.member = value;
    }
    words += fmt::format(" {}={}", name, value);
  }
  job.formats = witness.given.formats;
  if (run_one_pixel(job, inputs)[witness.channel] != witness.sample.got) return entry.replay;

  return fmt::format("pixoracle explain{}{} --contract {}{}", job.subject->selector("--subject "),
                     job.subject->formats && job.subject->family.empty()
                         ? ""
                         : to_flags(format_params(job.formats)),
                     entry.contract, words);
}

// The plane of the op's two picture axes through the given pixels.
ImagePair draw_slice(const Job& job, const BlendJudge& judge, const BlendPixels& through) {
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

OwnedCall call_of(const Job& job, const BlendPixels& given) {
  const int width = job.subject->width_multiple;
  return {Blend{job.domain().op, to_byte(given.opacity)},
          filled(width, 1, given.formats.src, given.src),
          filled(width, 1, given.formats.dst, given.dst)};
}

BlendPixels ordinary_pixels(const BlendDomain& blend) {
  const bool gray = info_of(blend.formats.dst).is_grey();
  return {gray ? grey(230, 255) : Pixel{230, 120, 20, 255},
          gray ? grey(30, 255) : Pixel{30, 90, 200, 255}, blend.opacity.last, blend.formats};
}

class BlendCheck final : public KernelCheck {
 public:
  BlendCheck(const Job& job, const Settings& settings)
      : job_(job), settings_(settings), judge_(job.domain(), settings.contract) {}

  std::vector<PlannedPart> plan() override {
    const std::uint64_t tuples = domain_size(job_.domain());
    const std::uint64_t bound = tuple_bound(settings_.effort);
    std::vector<PlannedPart> parts{{"sweep", 0x1p24 + static_cast<double>(std::min(tuples, bound)),
                                    [=, this](Part& part, const Advance& advance) {
                                      part.exhaustive = tuples <= bound;
                                      sweep_blend(job_, settings_, judge_, advance);
                                    }}};
    // The guarded calls run first, since they can say most about a crash.
    if (!job_.subject->is_formula) parts.push_back({"layout", 0, uncounted(check_layouts), true});
    if (!job_.open_options.empty() || !job_.other_formats.empty())
      parts.push_back({"options", 0, uncounted(check_other_options)});
    return parts;
  }

  std::optional<OwnedCall> sum_up(Entry& entry) override {
    entry.exhaustive = entry.parts.front().exhaustive;
    entry.channels = judge_.channels();
    entry.findings = outcome_.findings;
    if (outcome_.declined > 0)
      entry.notices.push_back(
          fmt::format("the kernel declined {} small images", outcome_.declined));
    for (const auto& [kind, witness] : judge_.failures.examples()) {
      Counterexample& example =
          entry.counterexamples.emplace_back(confirmed(witness, job_.domain(), kind));
      example.replay = replay_of(example, witness, job_, entry);
    }
    // Another shard may need this one's share of the map.
    if (settings_.shard.count > 0) entry.heat_map = judge_.heat_map;
    const auto& smallest = judge_.failures.smallest;
    return smallest ? std::optional(call_of(job_, smallest->given)) : std::nullopt;
  }

  void draw(Entry& entry) override {
    const auto& worst = judge_.failures.worst;
    entry.images = draw_slice(job_, judge_, worst ? worst->given : ordinary_pixels(job_.domain()));
    entry.images->order = worst ? entry.counterexamples.back().order : Order{1};
    entry.heat_map = std::move(judge_.heat_map);
  }

 private:
  decltype(PlannedPart::run) uncounted(decltype(&check_layouts) check) {
    return [=, this](Part& part, const Advance& /*advance*/) {
      const std::uint64_t before = judge_.failed_samples;
      check(job_, settings_.seed, judge_, outcome_);
      part.failed_samples = judge_.failed_samples - before;
    };
  }

  const Job& job_;
  const Settings& settings_;
  BlendJudge judge_;
  LayoutOutcome outcome_;
};

}  // namespace

std::unique_ptr<KernelCheck> blend_check(const Job& job, const Settings& settings) {
  return std::make_unique<BlendCheck>(job, settings);
}

Pixel run_one_pixel(const Job& job, const BlendInputs& inputs) {
  Image src(1, 1, job.formats.src);
  Image dst(1, 1, job.formats.dst);
  src.set(0, 0, grey(inputs.s, inputs.sa));
  dst.set(0, 0, grey(inputs.d, inputs.da));
  job.subject->run({dst.view(), src.view(), job.domain().at(inputs.k)});
  return dst.at(0, 0);
}

}  // namespace pixoracle
