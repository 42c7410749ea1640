// Weights that do not add up to what they are divided by.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "oracle/diagnosis/questions.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

// Most blends are `plain + (x * a + y * (255 - a)) / 255` for some of their inputs.
struct Terms {
  int plain;
  int x;
  int y;
  int a;
  int got;
};

// What stands for a term: an input, or a constant.
struct Operand {
  std::optional<Input> input;
  int constant = 0;

  [[nodiscard]] bool is_zero() const { return !input && constant == 0; }
  [[nodiscard]] int of(const BlendInputs& inputs) const {
    return input ? inputs.*info_of(*input).member : constant;
  }
  [[nodiscard]] std::string text() const {
    return input ? std::string(info_of(*input).name) : std::to_string(constant);
  }
};

struct Form {
  Operand plain;
  Operand x;
  Operand y;
  Operand a;
};

// None for an op that is not of this kind.
std::vector<Form> forms_of(const OpInfo& op, bool alpha) {
  const Operand s{alpha ? kSa : kS};
  const Operand d{alpha ? kDa : kD};
  const Operand sa{kSa};
  const Operand full{std::nullopt, 255};
  if (op.id == BlendOp::modulate) return {{{}, s, {}, d}, {{}, d, {}, s}};
  if (op.id == BlendOp::premultiply) return {{{}, alpha ? full : s, {}, sa}};
  if (op.has(kMixesByOpacity)) return {{{}, s, d, {kK}}};
  if (!op.has(kGoesOver)) return {};
  if (alpha) return {{sa, {}, d, sa}, {{}, full, d, sa}};
  if (op.has(kStraightResult) || !op.has(kLinear)) return {};
  return {op.has(kWeightsSumToOne) ? Form{{}, s, d, sa} : Form{s, {}, d, sa}};
}

// Without clear and opaque pixels, which kernels take short cuts for. Empty if none fails.
std::vector<Terms> terms_of(const std::vector<Judged>& samples, const Form& form,
                            std::size_t channel) {
  std::vector<Terms> all;
  bool fails = false;
  for (const Judged& judged : samples) {
    const OwnedCall& call = judged.call;
    const auto [op, opacity] = *call.how.blend();
    for (std::size_t i = channel;
         i < judged.exact.size() && (info_of(op).has(kMixesByOpacity) || opacity == 255); i += 4) {
      const BlendInputs inputs = judged.inputs_of(i);
      const int a = form.a.of(inputs);
      if (std::isnan(judged.exact[i]) || a == 0 || a == 255) continue;
      all.push_back(
          {form.plain.of(inputs), form.x.of(inputs), form.y.of(inputs), a, judged.got(i)});
      fails = fails || judged.failing[i];
    }
  }
  if (!fails || all.size() < 200) all.clear();
  return all;
}

struct Weights {
  const char* of_x;  // {0} stands for a
  const char* of_y;
  int (*x)(int a);
  int (*y)(int a);
};

constexpr std::array<Weights, 5> kWeights{{
    {"{0}", "(255-{0})", [](int a) { return a; }, [](int a) { return 255 - a; }},
    {"{0}", "(256-{0})", [](int a) { return a; }, [](int a) { return 256 - a; }},
    {"({0}+1)", "(255-{0})", [](int a) { return a + 1; }, [](int a) { return 255 - a; }},
    {"({0}+1)", "(256-{0})", [](int a) { return a + 1; }, [](int a) { return 256 - a; }},
    {"({0}+({0}>>7))", "(256-{0}-({0}>>7))", [](int a) { return a + (a >> 7); },
     [](int a) { return 256 - a - (a >> 7); }},
}};

struct Arithmetic {
  enum Grouping : std::uint8_t { together, apart, difference };

  const Weights* weights;
  Grouping grouping;
  int divisor;
  int bias;

  [[nodiscard]] int of(const Terms& terms) const {
    const int x = terms.x * weights->x(terms.a);
    const int y = terms.y * weights->y(terms.a);
    int result = (x + y + bias) / divisor;
    if (grouping == apart) result = (x + bias) / divisor + (y + bias) / divisor;
    if (grouping == difference)
      result = terms.y + (terms.x - terms.y) * weights->x(terms.a) / divisor;
    return std::min(terms.plain + result, 255);
  }

  [[nodiscard]] std::string text(const Form& form) const {
    const auto product = [&](const Operand& value, const char* weight) {
      return value.is_zero() ? ""
                             : fmt::format("{}*{}", value.text(),
                                           fmt::format(fmt::runtime(weight), form.a.text()));
    };
    const auto divided = [&](const std::string& sum) {
      return fmt::format("({}{}) {}", sum, bias == 0 ? "" : fmt::format(" + {}", bias),
                         divisor == 256 ? ">> 8" : "/ 255");
    };
    const std::string x = product(form.x, weights->of_x);
    const std::string y = product(form.y, weights->of_y);
    if (grouping == apart) return fmt::format("({}) + ({})", divided(x), divided(y));
    if (grouping == difference)
      return fmt::format("{1} + ({0}-{1})*{2} / {3}", form.x.text(), form.y.text(),
                         fmt::format(fmt::runtime(weights->of_x), form.a.text()), divisor);
    const std::string all = divided(x + (x.empty() || y.empty() ? "" : " + ") + y);
    return form.plain.is_zero() ? all : fmt::format("{} + ({})", form.plain.text(), all);
  }
};

// One division by 255 is left to find_rounding(), which knows every op.
std::vector<Arithmetic> candidates(bool two_products) {
  std::vector<Arithmetic> all;
  for (const Weights& weights : kWeights) {
    for (int bias = 0; bias < 256; ++bias) {
      all.push_back({&weights, Arithmetic::together, 256, bias});
      if (two_products) all.push_back({&weights, Arithmetic::apart, 256, bias});
    }
    if (two_products) all.push_back({&weights, Arithmetic::difference, 256, 0});
  }
  if (!two_products) return all;
  all.push_back({kWeights.data(), Arithmetic::apart, 255, 0});
  all.push_back({kWeights.data(), Arithmetic::difference, 255, 0});
  return all;
}

Finding describe(const Arithmetic& fit, const Form& form, const std::string& channel,
                 std::size_t count) {
  std::string text = fmt::format("all {} sampled results in channel {} equal {}. ",
                                 with_commas(count), channel, fit.text(form));
  if (fit.divisor == 256) {
    text += "That divides by 256 where a level is 1/255";
    if (fit.bias == 0)
      text += fit.grouping == Arithmetic::apart ? ", and drops two remainders"
                                                : ", and drops the remainder";
  } else {
    text += fit.grouping == Arithmetic::apart ? "Each product is truncated on its own"
                                              : "That truncates towards the destination";
  }
  const int white = fit.of({form.plain.is_zero() ? 0 : 8, form.x.is_zero() ? 0 : 255, 255, 8, 0});
  if (!form.y.is_zero() && white < 255 && channel != "a") {
    text += fmt::format(", so white over white comes out as {}, and turns grey as layers add up",
                        white);
  }
  return {fit.divisor == 256 ? FindingKind::divides_by_256 : FindingKind::truncates,
          text +
              ". Sum the products with weights out of 255, and divide once: (x + 128) * 257 >> 16 "
              "is x/255, correctly rounded"};
}

// The level furthest from a flat, opaque one that comes out past the contract.
std::optional<int> changed_level(const Probe& probe, OwnedCall call, int level) {
  call.src = filled(call.src.width(), call.src.height(), call.src.format(), grey(level));
  const auto judged = probe.judge(call);
  std::optional<int> furthest;
  for (std::size_t i = 0; judged && i < judged->exact.size(); i += 4) {
    if (judged->failing[i] && std::abs(judged->exact[i] - level) < 1e-5 &&
        std::abs(judged->got(i) - level) > std::abs(furthest.value_or(level) - level))
      furthest = judged->got(i);
  }
  return furthest;
}

}  // namespace

std::optional<Finding> find_blend_arithmetic(const std::vector<Judged>& samples) {
  if (samples.empty()) return std::nullopt;
  const OwnedCall& first = samples.front().call;
  for (std::size_t channel = 0; channel < 4; ++channel) {
    for (const Form& form : forms_of(info_of(first.how.blend()->op), channel == kAlpha)) {
      const std::vector<Terms> terms = terms_of(samples, form, channel);
      if (terms.empty()) continue;
      for (const Arithmetic& fit : candidates(!form.x.is_zero() && !form.y.is_zero())) {
        // A product with 255 loses nothing in a division by it.
        if (fit.divisor == 255 && form.x.constant == 255) continue;
        if (std::all_of(terms.begin(), terms.end(),
                        [&](const Terms& one) { return fit.of(one) == one.got; }))
          return describe(fit, form, channel_name(channel, first.dst.format()), terms.size());
      }
    }
  }
  return std::nullopt;
}

Finding describe_changed_constants(const Probe& probe, const Judged& flat, std::size_t sample) {
  constexpr const char* kRepair =
      "See that the weights add up to exactly 1 at every phase and fit their type, and that the "
      "sum is rounded";
  Random random(0, 0);
  for (const OwnedCall& call : {probe.noise({5, 4}, {13, 7}, Content::noise, random), flat.call}) {
    // A bright level shows a wrong sum of weights best, short of where it would saturate.
    for (const int level : {200, 255}) {
      if (const auto got = changed_level(probe, call, level)) {
        return {FindingKind::constant_not_kept, fmt::format("from {}, a flat {} becomes {}. {}",
                                                            call.sizes(), level, *got, kRepair)};
      }
    }
  }
  // Opaque levels stay. A low alpha shows best what a loss of precision does to the others.
  OwnedCall faint = flat.call;
  faint.src = filled(faint.src.width(), faint.src.height(), faint.src.format(), {200, 100, 50, 3});
  const auto judged = faint.how.needs_premultiplied(kS) ? std::nullopt : probe.judge(faint);
  if (judged && judged->largest_error() > 8 && faint.how.scale()->alpha == AlphaMode::straight &&
      faint.how.scale()->blend == ScaleBlend::src &&
      info_of(faint.how.scale()->edge).has(kKeepsFlatImages)) {
    const Pixel got = judged->actual.at(0, 0);
    return {FindingKind::constant_not_kept,
            fmt::format("opaque levels stay, but a flat (200,100,50,3) becomes ({},{},{},{}), as "
                        "happens when pixels are "
                        "premultiplied in 8 bits. Keep colour times alpha in 16 bits or more",
                        got[0], got[1], got[2], got[3])};
  }
  const Pixel pixel = flat.call.src.at(0, 0);
  return {FindingKind::constant_not_kept,
          fmt::format("on a flat ({},{},{},{}), {}. {}", pixel[0], pixel[1], pixel[2], pixel[3],
                      flat.describe(sample), kRepair)};
}

}  // namespace pixoracle
