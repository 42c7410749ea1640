#include "cli/publish.h"

#include <unistd.h>

#include <cstdlib>
#include <stdexcept>

#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "oracle/gate/gate.h"
#include "oracle/gate/merge.h"
#include "reports/junit.h"
#include "reports/summary.h"

namespace pixoracle {

namespace {

// No file that the run writes may be one that it reads, or another that it writes.
void require_separate_files(const Arguments& arguments) {
  namespace fs = std::filesystem;
  std::vector<fs::path> paths(arguments.words.begin(), arguments.words.end());
  for (const char* flag : {"--src", "--dst", "--actual"}) {
    if (const auto path = arguments.value(flag)) paths.emplace_back(*path);
  }
  const std::size_t inputs = paths.size();
  for (const std::string_view name : {kResults, kPage, kMarkdown})
    paths.push_back(fs::path(report_folder(arguments)) / name);
  for (const char* flag : {"--baseline", "--junit"}) {
    if (const auto path = arguments.value(flag)) paths.emplace_back(*path);
  }
  std::set<fs::path> taken;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    std::error_code error;
    const fs::path place = fs::weakly_canonical(fs::absolute(paths[i], error), error);
    if (!error && !taken.insert(place).second && i >= inputs)
      throw std::invalid_argument(
          fmt::format("'{}' would serve as one file for two things; name another with --out, "
                      "--junit or --baseline",
                      paths[i].string()));
  }
}

}  // namespace

Publisher::Publisher(const Arguments& arguments) : arguments_(arguments) {
  const auto path = arguments.value("--baseline");
  const bool updates = arguments.has("--update-baseline");
  if (updates && !path)
    throw std::invalid_argument("--update-baseline needs the file; name it with --baseline");
  const bool is_frozen = arguments.has("--frozen");
  if (is_frozen && !path)
    throw std::invalid_argument("--frozen needs the recorded output; name it with --baseline");
  if (is_frozen && updates)
    throw std::invalid_argument(
        "--frozen refuses every change, and --update-baseline accepts it; drop one");
  if (path && arguments.has("--shard"))
    throw std::invalid_argument(
        "a shard's counts are only a part of the baseline's; give --baseline to merge");
  if (path && std::filesystem::exists(*path)) {
    baseline_ = read_baseline(*path);
  } else if (path && !updates) {
    throw std::invalid_argument(
        fmt::format("there is no baseline '{}'; make it with --update-baseline", *path));
  }
  if (is_frozen && baseline_) require_digests(*baseline_);
  require_separate_files(arguments);
  prepare_report(report_folder(arguments));
  if (path && updates) require_writable(*path);
  if (const auto junit = arguments.value("--junit")) require_writable(*junit);
}

void Publisher::expect(const Settings& settings) const {
  if (baseline_) require_alike(*baseline_, settings.effort, settings.seed);
}

int Publisher::publish(Result result) const {
  const std::string folder = report_folder(arguments_);
  Report report;
  {
    FileSet files;
    if (const auto path = arguments_.value("--baseline")) {
      const Baseline before = baseline_.value_or(Baseline{result.effort, result.seed, {}});
      const bool updates = arguments_.has("--update-baseline");
      const bool is_frozen = arguments_.has("--frozen");
      const GateMode mode = updates     ? GateMode::updating
                            : is_frozen ? GateMode::frozen
                                        : GateMode::plain;
      result.gate = {*path, updates, compare_with(before, result, mode), is_frozen};
      if (result.gate->updated)
        files.add(*path, baseline_text(updated(before, result, result.gate->items)));
    }
    if (const auto path = arguments_.value("--junit")) files.add(*path, to_junit(result));
    report = write_report(folder, result, files);
  }
  if (result.shard.count > 0) result = shown_as_part(std::move(result));
  const bool in_colour = isatty(STDOUT_FILENO) != 0 && std::getenv("NO_COLOR") == nullptr;
  fmt::print("{}", arguments_.has("--json") ? report.json
                                            : summary(result, folder, report.pictures, in_colour));
  return result.passed() ? kExitPassed : kExitFailed;
}

}  // namespace pixoracle
