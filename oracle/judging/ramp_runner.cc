#include "oracle/judging/ramp_runner.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

#include "oracle/judging/row_judge.h"

namespace pixoracle {
namespace {

// The ramps of a pixel's colours are a third of the way apart, so that a swap or a leak shows.
constexpr std::size_t kChannelRows = 85;

std::int32_t wrapped(std::int64_t value) { return static_cast<std::int32_t>(value); }

std::int32_t clamped(std::int64_t value) {
  constexpr std::int64_t kLimit = std::numeric_limits<std::int32_t>::max();
  return static_cast<std::int32_t>(std::clamp(value, -kLimit, kLimit));
}

// The largest residual whose error, as a Sample holds it, is below `error`, or may also equal it.
std::int64_t residual_up_to(double error, std::int64_t denominator, bool may_equal) {
  const auto divisor = static_cast<double>(denominator);
  const auto is_within = [&](std::int64_t residual) {
    const double own = static_cast<double>(residual) / divisor;
    return may_equal ? own <= error : own < error;
  };
  auto residual = static_cast<std::int64_t>(error * divisor) + 1;
  while (residual > 0 && !is_within(residual)) --residual;
  return residual;
}

// Whether (p s + q d)/w can be a half. Where p + q = w, that is d + (s - d) p/w, and then s - d
// must be an odd multiple of half the reduced denominator.
bool may_tie(std::int64_t p, std::int64_t q, std::int64_t w) {
  if (w % 2 != 0) return false;
  const std::int64_t reduced = w / std::gcd(p, w);
  return p + q != w || (reduced % 2 == 0 && reduced / 2 <= 255);
}

std::int32_t in_alpha_byte(int level, Format format) {
  return wrapped(std::int64_t{level} << (8 * (info_of(format).byte_of(kAlpha) & 3)));
}

}  // namespace

ConstImageView run_block(const Job& job, std::uint8_t* dst, const std::uint8_t* src, int opacity,
                         std::size_t columns, Differences& differences) {
  constexpr int kPixels = kColumns * kRows;
  const FormatPair formats = job.formats;
  const auto bytes = [](Format format) { return std::ptrdiff_t{kPixels} * info_of(format).bytes; };
  const ImageView output{dst, kPixels, 1, bytes(formats.dst), formats.dst};
  job.sweep({output, {src, kPixels, 1, bytes(formats.src), formats.src}, job.domain().at(opacity)},
            {RowJudge::kColours, differences, columns, kColumns});
  return output;
}

void RampRunner::run(std::span<const Column> columns, int opacity, int steps) {
  column_count_ = columns.size();
  for (std::size_t i = 0; i < kColumns; ++i) columns_[i] = columns[i % columns.size()];
  start_block(opacity);

  const FormatPair formats = job_.formats;
  const FormatInfo& src_format = info_of(formats.src);
  const FormatInfo& dst_format = info_of(formats.dst);
  const Row no_step{};
  Row src_row{};
  Row src_step{};
  Row dst_row{};
  Row dst_step{};
  for (std::size_t i = 0; i < kColumns; ++i) {
    const int x = static_cast<int>(i);
    const BlendPixels given = given_at(i, 0, 0);
    const std::uint8_t slope = columns_[i].falling ? 255 : 1;
    store_pixel(src_row.data(), x, src_format, given.src);
    store_pixel(src_step.data(), x, src_format, {1, 1, 1, 0});
    store_pixel(dst_row.data(), x, dst_format, given.dst);
    store_pixel(dst_step.data(), x, dst_format, {slope, slope, slope, 0});
  }

  for (int step = 0; step < steps; ++step) {
    fill_ramp(src_.data(), src_row.data(), no_step.data(),
              kColumns * static_cast<std::size_t>(src_format.bytes));
    fill_ramp(dst_.data(), dst_row.data(), dst_step.data(),
              kColumns * static_cast<std::size_t>(dst_format.bytes));
    const ConstImageView output =
        run_block(job_, dst_.data(), src_.data(), opacity, column_count_, judge_.differences);
    if (scan_ramp(output_as_quads(), block_)) look_at_columns(step);
    clear_unjudged_colours();
    const Column& first = columns_[0];
    judge_.add_to_digest(output,
                         std::uint64_t{std::bit_cast<std::uint32_t>(first.src)} << 32 |
                             static_cast<unsigned>(first.dst_alpha << 16 | opacity << 8 | step));
    for (std::size_t i = 0; i < src_row.size(); ++i) src_row[i] += src_step[i];
  }
  for (std::size_t column = 0; column < column_count_; ++column) {
    for (std::size_t channel = 0; channel < block_.channel_count; ++channel) {
      count_column(column, channel);
    }
  }
}

void RampRunner::start_block(int opacity) {
  const BlendDomain blend = job_.domain();
  const FormatInfo& layout = info_of(blend.formats.dst);
  opacity_ = opacity;
  block_ = {};
  block_.channel_count = colour_count(blend.formats.dst);
  for (std::size_t index = 0; index < block_.channel_count; ++index) {
    RampChannel& channel = block_.channels[index];
    channel.byte = layout.bytes == 4 ? layout.byte_of(index) : static_cast<int>(index);
    channel.first_row = index * kChannelRows;
    channel.lowest.fill(std::numeric_limits<std::int32_t>::max());
    channel.highest.fill(std::numeric_limits<std::int32_t>::min());
    for (std::size_t i = 0; i < kColumns; ++i) channel.source[i] = columns_[i].src[index];
  }
  for (std::size_t i = 0; i < column_count_; ++i) {
    const Column& column = columns_[i];
    const BlendInputs inputs{0, column.src[kAlpha], 0, column.dst_alpha, opacity};
    const BlendFraction per_s = colour_fraction(blend.how, {1, inputs.sa, 0, inputs.da, opacity});
    const std::int64_t per_d =
        colour_fraction(blend.how, {0, inputs.sa, 1, inputs.da, opacity}).numerator;
    block_.active[i] = judge_.judges_colour(inputs) ? -1 : 0;
    block_.source_weight[i] = wrapped(per_s.numerator);
    block_.start[i] = wrapped(column.falling ? 255 * per_d : 0);
    block_.step[i] = wrapped(column.falling ? -per_d : per_d);
    block_.denominator[i] = wrapped(per_s.denominator);
    block_.may_tie[i] = may_tie(per_s.numerator, per_d, per_s.denominator) ? -1 : 0;
    block_.allowed_low[i] = clamped(judge_.contract().lowest_residual(per_s.denominator));
    block_.allowed_high[i] = clamped(judge_.contract().highest_residual(per_s.denominator));
    if (!blend.judges_alpha()) continue;
    // The expected level is as good as judged: the alpha sweep counts it.
    block_.alpha_mask[i] = in_alpha_byte(255, blend.formats.dst);
    block_.known_alpha[i] =
        in_alpha_byte(alpha_fraction(blend.how, inputs).level(), blend.formats.dst);
  }
  set_ignored_ranges();
}

// A column needs no closer look while it meets the contract, or while its failures can be neither
// the worst nor the smallest. That keeps a kernel that is wrong everywhere on the vector path.
void RampRunner::set_ignored_ranges() {
  const auto& [smallest, worst] = judge_.failures;
  if (!smallest || !worst || smallest->other_options) return;
  const unsigned inputs = job_.domain().inputs(0);
  for (std::size_t i = 0; i < column_count_; ++i) {
    const Column& column = columns_[i];
    const int least_size = sum_of({0, column.src[kAlpha], 0, column.dst_alpha, opacity_}, inputs);
    block_.small_source[i] = smallest->size - least_size;
    // Of two equal errors, the worst is the one with the smaller inputs.
    const bool loses_ties = !worst->other_options && least_size > worst->size;
    block_.harmless[i] =
        clamped(residual_up_to(judge_.failures.worst_error(), block_.denominator[i], loses_ties));
  }
}

BlendPixels RampRunner::given_at(std::size_t column, std::size_t row, int step) const {
  const Column& inputs = columns_[column];
  BlendPixels given{inputs.src, {0, 0, 0, inputs.dst_alpha}, opacity_, job_.formats};
  for (std::size_t channel = 0; channel < kAlpha; ++channel) {
    const std::size_t stored = channel % block_.channel_count;
    given.src[channel] = to_byte(inputs.src[stored] + step);
    given.dst[channel] = to_byte((row - stored * kChannelRows) ^ (inputs.falling ? 255U : 0U));
  }
  return given;
}

Pixel RampRunner::got_at(std::size_t column, std::size_t row) const {
  return load_pixel(dst_.data(), static_cast<int>(row * kColumns + column),
                    info_of(job_.formats.dst));
}

const std::uint8_t* RampRunner::output_as_quads() {
  const FormatInfo layout = info_of(job_.formats.dst);
  if (layout.bytes == 4) return dst_.data();
  for (int x = 0; x < static_cast<int>(kColumns * kRows); ++x) {
    store_pixel(quads_.data(), x, info_of(Format::rgba), load_pixel(dst_.data(), x, layout));
  }
  return quads_.data();
}

void RampRunner::clear_unjudged_colours() {
  for (std::size_t column = 0; column < kColumns; ++column) {
    for (std::size_t row = 0; block_.active[column] == 0 && row < kRows; ++row) {
      store_pixel(dst_.data(), static_cast<int>(row * kColumns + column), info_of(job_.formats.dst),
                  grey(0, got_at(column, row)[kAlpha]));
    }
  }
}

void RampRunner::look_at_columns(int step) {
  for (std::size_t column = 0; column < column_count_; ++column) {
    for (std::size_t channel = 0; channel < block_.channel_count; ++channel) {
      if (block_.channels[channel].needs_look[column] != 0) look_at_colours(column, channel, step);
    }
    if (block_.new_alpha[column] != 0) judge_alpha(column, step);
  }
  set_ignored_ranges();
}

// A column that is far off is counted here. Of another, only the samples that made the scan stop.
void RampRunner::look_at_colours(std::size_t column, std::size_t channel, int step) {
  const RampChannel& ramp = block_.channels[channel];
  const bool is_far_off = ramp.far_off[column] != 0;
  const std::int64_t source = to_byte(columns_[column].src[channel] + step);
  const std::int32_t harmless = source > block_.small_source[column] ? block_.harmless[column] : 0;
  const std::int32_t lowest = std::min(block_.allowed_low[column], -harmless);
  const std::int32_t highest = std::max(block_.allowed_high[column], harmless);
  const std::int64_t start = source * block_.source_weight[column] + block_.start[column];
  const FormatInfo& layout = info_of(job_.formats.dst);
  const auto bytes = static_cast<std::size_t>(layout.bytes);
  const std::uint8_t* levels =
      &dst_[column * bytes + static_cast<std::size_t>(layout.byte_of(channel))];
  for (std::size_t row = 0; row < kRows; ++row) {
    const std::int64_t got = levels[row * kColumns * bytes];
    const std::int64_t along = to_byte(row - ramp.first_row);
    const std::int32_t residual =
        wrapped(got * block_.denominator[column] - start - along * block_.step[column]);
    if (!is_far_off && residual >= lowest && residual <= highest) continue;
    judge_.judge(given_at(column, row, step), channel, static_cast<int>(got),
                 is_far_off ? Role::counted : Role::uncounted);
  }
}

void RampRunner::judge_alpha(std::size_t column, int step) {
  for (std::size_t row = 0; row < kRows; ++row) {
    const int got = got_at(column, row)[kAlpha];
    const std::int32_t bits = in_alpha_byte(got, job_.formats.dst);
    if (bits == block_.known_alpha[column]) continue;
    judge_.judge(given_at(column, row, step), kAlpha, got, Role::uncounted);
    block_.known_alpha[column] = bits;
  }
}

void RampRunner::count_column(std::size_t column, std::size_t channel) {
  const RampChannel& totals = block_.channels[channel];
  const std::int64_t scans = totals.scans[column];
  if (scans == 0) return;
  constexpr std::int64_t kRowCount = kRows;
  Tally& tally = judge_.tallies[channel];
  const auto samples = static_cast<std::uint64_t>(scans * kRowCount);
  std::uint64_t remaining = samples;
  std::uint64_t as_expected = 0;
  for (std::size_t i = 0; i <= totals.above.size(); ++i) {
    const auto above =
        static_cast<std::uint64_t>(i < totals.above.size() ? totals.above[i][column] : 0);
    tally.add_count(static_cast<int>(i) - kReach, remaining - above);
    if (i == kReach) as_expected = remaining - above;
    remaining = above;
  }
  const auto ties_down = static_cast<std::uint64_t>(totals.ties_down[column]);
  tally.add_ties_down(ties_down);

  const std::int64_t numerator_sum =
      kRowCount * totals.source_sum[column] * block_.source_weight[column] +
      scans * (255 * kRowCount / 2) * std::abs(block_.step[column]);
  const std::int64_t denominator = block_.denominator[column];
  const auto in_levels = [&](std::int64_t residual) {
    return static_cast<double>(residual) / static_cast<double>(denominator);
  };
  const double lowest = in_levels(totals.lowest[column]);
  const double highest = in_levels(totals.highest[column]);
  tally.add_errors(lowest, highest,
                   in_levels(totals.got_sum[column] * denominator - numerator_sum));

  judge_.add_to_map(given_at(column, 0, 0).inputs(channel),
                    HeatMap::Cell{samples, samples - as_expected - ties_down,
                                  static_cast<float>(lowest), static_cast<float>(highest)});
}

}  // namespace pixoracle
