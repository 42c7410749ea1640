#include "oracle/judging/blend_comparer.h"

#include <cstring>

#include "oracle/judging/blend_judge.h"
#include "reference/scale/vectorized.h"

namespace pixoracle {
namespace {

constexpr std::size_t kPairedPixels = 512;
constexpr std::int16_t kNoKey = 0x7FFF;
using Plane = std::array<std::int16_t, kPairedPixels>;

// One channel of some pixels.
struct PairedSamples {
  std::size_t size = 0;
  alignas(64) Plane got, twins;
  alignas(64) std::array<Plane, kInputs.size()> inputs;
  alignas(64) Plane sums;  // of those that matter, or kNoKey for a sample that passes
};

struct PlaneTotals {
  int differing = 0;
  int counted = 0;  // of those
  int failing = 0;
  std::int16_t lowest = 255;
  std::int16_t highest = -255;
};

PIXORACLE_WIDELY_VECTORIZED void take_plane(const std::uint8_t* pixels, const FormatInfo& format,
                                            std::size_t channel, std::size_t size,
                                            std::int16_t* __restrict plane) {
  const int bytes = format.bytes;
  const int byte = format.byte_of(channel);
  if (byte < 0) {
    std::fill_n(plane, size, channel == kAlpha ? 255 : 0);
  } else if (format.is_narrow()) {
    for (std::size_t i = 0; i < size; ++i)
      plane[i] = load_pixel(pixels, static_cast<int>(i), format)[channel];
  } else if (bytes == 4) {
    for (std::size_t i = 0; i < size; ++i) {
      std::uint32_t word = 0;
      std::memcpy(&word, pixels + 4 * i, 4);
      plane[i] = static_cast<std::int16_t>(word >> (8 * byte) & 255);
    }
  } else {
    for (std::size_t i = 0; i < size; ++i)
      plane[i] = pixels[i * static_cast<std::size_t>(bytes) + static_cast<std::size_t>(byte)];
  }
}

PIXORACLE_WIDELY_VECTORIZED PlaneTotals total_plane(const PairedSamples& samples,
                                                    const Plane& is_counted, std::int16_t allowed) {
  std::int16_t differing = 0;
  std::int16_t counted = 0;
  std::int16_t failing = 0;
  std::int16_t lowest = 255;
  std::int16_t highest = -255;
  for (std::size_t i = 0; i < samples.size; ++i) {
    const auto by = static_cast<std::int16_t>(samples.got[i] - samples.twins[i]);
    const std::int16_t differs = by != 0 ? 1 : 0;
    differing = static_cast<std::int16_t>(differing + differs);
    counted = static_cast<std::int16_t>(counted + (differs & is_counted[i]));
    failing = static_cast<std::int16_t>(failing + (std::abs(by) > allowed ? 1 : 0));
    lowest = std::min(lowest, static_cast<std::int16_t>(by + 255 * (1 - differs)));
    highest = std::max(highest, static_cast<std::int16_t>(by - 255 * (1 - differs)));
  }
  return {differing, counted, failing, lowest, highest};
}

// Of one input, where the two differ.
PIXORACLE_WIDELY_VECTORIZED std::pair<int, int> range_of_input(const PairedSamples& samples,
                                                               const Plane& input) {
  std::int16_t least = 255;
  std::int16_t greatest = 0;
  for (std::size_t i = 0; i < samples.size; ++i) {
    const std::int16_t same = samples.got[i] == samples.twins[i] ? 255 : 0;
    least = std::min(least, static_cast<std::int16_t>(input[i] | same));
    greatest = std::max(greatest, static_cast<std::int16_t>(input[i] & ~same));
  }
  return {least, greatest};
}

// Fills in the sums. Returns the least of them, and the least where the difference is `largest`.
PIXORACLE_WIDELY_VECTORIZED std::pair<int, int> least_sums(PairedSamples& samples, unsigned used,
                                                           std::int16_t allowed,
                                                           std::int16_t largest) {
  const std::size_t size = samples.size;
  Plane& sums = samples.sums;
  std::fill_n(sums.begin(), size, 0);
  for (std::size_t input = 0; input < samples.inputs.size(); ++input) {
    if ((used & kInputs[input].input) == 0) continue;
    for (std::size_t i = 0; i < size; ++i)
      sums[i] = static_cast<std::int16_t>(sums[i] + samples.inputs[input][i]);
  }
  std::int16_t least = kNoKey;
  std::int16_t least_of_largest = kNoKey;
  for (std::size_t i = 0; i < size; ++i) {
    const auto by = static_cast<std::int16_t>(std::abs(samples.got[i] - samples.twins[i]));
    // As masks, since the compiler would make branches of a choice.
    const auto sum = static_cast<std::int16_t>(sums[i] | ((by - allowed - 1) >> 15 & kNoKey));
    sums[i] = sum;
    least = std::min(least, sum);
    least_of_largest = std::min(least_of_largest,
                                static_cast<std::int16_t>(sum | ((by - largest) >> 15 & kNoKey)));
  }
  return {least, least_of_largest};
}

class BlendComparer {
 public:
  BlendComparer(const Job& job, const Contract& contract, const OutputPair& outputs,
                const Counting& counting)
      : outputs_(outputs),
        counting_(counting),
        how_(*outputs.done.how.blend()),
        src_(info_of(outputs.done.src.format)),
        dst_(info_of(outputs.done.dst.format)),
        channels_(compared_channels(job, dst_.id)),
        allowed_(
            static_cast<std::int16_t>(std::min<std::int64_t>(contract.highest_residual(1), 255))),
        has_other_options_(FormatPair{src_.id, dst_.id} != job.formats ||
                           !job.opacity.holds(how_.opacity)) {}

  std::optional<Mismatches> run() {
    const Call& done = outputs_.done;
    const auto is_packed = [](const ConstImageView& view) {
      return view.stride == std::ptrdiff_t{view.width} * info_of(view.format).bytes;
    };
    // Narrow rows are best taken as one long one.
    const bool joins = is_packed(done.src) && is_packed(done.dst) && is_packed(outputs_.before) &&
                       is_packed(outputs_.twins) && is_packed(done.mask.value_or(done.src));
    const auto length = static_cast<std::size_t>(done.dst.width) *
                        static_cast<std::size_t>(joins ? done.dst.height : 1);
    for (row_ = 0; row_ < (joins ? 1 : done.dst.height); ++row_) {
      for (first_ = 0; first_ < length; first_ += kPairedPixels) {
        samples_.size = std::min(kPairedPixels, length - first_);
        for (std::size_t i = 0;
             i < kPairedPixels && (first_ == 0 || counting_.period > kPairedPixels); ++i)
          is_counted_[i] = ((first_ + i) & (counting_.period - 1)) < counting_.columns ? 1 : 0;
        for (std::size_t channel = 0; channel <= kAlpha; ++channel) {
          if ((channels_ >> channel & 1) != 0) compare_channel(channel);
        }
      }
    }
    return found_;
  }

 private:
  void take(const ConstImageView& image, const FormatInfo& format, std::size_t channel,
            Plane& plane) const {
    take_plane(image.row(row_) + first_ * static_cast<std::size_t>(format.bytes), format, channel,
               samples_.size, plane.data());
  }

  [[nodiscard]] BlendInputs inputs_at(std::size_t i, std::size_t channel) const {
    const auto& [s, sa, d, da, k, m] = samples_.inputs;
    return {s[i], sa[i], d[i], da[i], k[i], m[i], tops_of({src_.id, dst_.id}, channel)};
  }

  void compare_channel(std::size_t channel) {
    take(outputs_.done.dst, dst_, channel, samples_.got);
    take(outputs_.twins, dst_, channel, samples_.twins);
    const PlaneTotals totals = total_plane(samples_, is_counted_, allowed_);
    if (totals.differing == 0) return;
    take(outputs_.done.src, src_, channel, samples_.inputs[0]);
    take(outputs_.done.src, src_, kAlpha, samples_.inputs[1]);
    take(outputs_.before, dst_, channel, samples_.inputs[2]);
    take(outputs_.before, dst_, kAlpha, samples_.inputs[3]);
    samples_.inputs[4].fill(how_.opacity);
    samples_.inputs[5].fill(255);
    if (const auto& mask = outputs_.done.mask)
      take(*mask, info_of(mask->format), how_.mask == Mask::a8 ? kAlpha : channel,
           samples_.inputs[5]);

    Differences& counts = counting_.into;
    const int counted = (counting_.channels >> channel & 1) != 0 ? totals.counted : 0;
    counts.differing[channel] += static_cast<unsigned>(counted);
    counts.repeated += static_cast<unsigned>(totals.differing - counted);
    counts.failing += static_cast<unsigned>(totals.failing);
    counts.lowest = std::min<int>(counts.lowest, totals.lowest);
    counts.highest = std::max<int>(counts.highest, totals.highest);
    for (std::size_t i = 0; channel != kAlpha && i < kInputs.size(); ++i) {
      const auto [least, greatest] = range_of_input(samples_, samples_.inputs[i]);
      counts.least_inputs[i] = std::min(counts.least_inputs[i], least);
      counts.greatest_inputs[i] = std::max(counts.greatest_inputs[i], greatest);
    }
    if (counted > 0 && counting_.asks_which_is_nearer) referee(channel);
    if (totals.failing > 0)
      offer_mismatches(channel,
                       std::max(totals.highest, static_cast<std::int16_t>(-totals.lowest)));
  }

  void referee(std::size_t channel) const {
    // Listed without a branch, since which samples differ cannot be predicted.
    std::array<std::size_t, kPairedPixels> places;
    std::size_t count = 0;
    for (std::size_t i = 0; i < samples_.size; ++i) {
      places[count] = i;
      count += static_cast<std::size_t>(samples_.got[i] != samples_.twins[i] ? is_counted_[i] : 0);
    }
    std::uint64_t kernel_nearer = 0;
    std::uint64_t twin_nearer = 0;
    for (const std::size_t i : std::span(places).first(count)) {
      const BlendFraction exact = fraction_of(how_, channel, inputs_at(i, channel));
      const std::int64_t farther =
          std::abs(exact.residual(samples_.got[i])) - std::abs(exact.residual(samples_.twins[i]));
      kernel_nearer += farther < 0 ? 1 : 0;
      twin_nearer += farther > 0 ? 1 : 0;
    }
    counting_.into.kernel_nearer += kernel_nearer;
    counting_.into.twin_nearer += twin_nearer;
  }

  void offer_mismatches(std::size_t channel, std::int16_t largest) {
    const unsigned used = how_.inputs(channel);
    const auto [least, least_of_largest] = least_sums(samples_, used, allowed_, largest);
    if (found_ && least > found_->smallest.rank[1] &&
        std::pair(-largest, least_of_largest) >
            std::pair(-found_->worst.size(), found_->worst.rank[1]))
      return;
    const auto width = static_cast<std::size_t>(outputs_.done.dst.width);
    for (std::size_t i = 0; i < samples_.size; ++i) {
      if (samples_.sums[i] != least && samples_.sums[i] != least_of_largest) continue;
      const BlendInputs inputs = inputs_at(i, channel);
      keep_mismatch(found_, {static_cast<int>((first_ + i) % width),
                             row_ + static_cast<int>((first_ + i) / width),
                             channel,
                             samples_.got[i],
                             samples_.twins[i],
                             {has_other_options_ ? 1 : 0, sum_of(inputs, used), inputs.s, inputs.sa,
                              inputs.d, inputs.k, static_cast<int>(channel)}});
    }
  }

  const OutputPair& outputs_;
  const Counting& counting_;
  Blending how_;
  const FormatInfo& src_;
  const FormatInfo& dst_;
  unsigned channels_;
  std::int16_t allowed_;
  bool has_other_options_;
  Plane is_counted_;
  int row_ = 0;
  std::size_t first_ = 0;
  std::optional<Mismatches> found_;
  PairedSamples samples_;
};

}  // namespace

std::optional<Mismatches> compare_blended(const Job& job, const Contract& contract,
                                          const OutputPair& outputs, const Counting& counting) {
  return BlendComparer(job, contract, outputs, counting).run();
}

}  // namespace pixoracle
