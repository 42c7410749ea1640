#include "oracle/judging/output_comparer.h"

#include <cmath>
#include <cstring>

#include "oracle/judging/blend_comparer.h"
#include "reference/scale/rows.h"
#include "reference/scale/vectorized.h"

namespace pixoracle {
namespace {

// `kept` has the bytes of a four-byte pixel that count.
PIXORACLE_WIDELY_VECTORIZED bool any_word_differs(const std::uint8_t* left,
                                                  const std::uint8_t* right, std::size_t words,
                                                  std::uint32_t kept) {
  std::uint32_t changed = 0;
  for (std::size_t i = 0; i < words; ++i) {
    std::uint32_t one = 0;
    std::uint32_t other = 0;
    std::memcpy(&one, left + 4 * i, 4);
    std::memcpy(&other, right + 4 * i, 4);
    changed |= one ^ other;
  }
  return (changed & kept) != 0;
}

bool row_differs(const OutputPair& outputs, unsigned channels, int y, std::size_t pixels) {
  const FormatInfo& format = info_of(outputs.twins.format);
  const std::uint8_t* own = outputs.done.dst.row(y);
  const std::uint8_t* other = outputs.twins.row(y);
  if (format.bytes != 4)
    return !std::equal(own, own + pixels * static_cast<std::size_t>(format.bytes), other);
  std::uint32_t kept = 0;
  for (std::size_t channel = 0; channel <= kAlpha; ++channel) {
    if ((channels >> channel & 1) != 0) kept |= 255U << (8 * (format.byte_of(channel) & 3));
  }
  return any_word_differs(own, other, pixels, kept);
}

bool any_row_differs(const OutputPair& outputs, unsigned channels) {
  const ImageView& own = outputs.done.dst;
  const auto width = static_cast<std::size_t>(own.width);
  const std::ptrdiff_t row_bytes = std::ptrdiff_t{own.width} * info_of(own.format).bytes;
  if (own.stride == row_bytes && outputs.twins.stride == row_bytes)
    return row_differs(outputs, channels, 0, width * static_cast<std::size_t>(own.height));
  for (int y = 0; y < own.height; ++y) {
    if (row_differs(outputs, channels, y, width)) return true;
  }
  return false;
}

std::optional<Mismatches> compare_scaled(const Contract& contract, const OutputPair& outputs,
                                         unsigned channels, Differences& counts) {
  const Call& done = outputs.done;
  const reference::ScalePlan plan(done.src, done.dst.width, done.dst.height, done.dst.format,
                                  *done.how.scale());
  reference::ScaledRows rows(plan, outputs.before);
  std::optional<Mismatches> found;
  for (int y = 0; y < done.dst.height; ++y) {
    if (!row_differs(outputs, channels, y, static_cast<std::size_t>(done.dst.width))) continue;
    rows.compute_roughly(y);
    for (int x = 0; x < done.dst.width; ++x) {
      const Pixel got = pixel_at(done.dst, x, y);
      const Pixel twins = pixel_at(outputs.twins, x, y);
      for (std::size_t channel = 0; channel <= kAlpha; ++channel) {
        const int by = got[channel] - twins[channel];
        if ((channels >> channel & 1) == 0 || by == 0) continue;
        const double exact = rows.values()[4 * static_cast<std::size_t>(x) + channel];
        const double farther = std::abs(got[channel] - exact) - std::abs(twins[channel] - exact);
        // What double cannot tell apart is taken as equal.
        counts.kernel_nearer += farther < -2 * reference::kValueBound ? 1 : 0;
        counts.twin_nearer += farther > 2 * reference::kValueBound ? 1 : 0;
        ++counts.differing[channel];
        counts.lowest = std::min(counts.lowest, by);
        counts.highest = std::max(counts.highest, by);
        if (contract.allows(by, 1)) continue;
        ++counts.failing;
        keep_mismatch(found, {x, y, channel, got[channel], twins[channel]});
      }
    }
  }
  return found;
}

}  // namespace

void keep_mismatch(std::optional<Mismatches>& found, const Mismatch& sample) {
  if (!found) found = {sample, sample};
  auto& [smallest, worst] = *found;
  if (sample.rank < smallest.rank) smallest = sample;
  if (sample.size() > worst.size() || (sample.size() == worst.size() && sample.rank < worst.rank))
    worst = sample;
}

unsigned compared_channels(const Job& job, Format dst) {
  const Blending* blend = job.how.blend();
  const bool has_alpha =
      info_of(dst).has_alpha() &&
      (blend == nullptr || (job.subject->writes_alpha && blend->info().alpha_inputs != 0));
  return ((1U << colour_count(dst)) - 1) | (has_alpha ? 1U << kAlpha : 0);
}

std::optional<Mismatches> compare_outputs(const Job& job, const Contract& contract,
                                          const OutputPair& outputs, const Counting& counting) {
  const ImageView& own = outputs.done.dst;
  const unsigned channels = compared_channels(job, own.format);
  const std::uint64_t counted = static_cast<std::size_t>(own.width) / counting.period *
                                counting.columns * static_cast<std::size_t>(own.height);
  for (std::size_t channel = 0; channel <= kAlpha; ++channel)
    counting.into.compared[channel] += ((channels & counting.channels) >> channel & 1) * counted;
  if (!any_row_differs(outputs, channels)) return std::nullopt;
  return outputs.done.how.blend() != nullptr
             ? compare_blended(job, contract, outputs, counting)
             : compare_scaled(contract, outputs, channels, counting.into);
}

}  // namespace pixoracle
