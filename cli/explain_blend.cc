#include <stdexcept>

#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/explain.h"
#include "cli/options.h"
#include "cli/subjects.h"
#include "oracle/check/kernel_check.h"
#include "oracle/hosting/isolation.h"
#include "oracle/inputs/blend_tuples.h"
#include "oracle/judging/fractions.h"
#include "oracle/support/numbers.h"
#include "reference/blend.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

struct Question {
  BlendInputs inputs{0, 255, 0, 255, 255};
  unsigned given = 0;

  // The opacity is 255 unless given.
  [[nodiscard]] bool covers(unsigned needed) const {
    return needed != 0 && (needed & ~given & ~unsigned{kK}) == 0;
  }
};

std::string input_names(unsigned inputs) {
  Names names;
  for (const InputInfo& input : kInputs) {
    if ((inputs & input.input) != 0) names.push_back(input.name);
  }
  return join(names, ", ");
}

// An alpha that is not given is opaque.
BlendInputs inputs_in(const Question& question, const BlendDomain& blend, std::size_t channel) {
  BlendInputs inputs = question.inputs;
  inputs.tops = tops_of(blend.formats, channel);
  inputs.sa = std::min(inputs.sa, inputs.tops.sa);
  inputs.da = std::min(inputs.da, inputs.tops.da);
  return inputs;
}

// The stored colours that can have those levels. In rgb565, only green has the higher ones.
std::vector<std::size_t> colours_asked(const Question& question, const BlendDomain& blend) {
  std::vector<std::size_t> channels;
  for (std::size_t channel = 0; channel < colour_count(blend.formats.dst); ++channel) {
    const BlendInputs inputs = inputs_in(question, blend, channel);
    if (question.covers(blend.at(inputs.k).inputs(channel) | kK) && inputs.s <= inputs.tops.s &&
        inputs.d <= inputs.tops.d)
      channels.push_back(channel);
  }
  return channels;
}

bool asks_alpha(const Question& question, const BlendDomain& blend) {
  return question.covers(blend.at(question.inputs.k).inputs(kAlpha));
}

Question read_question(const Arguments& arguments, const BlendDomain& blend) {
  const OpInfo& op = blend.op();
  Names names;
  for (const InputInfo& input : kInputs) names.push_back(input.name);
  Question question;
  question.inputs.k = blend.opacity.first;
  question.given = arguments.has("--opacity") ? kK : 0;
  for (const std::string& word : arguments.words) {
    const auto pieces = split(word, '=');
    if (pieces.size() != 2) {
      throw std::invalid_argument(fmt::format("'{}' is not an input; write it like s=128", word));
    }
    const InputInfo& input = kInputs[find_name(pieces[0], names, "input")];
    if ((question.given & input.input) != 0) {
      throw std::invalid_argument(fmt::format("the {} is given twice; keep one", input.meaning));
    }
    if (input.input == kK && !op.takes_opacity()) {
      throw std::invalid_argument(fmt::format("{} has no opacity; drop {}", op.name, word));
    }
    if (input.input == kM && !blend.how.has_mask())
      throw std::invalid_argument(
          fmt::format("there is no mask; give --mask a8, or drop {}", word));
    question.given |= input.input;
    const Levels levels = input.input == kK ? kAllLevels : blend.levels_of(input.input);
    question.inputs.*input.member =
        static_cast<int>(parse_integer(pieces[1], input.name, levels.first, levels.last));
  }
  const Blending how = blend.at(question.inputs.k);
  const bool has_colour = info_of(blend.formats.dst).has_colour();
  const bool asks_colour =
      has_colour && ((question.given & (kS | kD)) != 0 || !asks_alpha(question, blend));
  const unsigned needed = how.inputs(asks_colour ? 0 : kAlpha);
  if (!question.covers(needed | kK)) {
    throw std::invalid_argument(fmt::format("{} also needs {}; write each like s=128", op.name,
                                            input_names(needed & ~question.given & ~unsigned{kK})));
  }
  const BlendInputs in = inputs_in(question, blend, 1);
  if (in.s > top_colour(blend, kS, in.sa) || in.d > top_colour(blend, kD, in.da)) {
    throw std::invalid_argument(fmt::format(
        "{} takes premultiplied pixels; give colours that are at most their alpha", op.name));
  }
  return question;
}

// Returns whether the subject meets the contract on this input.
bool print_subject(const Job& job, const Question& question, const Settings& settings) {
  const Contract& contract = settings.contract;
  const BlendDomain blend = job.domain();
  const auto run = [&] {
    Image image(1, 1, Format::rgba);
    image.set(0, 0, run_one_pixel(job, question.inputs));
    return image;
  };
  const Pixel got = run_safely(*job.subject, run, settings.timeout).at(0, 0);
  bool passed = true;
  fmt::print("{} on {}:\n", job.subject->name, job.subject->target);
  const auto print_channel = [&](std::size_t channel, const BlendFraction& exact, bool judged) {
    const bool allowed = contract.allows(exact.residual(got[channel]), exact.denominator);
    fmt::print("  {:<5} got {}, error {}: {} '{}'\n", channel_name(channel, job.formats.dst),
               got[channel], signed_level(exact.sample(got[channel]).error),
               !judged   ? "not judged by"
               : allowed ? "meets"
                         : "FAILS",
               contract.name());
    passed = passed && (allowed || !judged);
  };
  for (const std::size_t channel : colours_asked(question, blend)) {
    const BlendInputs inputs = inputs_in(question, blend, channel);
    print_channel(channel, colour_fraction(blend.how, inputs),
                  judges_colour(contract, blend.how, inputs));
  }
  if (blend.judges_alpha() && asks_alpha(question, blend))
    print_channel(kAlpha, alpha_fraction(blend.how, inputs_in(question, blend, kAlpha)), true);
  return passed;
}

void print_values(const Question& question, const BlendDomain& blend) {
  const bool is_even = tops_of(blend.formats, 0) == tops_of(blend.formats, 1);
  for (const std::size_t channel : colours_asked(question, blend)) {
    if (channel > (is_even ? 0 : 1)) continue;
    const BlendInputs inputs = inputs_in(question, blend, channel);
    const char* name = is_even ? "colour" : channel == 0 ? "r,b" : "g";
    if (judges_colour({Contract::Kind::exact}, blend.how, inputs)) {
      print_exact(name, reference::exact_value(blend.how, channel, inputs),
                  !judges_colour({}, blend.how, inputs));
    } else {
      fmt::print(
          "{:<7} has no value, since the alpha is exactly 0. No contract judges it, and we write "
          "0\n",
          name);
    }
  }
  if (asks_alpha(question, blend))
    print_exact("alpha",
                reference::exact_value(blend.how, kAlpha, inputs_in(question, blend, kAlpha)),
                false);
}

}  // namespace

int explain_blend(const Arguments& arguments, Selection selection) {
  if (arguments.has("--src") || arguments.has("--dst"))
    throw std::invalid_argument(
        "a blend is explained from its inputs, not from images; write them like s=128");
  const Settings settings = settings_from(arguments);
  const BlendDomain blend = blend_domain_from(selection);
  const Question question = read_question(arguments, blend);
  if ((question.given & kK) != 0) selection.opacity = Levels{question.inputs.k, question.inputs.k};
  const bool has_subject = !arguments.all("--subject").empty() || names_user_code(arguments);
  const Chosen chosen = has_subject ? choose_one(arguments, selection) : Chosen{};
  if (!has_subject && selection.ideal != nullptr && selection.op != kIdealName)
    throw std::invalid_argument("--ideal takes the place of --op; drop one of them");
  print_values(question, blend);
  return !has_subject || print_subject(chosen.jobs.front(), question, settings) ? kExitPassed
                                                                                : kExitFailed;
}

}  // namespace pixoracle
