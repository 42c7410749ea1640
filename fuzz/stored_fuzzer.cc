// Baselines and shards: each is refused, or can be used.
#include <cstdlib>
#include <stdexcept>

#include "oracle/gate/gate.h"
#include "oracle/gate/merge.h"
#include "reports/html/page.h"
#include "reports/json.h"
#include "reports/junit.h"
#include "reports/markdown.h"

namespace pixoracle {
namespace {

void try_baseline(const std::string& bytes) {
  std::string text;
  try {
    text = baseline_text(parse_baseline(bytes));
  } catch (const std::runtime_error&) {
    return;
  }
  if (baseline_text(parse_baseline(text)) != text) std::abort();
}

void try_shard(const std::string& bytes) {
  Result result;
  try {
    StoredShard shard = parse_shard(bytes);
    Merger merger;
    shard.result.shard = {1, 2};
    merger.add(shard, "first");
    shard.result.shard = {2, 2};
    merger.add(shard, "second");
    result = merger.finish();
    // A kernel that stopped early cannot be recorded, but its reports must still be written.
    if (std::ranges::none_of(result.entries, &Entry::stopped_early)) {
      const Baseline recorded = updated({result.effort, result.seed, {}}, result, {});
      result.gate = {
          "baseline", false,
          compare_with(parse_baseline(baseline_text(recorded)), result, GateMode::plain)};
    }
    to_json(result, {}, nullptr);
    to_junit(result);
    to_markdown(result);
    html_page(result);
  } catch (const std::runtime_error&) {
    return;
  } catch (const std::invalid_argument&) {
    return;
  }
}

}  // namespace
}  // namespace pixoracle

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  pixoracle::try_baseline(bytes);
  pixoracle::try_shard(bytes);
  return 0;
}
