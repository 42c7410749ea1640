#include "oracle/judging/blend_judge.h"

#include <cmath>
#include <stdexcept>

#include <fmt/core.h>

#include "oracle/judging/digest.h"
#include "reference/blend.h"

namespace pixoracle {
namespace {

std::string axis_label(Input input) {
  return fmt::format("{} ({})", info_of(input).meaning, info_of(input).name);
}

// Remembers which pairs of alphas hide a colour, since working that out for each pixel is slow.
class HiddenColours {
 public:
  // The result with zeros for its hidden colours, or nothing if it has none.
  std::optional<Image> cleared(const Call& done, const ConstImageView& before) {
    const Blend how = *done.how.blend();
    if (known_.empty() || how.op != how_.op || how.opacity != how_.opacity)
      known_.assign(1 << 16, kUnknown);
    how_ = how;
    const FormatInfo src = info_of(done.src.format);
    const FormatInfo dst = info_of(before.format);
    const auto alpha_at = [](const std::uint8_t* row, int x, const FormatInfo& format) {
      return format.has_alpha() ? row[4 * x + format.byte_of(kAlpha)] : 255;
    };
    std::optional<Image> copy;
    for (int y = 0; y < before.height; ++y) {
      for (int x = 0; x < before.width; ++x) {
        if (!hides(alpha_at(done.src.row(y), x, src), alpha_at(before.row(y), x, dst))) continue;
        if (!copy) copy = converted(done.dst, before.format);
        copy->set(x, y, grey(0, copy->at(x, y)[kAlpha]));
      }
    }
    return copy;
  }

 private:
  static constexpr std::uint8_t kUnknown = 2;

  bool hides(int sa, int da) {
    std::uint8_t& known = known_[static_cast<std::size_t>(sa << 8 | da)];
    if (known == kUnknown) known = colour_is_hidden(how_.op, {0, sa, 0, da, how_.opacity}) ? 1 : 0;
    return known == 1;
  }

  Blend how_{};
  std::vector<std::uint8_t> known_;
};

}  // namespace

unsigned inputs_of(BlendOp op, std::size_t channel) {
  return channel == kAlpha ? info_of(op).alpha_inputs : info_of(op).colour_inputs;
}

int sum_of(const BlendInputs& inputs, unsigned used) {
  int sum = 0;
  for (const InputInfo& input : kInputs)
    sum += (used & input.input) != 0 ? inputs.*input.member : 0;
  return sum;
}

std::vector<std::pair<std::string, int>> named_inputs(BlendOp op, std::size_t channel,
                                                      const BlendInputs& inputs) {
  unsigned shown = inputs_of(op, channel);
  if (inputs.k == 255 && !info_of(op).has(kMixesByOpacity)) shown &= ~unsigned{kK};
  std::vector<std::pair<std::string, int>> named;
  for (const InputInfo& input : kInputs) {
    if ((shown & input.input) != 0) named.emplace_back(input.name, inputs.*input.member);
  }
  return named;
}

BlendJudge::BlendJudge(const BlendDomain& blend, const Contract& contract)
    : blend_(blend), contract_(contract) {
  heat_map.x_label = axis_label(info_of(blend.op).across);
  heat_map.y_label = axis_label(info_of(blend.op).down);
}

void BlendJudge::judge(const BlendPixels& given, std::size_t channel, int got, Role role) {
  const BlendOp op = blend_.op;
  const BlendInputs inputs = given.inputs(channel);
  if (channel != kAlpha && !judges_colour(inputs)) return;
  const BlendFraction exact = fraction_of(op, channel, inputs);
  if (role == Role::counted) {
    const Sample sample = exact.sample(got);
    tallies[channel].add(sample);
    if (channel != kAlpha) add_to_map(inputs, sample);
  }
  if (contract_.allows(exact.residual(got), exact.denominator)) return;

  ++failed_samples;
  offer(given, channel, exact.sample(got));
}

void BlendJudge::offer(const BlendPixels& given, std::size_t channel, const Sample& sample) {
  const bool other_options = given.formats != blend_.formats ||
                             given.opacity < blend_.opacity.first ||
                             given.opacity > blend_.opacity.last;
  failures.offer({given, channel, sample, other_options,
                  sum_of(given.inputs(channel), inputs_of(blend_.op, channel)), origin});
}

void BlendJudge::judge_pixel(const BlendPixels& given, const Pixel& got, Role role) {
  for (std::size_t channel = 0; channel < colour_count(given.formats.dst); ++channel) {
    judge(given, channel, got[channel], role);
  }
  if (judges_alpha(given.formats.dst)) judge(given, kAlpha, got[kAlpha], role);
}

void BlendJudge::add_to_digest(const Call& done, const ConstImageView& before, std::uint64_t key,
                               unsigned times) {
  if (contract_.judges_hidden_colours() || !info_of(blend_.op).has(kStraightResult))
    return add_to_digest(done.dst, key, times);
  thread_local HiddenColours hidden;
  const std::optional<Image> cleared = hidden.cleared(done, before);
  add_to_digest(cleared ? cleared->view() : ConstImageView(done.dst), key, times);
}

void BlendJudge::add_to_digest(const ConstImageView& output, std::uint64_t key, unsigned times) {
  digest += times * digest_of(output, judges_alpha(output.format), key);
}

void BlendJudge::merge(const BlendJudge& other) {
  digest += other.digest;
  differences.merge(other.differences);
  failed_samples += other.failed_samples;
  tallies.merge(other.tallies);
  heat_map.merge(other.heat_map);
  failures.merge(other.failures);
}

Pixel expected_pixel(const BlendJudge& judge, const BlendPixels& given, const Pixel& got) {
  const BlendOp op = judge.blend().op;
  Pixel expected = got;
  for (std::size_t channel = 0; channel < kAlpha; ++channel) {
    if (!judge.judges_colour(given.inputs(channel))) break;
    expected[channel] = to_byte(colour_fraction(op, given.inputs(channel)).level());
  }
  if (judge.judges_alpha(given.formats.dst)) {
    expected[kAlpha] = to_byte(alpha_fraction(op, given.inputs(kAlpha)).level());
  }
  return expected;
}

Counterexample confirmed(const BlendWitness& witness, const BlendDomain& blend, Example kind) {
  const BlendInputs inputs = witness.given.inputs(witness.channel);
  const reference::ExactValue exact = witness.channel == kAlpha
                                          ? reference::exact_alpha(blend.op, inputs)
                                          : reference::exact_colour(blend.op, inputs);
  const Sample& sample = witness.sample;
  // The levels must be equal, and the values as near as double can tell.
  if (exact.level != sample.expected || std::abs(sample.got - exact.value - sample.error) > 1e-12) {
    throw std::logic_error("the fast judge and the rational reference disagree on " + exact.text +
                           "; this is a fault in pixoracle, please report it");
  }

  Counterexample example;
  example.kind = kind;
  example.channel = channel_name(witness.channel, witness.given.formats.dst);
  example.exact = exact.text;
  example.sample = sample;
  for (const std::int64_t key : witness.order()) example.order.push_back(key);
  if (kind == Example::worst) example.order = worst_first(sample.error, example.order);
  example.inputs = named_inputs(blend.op, witness.channel, inputs);
  if (witness.given.formats != blend.formats) example.params = format_params(witness.given.formats);
  return example;
}

}  // namespace pixoracle
