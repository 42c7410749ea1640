#include "oracle/judging/blend_judge.h"

#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/judging/digest.h"
#include "reference/blend.h"
#include "reference/blend_piece.h"

namespace pixoracle {
namespace {

std::string axis_label(Input input) {
  return fmt::format("{} ({})", info_of(input).meaning, info_of(input).name);
}

// The result with zeros for the colours that are not judged, or nothing if it has none.
std::optional<Image> without_hidden_colours(const BlendJudge& judge, const Call& done,
                                            const ConstImageView& before) {
  using reference::BlendPiece;
  BlendPiece piece;
  BlendPiece::Row<double> alphas;
  std::optional<Image> copy;
  piece.for_each(done, before, [&](int first, int y) {
    piece.estimate(kAlpha, alphas);
    for (std::size_t x = 0; x < piece.size; ++x) {
      if (alphas[x] > 0.5 + BlendPiece::kMargin ||
          (alphas[x] > 0 && judge.judges_colour(piece.inputs(x, 0))))
        continue;
      if (!copy) copy = copy_of(done.dst);
      const int at = first + static_cast<int>(x);
      copy->set(at, y, grey(0, copy->at(at, y)[kAlpha]));
    }
  });
  return copy;
}

}  // namespace

int sum_of(const BlendInputs& inputs, unsigned used) {
  int sum = 0;
  for (const InputInfo& input : kInputs)
    sum += (used & input.input) != 0 ? inputs.*input.member : 0;
  return sum;
}

std::vector<std::pair<std::string, int>> named_inputs(const Blending& how, std::size_t channel,
                                                      const BlendInputs& inputs) {
  unsigned shown = how.at(inputs.k).inputs(channel);
  if (inputs.k == 255 && !how.needs_opacity()) shown &= ~unsigned{kK};
  // An ideal may name nothing at all.
  if (shown == 0) shown = channel == kAlpha ? kDa : kD;
  std::vector<std::pair<std::string, int>> named;
  for (const InputInfo& input : kInputs) {
    if ((shown & input.input) != 0) named.emplace_back(input.name, inputs.*input.member);
  }
  return named;
}

std::string input_words(const Blending& how, std::size_t channel, const BlendInputs& inputs) {
  std::string words;
  for (const auto& [name, value] : named_inputs(how, channel, inputs))
    words += fmt::format("{}{}={}", words.empty() ? "" : " ", name, value);
  return words;
}

BlendJudge::BlendJudge(const BlendDomain& blend, const Contract& contract)
    : blend_(blend), contract_(contract), axes_(blend.axes()) {
  heat_map.x_label = axis_label(axes_.first);
  heat_map.y_label = axis_label(axes_.second);
}

void BlendJudge::judge(const BlendPixels& given, std::size_t channel, int got, Role role) {
  const BlendInputs inputs = given.inputs(channel);
  if (channel != kAlpha && !judges_colour(inputs)) return;
  const BlendFraction exact = fraction_of(blend_.how, channel, inputs);
  if (role == Role::counted) {
    const Sample sample = exact.sample(got);
    tallies[channel].add(sample);
    if (maps(channel)) add_to_map(inputs, sample);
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
                  sum_of(given.inputs(channel), blend_.inputs(channel)), origin});
}

void BlendJudge::judge_pixel(const BlendPixels& given, const Pixel& got, Role role) {
  for (std::size_t channel = 0; channel < colour_count(given.formats.dst); ++channel) {
    judge(given, channel, got[channel], role);
  }
  if (judges_alpha(given.formats.dst)) judge(given, kAlpha, got[kAlpha], role);
}

void BlendJudge::add_to_digest(const Call& done, const ConstImageView& before, std::uint64_t key,
                               unsigned times) {
  const OpInfo& op = blend_.op();
  const bool hides =
      contract_.judges_hidden_colours() ? op.has_void_colours() : op.has(kStraightResult);
  const std::optional<Image> cleared =
      hides ? without_hidden_colours(*this, done, before) : std::nullopt;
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
  const Blending& how = judge.blend().how;
  const auto level = [&](std::size_t channel) {
    const BlendInputs inputs = given.inputs(channel);
    // A double is far cheaper than the fractions of a newer op, and only near a tie in doubt.
    if (how.since(given.formats) > 1 && how.ideal == nullptr) {
      const double value = reference::estimated_value(how, channel, inputs);
      if (std::abs(value - std::floor(value) - 0.5) > 1e-3) return to_byte(value + 0.5);
    }
    return to_byte(fraction_of(how, channel, inputs).level());
  };
  Pixel expected = got;
  if (info_of(given.formats.dst).has_colour() && judge.judges_colour(given.inputs(0))) {
    for (std::size_t channel = 0; channel < kAlpha; ++channel)
      expected[channel] = channel < colour_count(given.formats.dst) ? level(channel) : expected[0];
  }
  if (judge.judges_alpha(given.formats.dst)) expected[kAlpha] = level(kAlpha);
  return expected;
}

Counterexample confirmed(const BlendWitness& witness, const BlendDomain& blend, Example kind) {
  const BlendInputs inputs = witness.given.inputs(witness.channel);
  const reference::ExactValue exact = reference::exact_value(blend.how, witness.channel, inputs);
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
  example.inputs = named_inputs(blend.how, witness.channel, inputs);
  if (witness.given.formats != blend.formats) example.params = format_params(witness.given.formats);
  return example;
}

}  // namespace pixoracle
