#include "cli/subjects.h"

#include <stdexcept>

#include <fmt/format.h>

#include "cli/options.h"
#include "oracle/check/catalogue.h"
#include "oracle/check/select_jobs.h"
#include "oracle/check/twins.h"

namespace pixoracle {

bool names_user_code(const Arguments& arguments) {
  return !arguments.all("--expr").empty() || !arguments.all("--exec").empty() ||
         !arguments.all("--call").empty() || !arguments.all("--include").empty();
}

Chosen choose(const Arguments& arguments, std::vector<std::string> words,
              const std::string& fallback, Selection selection, const pixoracle_kernel& linked,
              const pixoracle_kernel& linked_twin) {
  if (words.empty() && !names_user_code(arguments) && linked.run == nullptr) words = {fallback};
  UserCode code{.symbols = arguments.all("--symbol"),
                .calls = arguments.all("--call"),
                .includes = arguments.all("--include"),
                .expressions = arguments.all("--expr"),
                .alpha_expressions = arguments.all("--alpha-expr"),
                .programs = arguments.all("--exec"),
                .cpu = arguments.value("--cpu"),
                .cc = arguments.value("--cc"),
                .cflags = arguments.value("--cflags"),
                .runner = arguments.value("--runner"),
                .linked = linked,
                .linked_twin = linked_twin,
                .measures_coverage = arguments.command == "check"};
  for (const std::string_view key : kTermKeys) {
    if (const auto value = arguments.value(flag_of(key))) code.terms.emplace(key, *value);
  }
  // One formula for alpha is for all, and so for a twin's too.
  if (selection.same_as && code.alpha_expressions.size() == 1) {
    code.twin_alpha = code.alpha_expressions.front();
    if (code.expressions.empty()) code.alpha_expressions.clear();
  }
  selection.kernel = arguments.value("--kernel");
  const double timeout = settings_from(arguments).timeout;
  Chosen chosen{gather_subjects(words, code, selection, timeout), {}};
  chosen.jobs = select_jobs(chosen.subjects, selection);
  if (selection.same_as)
    chosen.pairs =
        pair_with_twins(chosen.jobs, *selection.same_as, chosen.subjects, code, selection, timeout);
  chosen.scope = scope_of(selection);
  return chosen;
}

Chosen choose_one(const Arguments& arguments, Selection selection) {
  selection.every_filter = false;
  selection.target = arguments.value("--target").value_or("best");
  // The double reference settles its ties exactly, so its bytes are those of the rational one.
  Chosen chosen = choose(arguments, arguments.all("--subject"), "reference/double", selection);
  if (chosen.jobs.size() == 1) return chosen;
  const Subject& first = *chosen.jobs.front().subject;
  throw std::invalid_argument(fmt::format("that selects {} kernels; name one, such as{}",
                                          chosen.jobs.size(), first.selector("--subject ")));
}

}  // namespace pixoracle
