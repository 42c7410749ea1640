#include "cli/arguments.h"

#include <cstring>
#include <stdexcept>

#include <CLI/CLI.hpp>

#include "cli/usage.h"
#include "oracle/support/names.h"

namespace pixoracle {
namespace {

void add_command(CLI::App& app, const CommandUsage& usage, Arguments& arguments) {
  CLI::App* command = app.add_subcommand(usage.name, usage.summary);
  command->footer(std::string("Examples:\n") + usage.examples);
  command->callback([&arguments, &usage] { arguments.command = usage.name; });
  if (usage.words != nullptr) {
    command->add_option(usage.words, arguments.words, usage.words_help)->type_name("");
  }
  for (const FlagUsage& flag : usage.flags) {
    // A short form, if there is one, comes first.
    const std::string names = flag.names;
    const std::string name = names.substr(names.find("--"));
    const auto store = [&arguments, name](const std::string& value) {
      arguments.flags[name] = value;
    };
    // Suggested flags may repeat some that are there already.
    const auto store_one = [store, name](const std::vector<std::string>& values) {
      if (std::ranges::count(values, values.front()) != std::ssize(values))
        throw std::invalid_argument(name + " is given with two values; keep one");
      store(values.front());
    };
    if (flag.value == nullptr) {
      command
          ->add_flag_callback(
              names, [store] { store(""); }, flag.help)
          ->group(flag.group);
    } else if (flag.repeats) {
      command->add_option(names, arguments.repeated[name], flag.help)
          ->group(flag.group)
          ->type_name(flag.value)
          ->expected(1)
          ->allow_extra_args(false)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    } else {
      command->add_option_function<std::vector<std::string>>(names, store_one, flag.help)
          ->expected(1)
          ->allow_extra_args(false)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
          ->group(flag.group)
          ->type_name(flag.value)
          ->required(flag.required);
    }
  }
}

void refuse_mistyped_flag(std::string_view word, const CommandUsage& usage) {
  word = word.substr(0, word.find('='));
  Names flags;
  for (const FlagUsage& flag : usage.flags) flags.emplace_back(std::strstr(flag.names, "--"));
  if (!word.starts_with("--") || std::find(flags.begin(), flags.end(), word) != flags.end()) return;
  if (const std::string hint = suggestion(word, flags); !hint.empty())
    throw std::invalid_argument(
        std::string("unknown flag '").append(word).append("'; ").append(hint));
}

}  // namespace

std::optional<Arguments> parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  CLI::App app(kProgramSummary, "pixoracle");
  app.get_formatter()->column_width(26);
  app.set_version_flag("--version", "pixoracle " PIXORACLE_VERSION);
  app.require_subcommand(1);
  Names commands;
  for (const CommandUsage& usage : command_usages()) {
    add_command(app, usage, arguments);
    commands.emplace_back(usage.name);
  }
  app.footer(kProgramFooter);
  if (argc < 2) {
    throw std::invalid_argument("no command was given; choose from " + join(commands, ", ") +
                                ", or see --help");
  }
  const std::string help =
      argv[1][0] == '-' ? "" : std::string(commands[find_name(argv[1], commands, "command")]) + " ";
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& done) {
    app.exit(done);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    for (int i = 2;
         i < argc && dynamic_cast<const CLI::ExtrasError*>(&error) != nullptr && !help.empty(); ++i)
      refuse_mistyped_flag(argv[i], command_usages()[find_name(argv[1], commands, "command")]);
    throw std::invalid_argument(std::string(error.what()) + "; see 'pixoracle " + help + "--help'");
  }
  return arguments;
}

}  // namespace pixoracle
