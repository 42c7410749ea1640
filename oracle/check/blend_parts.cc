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
    workers[0].too_large += other.too_large;
    for (const Finding& finding : other.findings) add_finding(workers[0].findings, finding);
  }
  return std::move(workers[0]);
}

// The tile's first `width` columns, with the result in `output`, whose rows are as long as the
// tile's.
Call done_with(const Tile& tile, Image& output, int width) {
  Call done = tile.call.onto(output);
  const ConstImageView before = tile.call.dst.view();
  done.dst = {output.view().data, before.width, before.height, before.stride, before.format};
  return done.columns(0, width);
}

// That output came out of `times` arrangements.
void judge_tile(const Tile& tile, Image& output, int width, unsigned times, BlendJudge& judge) {
  const Call done = done_with(tile, output, width);
  RowJudge rows(judge);
  Tallies tallies;
  const auto judge_columns = [&](int first, int end, unsigned counted) {
    return rows.judge(done.columns(first, end), columns_of(tile.call.dst.view(), first, end),
                      tallies, counted);
  };
  const int repeated = std::min(tile.repeated, width);
  judge.failed_samples += times * judge_columns(0, repeated, 0);
  judge.failed_samples +=
      times *
      judge_columns(repeated, width, tile.counts_alpha ? RowJudge::kAlphaOnly : RowJudge::kColours);
  judge.tallies.merge(tallies, times);
}

// Every arrangement of a tile has one key, so the sum does not depend on which came out alike.
void digest_tile(const Tile& tile, Image& output, int width, std::size_t key, unsigned times,
                 BlendJudge& judge) {
  judge.add_to_digest(done_with(tile, output, width), columns_of(tile.call.dst.view(), 0, width),
                      key, times);
}

void keep_finding(std::optional<Finding> finding, const OwnedCall& call, std::size_t index,
                  BlendEvidence& evidence) {
  if (!finding) return;
  finding->order = {call.pixels(), static_cast<std::int64_t>(index)};
  add_finding(evidence.findings, *finding);
}

// Returns what became of the tile's own pixels.
Image run_arranged(const Job& job, const OwnedCall& call, const Rows& rows, Origin origin,
                   BlendEvidence& evidence) {
  // No other part has the width of a single row, so it is worth its guards.
  auto [output, finding] = (rows.is_one_row ? run_if_it_fits : run_unguarded)(*job.subject, call);
  keep_finding(std::move(finding), call, origin.index, evidence);
  if (rows.before + rows.after == 0) return std::move(output);
  return cropped(output, {rows.before, 0, rows.width, output.height()});
}

// A kernel mostly gives the same bytes in every arrangement of a tile, and those are judged once.
void run_tile(const Job& job, const PathTiles& tiles, Origin origin, BlendEvidence& evidence) {
  const Tile tile = tiles.tile(origin.index);
  const std::vector<Rows> arrangements = tiles.arrangements(origin.index);
  struct Distinct {
    Image output;
    Size size;  // as in the tile
    Origin first;
    unsigned times;
  };
  std::vector<Distinct> outputs;
  for (; origin.variant < arrangements.size(); ++origin.variant) {
    const Rows& rows = arrangements[origin.variant];
    try {
      Image output = run_arranged(job, tiles.arranged(tile, rows), rows, origin, evidence);
      const Size size = rows.is_one_row ? output.size() : tile.call.dst.size();
      const std::ptrdiff_t stride = std::ptrdiff_t{size.width} * info_of(output.format()).bytes;
      const std::uint8_t* bytes = output.view().data;
      const auto same = std::ranges::find_if(outputs, [&](const Distinct& earlier) {
        return earlier.size.width >= size.width &&
               std::equal(bytes, bytes + stride * size.height, earlier.output.view().data);
      });
      if (same == outputs.end()) {
        outputs.push_back({std::move(output), size, origin, 1});
      } else if (same->size == size) {
        ++same->times;
      } else {
        digest_tile(tile, output, size.width, origin.index, 1, evidence.judge);
      }
    } catch (const Declined&) {
      ++evidence.declined;
    }
  }
  for (Distinct& distinct : outputs) {
    evidence.judge.origin = distinct.first;
    digest_tile(tile, distinct.output, distinct.size.width, origin.index, distinct.times,
                evidence.judge);
    judge_tile(tile, distinct.output, distinct.size.width, distinct.times, evidence.judge);
  }
}

}  // namespace

BlendEvidence run_path(const Job& job, const Settings& settings, const PathTiles& tiles,
                       std::size_t part, const Advance& advance) {
  return gather(job, settings, tiles.count(), tiles.count() < 256 ? 1 : 16, advance,
                [&](std::size_t index, BlendEvidence& evidence) {
                  run_tile(job, tiles, {part, index}, evidence);
                });
}

BlendEvidence run_cases(const Job& job, const Settings& settings, const CaseSet& cases,
                        std::size_t part, const Advance& advance) {
  return gather(job, settings, cases.count, cases.count / 1024 + 1, advance,
                [&](std::size_t index, BlendEvidence& evidence) {
                  const OwnedCall call = cases.call(index, settings.seed, part);
                  if (call.pixels() >= job.too_many_pixels) {
                    ++evidence.too_large;
                    return;
                  }
                  try {
                    auto [actual, finding] = run_if_it_fits(*job.subject, call);
                    keep_finding(std::move(finding), call, index, evidence);
                    BlendJudge& judge = evidence.judge;
                    judge.origin = {part, index};
                    judge.add_to_digest(call.onto(actual), call.dst.view(), index);
                    judge.failed_samples +=
                        RowJudge(judge).judge(call.onto(actual), call.dst.view(), judge.tallies,
                                              RowJudge::kColours | RowJudge::kAlphaOnly);
                  } catch (const Declined&) {
                    ++evidence.declined;
                  }
                });
}

}  // namespace pixoracle
