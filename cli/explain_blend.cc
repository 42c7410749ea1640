#include <stdexcept>

#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/explain.h"
#include "cli/options.h"
#include "cli/subjects.h"
#include "oracle/check/kernel_check.h"
#include "oracle/hosting/isolation.h"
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

Question read_question(const Arguments& arguments, const BlendDomain& blend) {
  const OpInfo& op = info_of(blend.op);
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
    question.given |= input.input;
    const Levels levels = input.input == kK ? kAllLevels : blend.levels_of(input.input);
    question.inputs.*input.member =
        static_cast<int>(parse_integer(pieces[1], input.name, levels.first, levels.last));
  }
  const bool asks_colour = (question.given & (kS | kD)) != 0;
  if (!question.covers(asks_colour || op.alpha_inputs == 0 ? op.colour_inputs : op.alpha_inputs)) {
    throw std::invalid_argument(
        fmt::format("{} also needs {}; write each like s=128", op.name,
                    input_names(op.colour_inputs & ~question.given & ~unsigned{kK})));
  }
  const auto& [s, sa, d, da, k] = question.inputs;
  if (((op.premultiplied & kS) != 0 && s > sa) || ((op.premultiplied & kD) != 0 && d > da)) {
    throw std::invalid_argument(fmt::format(
        "{} takes premultiplied pixels; give colours that are at most their alpha", op.name));
  }
  return question;
}

// Returns whether the subject meets the contract on this input.
bool print_subject(const Job& job, const Question& question, const Settings& settings) {
  const Contract& contract = settings.contract;
  const OpInfo& op = info_of(job.domain().op);
  const BlendInputs& inputs = question.inputs;
  const auto run = [&] {
    Image image(1, 1, Format::rgba);
    image.set(0, 0, run_one_pixel(job, inputs));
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
  const std::size_t colours = question.covers(op.colour_inputs) ? colour_count(job.formats.dst) : 0;
  for (std::size_t channel = 0; channel < colours; ++channel) {
    print_channel(channel, colour_fraction(job.domain().op, inputs),
                  contract.judges_hidden_colours() || !colour_is_hidden(job.domain().op, inputs));
  }
  if (job.domain().judges_alpha() && question.covers(op.alpha_inputs)) {
    print_channel(kAlpha, alpha_fraction(job.domain().op, inputs), true);
  }
  return passed;
}

}  // namespace

int explain_blend(const Arguments& arguments, Selection selection) {
  if (arguments.has("--src") || arguments.has("--dst"))
    throw std::invalid_argument(
        "a blend is explained from its inputs, not from images; write them like s=128");
  const Settings settings = settings_from(arguments);
  const BlendDomain blend = blend_domain_from(selection);
  const OpInfo& op = info_of(blend.op);
  const Question question = read_question(arguments, blend);
  if ((question.given & kK) != 0) selection.opacity = Levels{question.inputs.k, question.inputs.k};
  const bool has_subject = !arguments.all("--subject").empty() || names_user_code(arguments);
  const Chosen chosen = has_subject ? choose_one(arguments, selection) : Chosen{};
  if (question.covers(op.colour_inputs)) {
    print_exact("colour", reference::exact_colour(blend.op, question.inputs),
                colour_is_hidden(blend.op, question.inputs));
  }
  if (question.covers(op.alpha_inputs)) {
    print_exact("alpha", reference::exact_alpha(blend.op, question.inputs), false);
  }
  return !has_subject || print_subject(chosen.jobs.front(), question, settings) ? kExitPassed
                                                                                : kExitFailed;
}

}  // namespace pixoracle
