#include "cli/explain.h"

#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/options.h"

namespace pixoracle {

void print_exact(std::string_view what, const reference::ExactValue& exact, bool hidden) {
  const bool fraction = !exact.is_whole && !exact.is_irrational;
  fmt::print("{:<7} {} {}{}, so {}{}{}\n", what, exact.is_irrational ? "about" : "exactly",
             exact.text, fraction ? fmt::format(" = {:.{}f}", exact.value, exact.tie ? 1 : 6) : "",
             exact.level,
             exact.tie ? fmt::format(" (a tie: 'nearest' also takes {})", exact.level - 1) : "",
             hidden ? " (hidden by an alpha of 0: only 'exact' judges it)" : "");
}

int run_explain(const Arguments& arguments) {
  const Selection selection = selection_from(arguments);
  return selection.op == "scale" ? explain_scale(arguments, selection)
                                 : explain_blend(arguments, selection);
}

}  // namespace pixoracle
