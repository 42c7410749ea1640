#include "oracle/judging/compare_scale.h"

#include <memory>

#include "optimized/scale/request.h"
#include "oracle/judging/closeup.h"
#include "oracle/judging/scale_judge.h"
#include "oracle/results/scale_flags.h"
#include "oracle/support/parallel.h"

namespace pixoracle {

Entry compare_scale(const OwnedCall& call, Image actual, const Settings& settings) {
  optimized::check_options(*call.how.scale(), call.formats());
  struct Worker {
    ScaleJudge judge;
    Tallies tallies{};
    std::uint64_t digest = 0;
  };
  std::vector<std::unique_ptr<Worker>> workers(static_cast<std::size_t>(settings.threads));
  Image expected(actual.width(), actual.height(), Format::rgba);
  Entry entry;
  std::uint64_t digest = 0;
  const double seconds = seconds_of([&] {
    const reference::ScalePlan plan(call.src.view(), actual.width(), actual.height(),
                                    actual.format(), *call.how.scale());
    const auto new_judge = [&] {
      return ScaleJudge(plan, call.dst.view(), actual.view(), settings.contract);
    };
    constexpr int kBand = 16;
    const int bands = (actual.height() + kBand - 1) / kBand;
    for_each_unit(static_cast<std::size_t>(bands), settings.threads,
                  [&](std::size_t band, std::size_t index) {
                    if (!workers[index])
                      workers[index] = std::make_unique<Worker>(Worker{new_judge()});
                    const int first = static_cast<int>(band) * kBand;
                    for (int y = first; y < std::min(first + kBand, actual.height()); ++y) {
                      workers[index]->judge.judge_row(y, workers[index]->tallies,
                                                      expected.view().row(y));
                      workers[index]->digest += workers[index]->judge.row_digest(y, 0);
                    }
                  });

    Tallies tallies;
    Failures<Spot> failures;
    for (const auto& worker : workers) {
      if (!worker) continue;
      failures.merge(worker->judge.failures);
      tallies.merge(worker->tallies);
      digest += worker->digest;
    }
    workers.clear();
    entry.channels =
        stored_channels(tallies, actual.format(), info_of(actual.format()).has_alpha());
    for (const auto& [kind, spot] : failures.examples())
      entry.counterexamples.push_back(new_judge().confirmed(spot, kind));
  });
  entry.parts = {{"image", false, seconds}};
  entry.parts[0].digest = digest;
  entry.kind = Entry::Kind::scaled_image;
  entry.op = "scale";
  entry.params = scale_params(*call.how.scale(), {call.src.format(), actual.format()});
  entry.contract = settings.contract.name();
  const bool has_alpha = info_of(actual.format()).has_alpha();
  entry.tops = tops_of(info_of(actual.format()));
  if (actual.format() != Format::rgba) actual = relaid(actual.view(), Format::rgba);
  const std::string caption = call.src.size_text() + " to " + actual.size_text();
  entry.images = {std::move(expected), std::move(actual), has_alpha, caption};
  return entry;
}

void add_closeup(const OwnedCall& call, const Contract& contract, Entry& entry) {
  if (!entry.images) return;
  const bool failed = !entry.counterexamples.empty();
  const int x = failed ? entry.counterexamples.back().inputs[0].second : call.dst.width() / 2;
  const int y = failed ? entry.counterexamples.back().inputs[1].second : call.dst.height() / 2;
  entry.images->closeup = closeup_of(call, x, y, entry.images->alpha_judged, contract);
}

void add_notices(const OwnedCall& call, Entry& entry) {
  const ConstImageView dst = call.dst.view();

  const reference::ScaleAxis across(*call.how.scale(), false, call.src.width(), dst.width);
  const reference::ScaleAxis down(*call.how.scale(), true, call.src.height(), dst.height);
  if (entry.passed() && !(across.writes_any(dst.width) && down.writes_any(dst.height))) {
    throw std::invalid_argument(
        "nothing was judged: these options write no pixel; see to --rect, --edge and --translate");
  }
  if (!call.how.needs_premultiplied(kS)) return;
  Image lowered = call.src;
  limit_colours_to_alpha(lowered);
  if (lowered != call.src)
    entry.notices.emplace_back(
        "the source has colours above their alpha, so it is not premultiplied; is --alpha "
        "independent right?");
}

}  // namespace pixoracle
