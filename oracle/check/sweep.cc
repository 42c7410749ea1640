#include "oracle/check/sweep.h"

#include <algorithm>
#include <memory>
#include <span>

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

// How the colours of a large domain are divided into units of about a million pixels.
class Plan {
 public:
  virtual ~Plan() = default;
  virtual void run(std::size_t unit, Worker& worker) const = 0;

  std::size_t units_per_opacity = 0;
};

// For any op. A unit holds some source pixels still, and moves the destinations along under them.
class GeneralPlan final : public Plan {
 public:
  GeneralPlan(const Job& job, const Settings& settings)
      : job_(job),
        seed_(settings.seed),
        lists_(job.domain(), info_of(job.domain().op).colour_inputs) {
    const std::uint64_t thinning =
        (domain_size(job.domain()) - 1) / tuple_bound(settings.effort) + 1;
    moves_ = std::max<std::size_t>(lists_.destinations.size() / thinning, 1);
    units_per_opacity = (lists_.sources.size() + RowJudge::kPiece - 1) / RowJudge::kPiece;
    const std::vector<Pixel>& under = lists_.destinations;
    destinations_ =
        drawn(static_cast<int>(under.size() + RowJudge::kPiece), 1, job.formats.dst,
              [&](int x, int /*y*/) { return under[static_cast<std::size_t>(x) % under.size()]; });
  }

  void run(std::size_t unit, Worker& worker) const override {
    const Blend how =
        job_.domain().at(job_.opacity.first + static_cast<int>(unit / units_per_opacity));
    const std::span<const Pixel> above =
        std::span(lists_.sources).subspan(unit % units_per_opacity * RowJudge::kPiece);
    const auto width = static_cast<int>(std::min(above.size(), RowJudge::kPiece));
    const Image src = drawn(width, 1, job_.formats.src,
                            [&](int x, int /*y*/) { return above[static_cast<std::size_t>(x)]; });
    Image actual(width, 1, job_.formats.dst);
    RowJudge judge(worker.judge);
    RowJudge::Cells cells{};
    // The list is scrambled, so a stretch of it is a fair sample.
    const std::size_t start =
        moves_ < lists_.destinations.size() ? Random(seed_, unit).next() >> 32 : 0;
    for (std::size_t move = start; move < start + moves_; ++move) {
      ConstImageView before = actual.view();
      before.data = destinations_.view().data +
                    static_cast<std::ptrdiff_t>(move % lists_.destinations.size()) *
                        info_of(before.format).bytes;
      std::copy_n(before.data, before.stride, actual.view().data);
      job_.sweep({actual.view(), src.view(), how}, {RowJudge::kColours, worker.judge.differences});
      worker.judge.add_to_digest({actual.view(), src.view(), how}, before,
                                 unit << 32 | (move - start));
      judge.judge({actual.view(), src.view(), how}, before, worker.judge.tallies,
                  RowJudge::kColours, &cells);
    }
    for (int x = 0; x < width; ++x) {
      const BlendPixels given{src.at(x, 0), {}, how.opacity, {}};
      for (std::size_t channel = 0; channel < colour_count(job_.formats.dst); ++channel)
        worker.judge.add_to_map(given.inputs(channel), cells[channel][static_cast<std::size_t>(x)]);
    }
  }

 private:
  const Job& job_;
  std::uint64_t seed_;
  PixelLists lists_;
  Image destinations_;
  std::size_t moves_;
};

// For an op that claims kLinear: columns in which the destination's colour is a ramp.
class RampPlan final : public Plan {
 public:
  RampPlan(const BlendDomain& blend, const Settings& settings)
      : blend_(blend), seed_(settings.seed) {
    const unsigned inputs = info_of(blend.op).colour_inputs;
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

  void run(std::size_t unit, Worker& worker) const override {
    const int opacity = blend_.opacity.first + static_cast<int>(unit / units_per_opacity);
    const std::size_t first = unit % units_per_opacity * unit_columns_;
    const std::size_t end = std::min(first + unit_columns_, columns_.size());
    Random random(seed_, unit);
    std::array<Column, kColumns> block{};
    for (std::size_t at = first; at < end; at += kColumns) {
      const std::size_t count = std::min(kColumns, end - at);
      for (std::size_t i = 0; i < count; ++i) block[i] = with_samples(columns_[at + i], random);
      const auto columns = std::span(block).first(count);
      if (steps_ == 256 && info_of(blend_.op).has(kWeightsSumToOne) &&
          worker.diagonals.run(columns, opacity))
        continue;
      worker.ramps.run(columns, opacity, steps_);
    }
  }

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

}  // namespace

void sweep_blend(const Job& job, const Settings& settings, BlendJudge& judge,
                 const Advance& advance, bool fast_paths) {
  const BlendDomain blend = job.domain();
  const OpInfo& op = info_of(blend.op);
  std::unique_ptr<const Plan> plan;
  if (fast_paths && op.has(kLinear)) {
    plan = std::make_unique<RampPlan>(blend, settings);
  } else if (op.takes_opacity() || domain_size(blend) > 1 << 16) {
    plan = std::make_unique<GeneralPlan>(job, settings);
  }
  const std::vector<BlendPixels> alpha_tuples = list_tuples(blend, op.alpha_inputs);
  const std::size_t colour_units =
      plan ? plan->units_per_opacity * static_cast<std::size_t>(blend.opacity.count()) : 1;
  const std::size_t units =
      colour_units + static_cast<std::size_t>(blend.judges_alpha() ? blend.opacity.count() : 0);

  std::vector<std::unique_ptr<Worker>> workers(static_cast<std::size_t>(settings.threads));
  const std::size_t own_units = settings.shard.share_of(units);
  for_each_unit(own_units, settings.threads, [&](std::size_t own, std::size_t index) {
    const std::size_t unit = settings.shard.first() + own * settings.shard.step();
    if (!workers[index]) workers[index] = std::make_unique<Worker>(job, settings.contract);
    Worker& worker = *workers[index];
    if (unit >= colour_units) {
      const int opacity = blend.opacity.first + static_cast<int>(unit - colour_units);
      sweep_plainly(job, alpha_tuples, opacity, kAlpha, kAlpha, worker.judge);
    } else if (plan) {
      plan->run(unit, worker);
    } else {
      sweep_plainly(job, list_tuples(blend, op.colour_inputs), 255, 0,
                    colour_count(blend.formats.dst) - 1, worker.judge);
    }
    advance(1.0 / static_cast<double>(own_units));
  });
  for (const auto& worker : workers) {
    if (worker) judge.merge(worker->judge);
  }
}

}  // namespace pixoracle
