#include "cli/subjects.h"

#include <stdexcept>

#include <fmt/core.h>

#include "cli/options.h"
#include "oracle/check/catalogue.h"
#include "oracle/check/select_jobs.h"

namespace pixoracle {

bool names_user_code(const Arguments& arguments) {
  return !arguments.all("--expr").empty() || !arguments.all("--exec").empty();
}

Chosen choose(const Arguments& arguments, std::vector<std::string> words,
              const std::string& fallback, Selection selection, const pixoracle_kernel& linked) {
  if (words.empty() && !names_user_code(arguments) && linked.run == nullptr) words = {fallback};
  const UserCode code{{},
                      arguments.all("--symbol"),
                      arguments.all("--expr"),
                      arguments.all("--alpha-expr"),
                      arguments.all("--exec"),
                      arguments.value("--cc"),
                      arguments.value("--cflags"),
                      arguments.value("--runner"),
                      arguments.value("--address-multiple"),
                      arguments.value("--width-multiple"),
                      linked,
                      arguments.command == "check"};
  selection.kernel = arguments.value("--kernel");
  Chosen chosen{gather_subjects(words, code, selection, settings_from(arguments).timeout), {}};
  chosen.jobs = select_jobs(chosen.subjects, selection);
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
