#include "oracle/check/blend_parts.h"

#include "oracle/hosting/placed_call.h"
#include "oracle/judging/row_judge.h"
#include "oracle/support/parallel.h"

namespace pixoracle {
namespace {

// Calls `run` for this shard's indices, on all threads.
BlendEvidence gather(const Job& job, const Settings& settings, std::size_t count,
                     std::size_t per_unit, const Advance& advance,
                     const std::function<void(std::size_t index, BlendEvidence&)>& run) {
  std::vector<BlendEvidence> workers(static_cast<std::size_t>(settings.threads),
                                     {BlendJudge(job.domain(), settings.contract)});
  const Shard& shard = settings.shard;
  const std::size_t units = shard.share_of((count + per_unit - 1) / per_unit);
  for_each_unit(units, settings.threads, [&](std::size_t own, std::size_t worker) {
    const std::size_t first = (shard.first() + own * shard.step()) * per_unit;
    for (std::size_t index = first; index < std::min(first + per_unit, count); ++index)
      run(index, workers[worker]);
    advance(1.0 / static_cast<double>(units));
  });
  for (const BlendEvidence& other : std::span(workers).subspan(1)) {
    workers[0].judge.merge(other.judge);
    workers[0].declined += other.declined;
    for (const Finding& finding : other.findings) add_finding(workers[0].findings, finding);
  }
  return std::move(workers[0]);
}

// `output` has the tile's pixels in their order. It came out of `times` arrangements.
void judge_tile(const Tile& tile, Image& output, unsigned times, BlendJudge& judge) {
  const ConstImageView src = tile.call.src.view();
  const ConstImageView before = tile.call.dst.view();
  const ImageView after{output.view().data, before.width, before.height, before.stride,
                        before.format};
  const auto columns = [](auto view, int first, int end) {
    view.data += std::ptrdiff_t{first} * info_of(view.format).bytes;
    view.width = end - first;
    return view;
  };
  RowJudge rows(judge);
  Tallies tallies;
  const auto judge_columns = [&](int first, int end, unsigned counted) {
    return rows.judge({columns(after, first, end), columns(src, first, end), tile.call.how},
                      columns(before, first, end), tallies, counted);
  };
  judge.failed_samples += times * judge_columns(0, tile.repeated, 0);
  judge.failed_samples +=
      times * judge_columns(tile.repeated, before.width,
                            tile.counts_alpha ? RowJudge::kAlphaOnly : RowJudge::kColours);
  judge.tallies.merge(tallies, times);
}

}  // namespace

BlendEvidence run_path(const Job& job, const Settings& settings, const PathTiles& tiles,
                       std::size_t part, const Advance& advance) {
  return gather(
      job, settings, tiles.count(), 16, advance, [&](std::size_t index, BlendEvidence& evidence) {
        const Tile tile = tiles.tile(index);
        const ConstImageView shape = tile.call.dst.view();
        const std::vector<Rows> arrangements = tiles.arrangements(index);
        // A kernel mostly gives the same bytes in every arrangement, and those are judged once.
        struct Distinct {
          Image output;
          std::size_t first_variant;
          unsigned times;
        };
        std::vector<Distinct> outputs;
        for (std::size_t variant = 0; variant < arrangements.size(); ++variant) {
          try {
            Image output = run_unguarded(*job.subject, tiles.arranged(tile, arrangements[variant]));
            const std::uint8_t* bytes = output.view().data;
            evidence.judge.add_to_digest(
                {bytes, shape.width, shape.height, shape.stride, shape.format},
                index << 8 | variant);
            const auto same = std::ranges::find_if(outputs, [&](const Distinct& earlier) {
              return std::equal(bytes, bytes + shape.stride * shape.height,
                                earlier.output.view().data);
            });
            if (same != outputs.end()) {
              ++same->times;
            } else {
              outputs.push_back({std::move(output), variant, 1});
            }
          } catch (const Declined&) {
            ++evidence.declined;
          }
        }
        for (auto& [output, variant, times] : outputs) {
          evidence.judge.origin = {part, index, variant};
          judge_tile(tile, output, times, evidence.judge);
        }
      });
}

BlendEvidence run_cases(const Job& job, const Settings& settings, const CaseSet& cases,
                        std::size_t part, const Advance& advance) {
  return gather(job, settings, cases.count, cases.count / 1024 + 1, advance,
                [&](std::size_t index, BlendEvidence& evidence) {
                  const OwnedCall call = cases.call(index, settings.seed, part);
                  if (call.pixels() >= job.too_many_pixels) return;
                  try {
                    auto [actual, finding] = run_placed(*job.subject, call);
                    if (finding) {
                      finding->order = {call.pixels(), static_cast<std::int64_t>(index)};
                      add_finding(evidence.findings, *finding);
                    }
                    BlendJudge& judge = evidence.judge;
                    judge.origin = {part, index};
                    judge.add_to_digest(actual.view(), index);
                    judge.failed_samples +=
                        RowJudge(judge).judge(call.onto(actual), call.dst.view(), judge.tallies,
                                              RowJudge::kColours | RowJudge::kAlphaOnly);
                  } catch (const Declined&) {
                    ++evidence.declined;
                  }
                });
}

}  // namespace pixoracle
