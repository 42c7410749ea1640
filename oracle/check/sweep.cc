#include "oracle/check/sweep.h"

#include <algorithm>
#include <memory>
#include <span>

#include "oracle/check/tuple_sweep.h"
#include "oracle/judging/diagonal_runner.h"
#include "oracle/judging/row_judge.h"
#include "oracle/support/parallel.h"

namespace pixoracle {
namespace {

// Only samples follow the user's seed. An exhaustive sweep is the same in every run.
constexpr std::uint64_t kFixedSeed = 0;
constexpr std::size_t kUnitPixels = std::size_t{1} << 20;

// For domains of up to 2^16 tuples at one opacity: counts the channels from `first` to `last`.
void sweep_plainly(const Job& job, const std::vector<BlendPixels>& tuples, int opacity,
                   std::size_t first, std::size_t last, BlendJudge& judge) {
  const int width = static_cast<int>(tuples.size());
  const FormatInfo& src_format = info_of(job.formats.src);
  const FormatInfo& dst_format = info_of(job.formats.dst);
  Image src_image(width, 1, job.formats.src);
  Image dst_image(width, 1, job.formats.dst);
  const ImageView src = src_image.view();
  const ImageView dst = dst_image.view();
  for (int x = 0; const BlendPixels& given : tuples) {
    store_pixel(src.data, x, src_format, given.src);
    store_pixel(dst.data, x++, dst_format, given.dst);
  }
  const Image before = dst_image;
  const Call call{dst, src, job.domain().at(opacity)};
  job.sweep(call, {last == kAlpha ? RowJudge::kAlphaOnly : RowJudge::kColours, judge.differences});
  judge.add_to_digest(call, before.view(), first << 8 | static_cast<unsigned>(opacity));
  for (int x = 0; BlendPixels given : tuples) {
    given.opacity = opacity;
    const Pixel got = load_pixel(dst.data, x++, dst_format);
    for (std::size_t channel = first; channel <= last; ++channel) {
      judge.judge(given, channel, got[channel], Role::counted);
    }
    if (last != kAlpha && job.domain().judges_alpha()) {
      judge.judge(given, kAlpha, got[kAlpha], Role::uncounted);
    }
  }
}

struct Worker {
  Worker(const Job& job, const Contract& contract)
      : judge(job.domain(), contract), ramps(job, judge), diagonals(job, judge) {}

  BlendJudge judge;
  RampRunner ramps;
  DiagonalRunner diagonals;
};

// For an op that claims kLinear: columns in which the destination's colour is a ramp, in units of
// about a million pixels.
class RampPlan {
 public:
  RampPlan(const BlendDomain& blend, const Settings& settings)
      : blend_(blend), seed_(settings.seed) {
    const unsigned inputs = blend.op().colour_inputs;
    unsigned listed = inputs & (kS | kSa | kDa);
    if (domain_size(blend) > tuple_bound(settings.effort)) {
      sampled_ = kS;
      if (domain_size(blend) / 256 > tuple_bound(settings.effort)) sampled_ |= kDa;
      listed &= ~sampled_;
    } else if ((inputs & kDa) != 0) {
      steps_ = 256;
      listed &= ~unsigned{kS};
    }
    Random random(kFixedSeed, 0);
    for (const BlendPixels& tuple : list_tuples(blend, listed)) {
      columns_.push_back({tuple.src, tuple.dst[kAlpha], random.below(2) == 0});
    }
    unit_columns_ = kUnitPixels / kRows / static_cast<std::size_t>(steps_);
    units_per_opacity = (columns_.size() + unit_columns_ - 1) / unit_columns_;
  }

  void run(std::size_t unit, Worker& worker) const {
    const int opacity = blend_.opacity.first + static_cast<int>(unit / units_per_opacity);
    const std::size_t first = unit % units_per_opacity * unit_columns_;
    const std::size_t end = std::min(first + unit_columns_, columns_.size());
    Random random(seed_, unit);
    std::array<Column, kColumns> block{};
    for (std::size_t at = first; at < end; at += kColumns) {
      const std::size_t count = std::min(kColumns, end - at);
      for (std::size_t i = 0; i < count; ++i) block[i] = with_samples(columns_[at + i], random);
      const auto columns = std::span(block).first(count);
      if (steps_ == 256 && blend_.op().has(kWeightsSumToOne) &&
          worker.diagonals.run(columns, opacity))
        continue;
      worker.ramps.run(columns, opacity, steps_);
    }
  }

  std::size_t units_per_opacity = 0;

 private:
  Column with_samples(Column column, Random& random) const {
    if ((sampled_ & kDa) != 0) column.dst_alpha = to_byte(free_alpha(blend_, kDa, random));
    if ((sampled_ & kS) != 0) {
      const int top = top_colour(blend_, kS, column.src[kAlpha]);
      for (std::size_t channel = 0; channel < kAlpha; ++channel) {
        column.src[channel] = random.level(top);
      }
    }
    return column;
  }

  BlendDomain blend_;
  std::uint64_t seed_;
  unsigned sampled_ = 0;
  int steps_ = 1;
  std::vector<Column> columns_;
  std::size_t unit_columns_ = 0;
};

// Some numbered units of work.
struct Stage {
  std::size_t units;
  // `own` counts from the stage's first unit, and `key` from the sweep's.
  std::function<void(std::size_t own, std::size_t key, Worker&)> run;
};

// The sweeps of version 0.1, whose counts and order its baselines and shards rest on.
std::vector<Stage> byte_stages(const Job& job, const Settings& settings) {
  const BlendDomain blend = job.domain();
  const auto opacities = static_cast<std::size_t>(blend.opacity.count());
  std::vector<Stage> stages;
  if (blend.op().has(kLinear)) {
    const auto plan = std::make_shared<const RampPlan>(blend, settings);
    stages.push_back(
        {plan->units_per_opacity * opacities,
         [plan](std::size_t own, std::size_t /*key*/, Worker& worker) { plan->run(own, worker); }});
  } else {
    stages.push_back({1, [&job, blend](std::size_t /*own*/, std::size_t /*key*/, Worker& worker) {
                        sweep_plainly(job, list_tuples(blend, blend.inputs(0)), 255, 0,
                                      colour_count(blend.formats.dst) - 1, worker.judge);
                      }});
  }
  if (!blend.judges_alpha()) return stages;
  stages.push_back({opacities, [&job, tuples = list_tuples(blend, blend.inputs(kAlpha))](
                                   std::size_t own, std::size_t /*key*/, Worker& worker) {
                      sweep_plainly(job, tuples, job.opacity.first + static_cast<int>(own), kAlpha,
                                    kAlpha, worker.judge);
                    }});
  return stages;
}

std::vector<Stage> general_stages(const Job& job, const Settings& settings) {
  std::vector<Stage> stages;
  for (const std::size_t channel : {std::size_t{1}, kAlpha}) {
    if (channel == kAlpha ? !job.domain().judges_alpha() : !info_of(job.formats.dst).has_colour())
      continue;
    const auto sweep = std::make_shared<const TupleSweep>(job, settings, channel);
    stages.push_back({sweep->units(), [sweep](std::size_t own, std::size_t key, Worker& worker) {
                        sweep->run(own, key, worker.judge);
                      }});
  }
  return stages;
}

}  // namespace

void sweep_blend(const Job& job, const Settings& settings, BlendJudge& judge,
                 const Advance& advance, bool fast_paths) {
  const std::vector<Stage> stages = fast_paths && job.domain().is_of_version_1() && !job.is_brief
                                        ? byte_stages(job, settings)
                                        : general_stages(job, settings);
  std::size_t units = 0;
  for (const Stage& stage : stages) units += stage.units;

  std::vector<std::unique_ptr<Worker>> workers(static_cast<std::size_t>(settings.threads));
  const std::size_t own_units = settings.shard.share_of(units);
  for_each_unit(own_units, settings.threads, [&](std::size_t own, std::size_t index) {
    const std::size_t unit = settings.shard.first() + own * settings.shard.step();
    if (!workers[index]) workers[index] = std::make_unique<Worker>(job, settings.contract);
    auto stage = stages.begin();
    std::size_t within = unit;
    for (; within >= stage->units; ++stage) within -= stage->units;
    stage->run(within, unit, *workers[index]);
    advance(1.0 / static_cast<double>(own_units));
  });
  for (const auto& worker : workers) {
    if (worker) judge.merge(worker->judge);
  }
}

}  // namespace pixoracle
