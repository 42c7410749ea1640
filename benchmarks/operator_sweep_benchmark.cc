// What the judge that assumes nothing costs, beside the one for over-straight. One shard of each
// sweep is timed, and scaled to 2^32 inputs.
#include <stdexcept>

#include "benchmarks/ratios.h"
#include "oracle/check/select_jobs.h"
#include "oracle/check/sweep.h"
#include "oracle/inputs/contents.h"
#include "oracle/subjects/built_in.h"

namespace pixoracle {
namespace {

struct Seconds {
  double kernel;
  double sweep;
};

Seconds seconds_for(const char* op, int shards) {
  Selection selection;
  selection.subjects = {"optimized"};
  selection.target = "best";
  selection.op = op;
  const Job job = select_jobs(built_in_subjects(), selection).front();
  Settings settings;
  settings.threads = 1;
  settings.shard = {1, shards};
  const auto pixels = static_cast<std::int64_t>(domain_size(job.domain())) / shards;
  constexpr Size kRow{2048, 1};
  Random random(1, 0);
  OwnedCall row{job.how, draw(Content::noise, kRow, Format::rgba, random),
                draw(Content::noise, kRow, Format::rgba, random)};
  row.make_valid();
  const auto kernel = [&] {
    Image output;
    for (std::int64_t done = 0; done < pixels; done += kRow.width)
      job.subject->run(row.onto(output = row.dst));
  };
  const auto sweep = [&] {
    BlendJudge judge(job.domain(), parse_contract("exact"));
    sweep_blend(job, settings, judge, [](double /*share*/) {});
    if (judge.failures.worst) throw std::logic_error("the sweep has the wrong verdict");
  };
  const std::vector<double> seconds = best_seconds(2, {kernel, sweep});
  const double scale = 0x1p32 / static_cast<double>(pixels);
  fmt::print("{}: kernel {:.0f} s, sweep {:.0f} s\n", op, scale * seconds[0], scale * seconds[1]);
  return {scale * seconds[0], scale * seconds[1]};
}

void run() {
  const double linear = seconds_for("over-straight", 17).sweep;
  for (const auto& [op, shards] :
       {std::pair("darken-premul", 37), {"overlay-premul", 37}, {"soft-light-straight", 521}}) {
    const auto [kernel, sweep] = seconds_for(op, shards);
    if (3 * kernel > 8 * linear) {
      print_at_most("sweep time / kernel time", sweep / kernel, 3);
    } else {
      print_at_most("sweep time / that of over-straight", sweep / linear, 8);
    }
  }
}

}  // namespace
}  // namespace pixoracle

int main() { pixoracle::run(); }
