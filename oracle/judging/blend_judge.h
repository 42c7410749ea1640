// Judges blended samples one at a time, and keeps what it saw.
#pragma once

#include <array>

#include "oracle/inputs/blend_tuples.h"
#include "oracle/judging/fractions.h"
#include "oracle/results/failures.h"

namespace pixoracle {

// The call that a sample came from, so that it can be made again.
struct Origin {
  std::size_t part = 0;  // 0 for the sweep, `layout` and `options`, which keep no calls
  std::size_t index = 0;
  std::size_t variant = 0;
};

struct BlendWitness {
  BlendPixels given;
  std::size_t channel = 0;
  Sample sample;
  bool other_options = false;  // found in formats or at an opacity that are not the job's
  int size = 0;                // the sum of the inputs that matter
  Origin origin{};

  [[nodiscard]] std::array<std::int64_t, 18> order() const {
    const auto number = [](auto value) { return static_cast<std::int64_t>(value); };
    const auto word = [](const Pixel& pixel) {
      return std::int64_t{pixel[0]} << 24 | pixel[1] << 16 | pixel[2] << 8 | pixel[3];
    };
    return {number(other_options),
            size,
            given.src[channel],
            given.src[kAlpha],
            given.dst[channel],
            given.opacity,
            number(channel),
            number(origin.part),
            given.y,
            given.x,
            word(given.src),
            word(given.dst),
            number(given.formats.src),
            number(given.formats.dst),
            sample.got,
            number(origin.index),
            number(origin.variant),
            word(given.mask)};
  }
};

// A counted sample enters the statistics, which hold each tuple of inputs once. An uncounted one
// repeats a tuple in another setting: it can fail the kernel, but is not counted again.
enum class Role : bool { uncounted, counted };

// The sum of the inputs in the set `used`.
int sum_of(const BlendInputs& inputs, unsigned used);

// The inputs that a channel depends on, without an opacity of 255.
std::vector<std::pair<std::string, int>> named_inputs(const Blending& how, std::size_t channel,
                                                      const BlendInputs& inputs);
// The same, as in "s=1 sa=2 d=3".
std::string input_words(const Blending& how, std::size_t channel, const BlendInputs& inputs);

class BlendJudge {
 public:
  BlendJudge(const BlendDomain& blend, const Contract& contract);

  [[nodiscard]] bool judges_colour(const BlendInputs& inputs) const {
    return pixoracle::judges_colour(contract_, blend_.how, inputs);
  }
  // The heat map is of the colours, unless there are none.
  [[nodiscard]] bool maps(std::size_t channel) const {
    return channel != kAlpha || !info_of(blend_.formats.dst).has_colour();
  }

  void judge(const BlendPixels& given, std::size_t channel, int got, Role role);
  // Every channel that is judged in the formats of `given`.
  void judge_pixel(const BlendPixels& given, const Pixel& got, Role role);

  // Keeps a failing sample if it is the smallest or the worst so far.
  void offer(const BlendPixels& given, std::size_t channel, const Sample& sample);
  void add_to_map(const BlendInputs& inputs, const auto& errors) {
    heat_map.add(inputs.*info_of(axes_.first).member, inputs.*info_of(axes_.second).member, errors);
  }
  // Leaves out what is not judged. `done` has the kernel's result in place of `before`.
  void add_to_digest(const Call& done, const ConstImageView& before, std::uint64_t key,
                     unsigned times = 1);
  // For an output whose hidden colours have been cleared.
  void add_to_digest(const ConstImageView& output, std::uint64_t key, unsigned times = 1);
  void merge(const BlendJudge& other);

  [[nodiscard]] const BlendDomain& blend() const { return blend_; }
  [[nodiscard]] ChannelTallies channels() const {
    return stored_channels(tallies, blend_.formats.dst, blend_.judges_alpha());
  }
  [[nodiscard]] bool judges_alpha(Format dst) const {
    return BlendDomain{blend_.how, {dst, dst}, {}, blend_.writes_alpha}.judges_alpha();
  }
  [[nodiscard]] std::pair<Input, Input> axes() const { return axes_; }
  [[nodiscard]] const Contract& contract() const { return contract_; }

  Tallies tallies;
  HeatMap heat_map;
  Failures<BlendWitness> failures;
  std::uint64_t failed_samples = 0;  // that this very judge was shown
  std::uint64_t digest = 0;
  Differences differences;  // from a twin, in a sweep
  Origin origin;            // of what is being judged

 private:
  BlendDomain blend_;
  Contract contract_;
  std::pair<Input, Input> axes_;
};

// The pixel that a report shows as expected: `got` where a sample is not judged.
Pixel expected_pixel(const BlendJudge& judge, const BlendPixels& given, const Pixel& got);

// Throws std::logic_error unless the rational reference agrees with the witness.
Counterexample confirmed(const BlendWitness& witness, const BlendDomain& blend, Example kind);

}  // namespace pixoracle
