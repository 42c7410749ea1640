#include "cli/guess_op.h"

#include <fmt/format.h>

#include "cli/options.h"
#include "cli/subjects.h"
#include "oracle/identify/identify.h"
#include "oracle/support/process.h"

namespace pixoracle {
namespace {

std::optional<Identity> identity_of(const Arguments& arguments, Selection selection) {
  selection.op = "over-mixed";  // which sends the code any bytes
  Arguments identifying = arguments;
  identifying.command = "identify";
  try {
    const Chosen chosen = choose(identifying, arguments.words, "", selection);
    if (chosen.jobs.size() != 1) return std::nullopt;
    Identity identity = identify_subject(chosen.jobs.front(), settings_from(arguments)).front();
    return identity.fit.matches.front().fits ? std::optional(std::move(identity)) : std::nullopt;
  } catch (const std::runtime_error&) {
    throw_if_interrupted();
    return std::nullopt;  // it crashed, as a function of another signature may
  }
}

}  // namespace

void suggest_missing_op(const Arguments& arguments) {
  Selection selection = selection_from(arguments);
  const std::size_t kernels = arguments.all("--symbol").size() + arguments.all("--call").size() +
                              arguments.all("--expr").size();
  if (selection.op || kernels != 1) return;
  selection.same_as.reset();
  const std::optional<Identity> identity = identity_of(arguments, selection);
  if (!identity) return;
  const Match& match = identity->fit.matches.front();
  std::string command = "pixoracle check";
  for (const std::string& word : arguments.words) command += " " + shell_quoted(word);
  for (const auto& [flag, values] : arguments.repeated) {
    for (const std::string& value : values) command += to_flags({{flag.substr(2), value}});
  }
  for (const auto& [flag, value] : arguments.flags)
    command += value.empty() ? " " + flag : to_flags({{flag.substr(2), value}});
  std::string to_add = match.flags();
  for (const auto& param : match.params()) {
    const std::string flag = to_flags({param});
    const std::size_t at = to_add.find(flag);
    if (arguments.flags.contains("--" + param.first) && at != std::string::npos)
      to_add.erase(at, flag.size());
  }
  throw std::invalid_argument(fmt::format(
      "the code needs --op, so nothing was judged. It is within {:.2f} levels of {}; run: {} {}",
      match.errors.largest(), match.op_name(), command, to_add));
}

}  // namespace pixoracle
