// Prints the man page. It is made from the same table as --help, so the two cannot part.
#include <fmt/format.h>

#include "cli/usage.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char letter : text)
    escaped += letter == '-'    ? "\\-"
               : letter == '\'' ? "\\(aq"
               : letter == '^'  ? "\\(ha"
                                : std::string(1, letter);
  return escaped;
}

void print_command(const CommandUsage& usage) {
  fmt::print(".SS {} {}\n{}.\n", usage.name, usage.words == nullptr ? "" : usage.words,
             roff(usage.summary));
  if (usage.words != nullptr) fmt::print(".TP\n.I {}\n{}\n", usage.words, roff(usage.words_help));
  for (const FlagUsage& flag : usage.flags)
    fmt::print(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(flag.names),
               roff(flag.value == nullptr ? "" : flag.value), roff(flag.help));
  fmt::print(".PP\n.EX\n");
  for (const std::string_view line : split(usage.examples, '\n'))
    fmt::print("{}\n", roff(line.substr(2)));
  fmt::print(".EE\n");
}

}  // namespace
}  // namespace pixoracle

int main() {
  fmt::print(
      ".TH PIXORACLE 1 \"\" \"pixoracle {}\"\n.SH NAME\npixoracle \\- judge the rounding of 8-bit "
      "scaling and blending\n"
      ".SH SYNOPSIS\n.B pixoracle\n.I COMMAND\n.RI [ FLAGS ]\n.SH DESCRIPTION\n{}\n.SH COMMANDS\n",
      PIXORACLE_VERSION, pixoracle::roff(pixoracle::kProgramSummary));
  for (const auto& usage : pixoracle::command_usages()) pixoracle::print_command(usage);
  fmt::print(
      ".SH EXIT STATUS\n.TP\n0\nIt passed.\n.TP\n1\nA subject failed, or images differ.\n.TP\n2\n"
      "Bad usage or input, or nothing was judged.\n.SH SEE ALSO\nThe manual in\n.IR "
      "share/doc/pixoracle .\n");
}
