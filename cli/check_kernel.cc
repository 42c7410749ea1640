// The flags of `check`, for a kernel that is in the caller's own program.
#include <stdexcept>

#include <pixoracle/check.h>

#include "cli/options.h"
#include "cli/subjects.h"
#include "fuzz/property_tester.h"
#include "oracle/check/check.h"
#include "oracle/support/process.h"
#include "reports/summary.h"

namespace pixoracle {
namespace {

Verdict check_linked(const pixoracle_kernel& kernel, const pixoracle_kernel& twin,
                     const std::string& flags) {
  const Words words = split_words(flags, "the flags");
  std::vector<const char*> argv{"pixoracle", "check"};
  for (const std::string& word : words) argv.push_back(word.c_str());
  const std::optional<Arguments> arguments =
      parse_arguments(static_cast<int>(argv.size()), argv.data());
  if (kernel.run == nullptr || !arguments || !arguments->words.empty() ||
      names_user_code(*arguments))
    throw std::invalid_argument(
        "the kernel is the one subject here; give only flags such as --op and --effort");
  for (const std::string flag :
       {"--out", "--json", "--junit", "--baseline", "--update-baseline", "--frozen", "--shard"}) {
    if (arguments->has(flag))
      throw std::invalid_argument(flag + " is for the command line; drop it here");
  }
  Settings settings = settings_from(*arguments);
  if (!arguments->has("--threads")) settings.threads = 1;
  const Chosen chosen = choose(*arguments, {}, "", selection_from(*arguments), kernel, twin);
  Result result = check(chosen.jobs, settings, property_tester());
  // No command can reach this kernel.
  for (Entry& entry : result.entries) {
    entry.replay.clear();
    for (Counterexample& example : entry.counterexamples) example.replay.clear();
  }
  return {result.passed(), summary(result, {}, {}, false)};
}

}  // namespace

Verdict check_kernel(int (*run)(const pixoracle_request*, const void*), const void* context,
                     const std::string& flags) {
  return check_linked({"", run, context}, {}, flags);
}

Verdict compare_kernels(const pixoracle_kernel& kernel, const pixoracle_kernel& twin,
                        const std::string& flags) {
  if (twin.run == nullptr) throw std::invalid_argument("the twin has no function; give one");
  return check_linked(kernel, twin, flags + " --same-as twin");
}

}  // namespace pixoracle
