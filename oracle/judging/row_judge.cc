#include "oracle/judging/row_judge.h"

#include <bit>

#include "reference/scale/vectorized.h"

namespace pixoracle {
namespace {

using reference::BlendPiece;
constexpr std::int64_t kLevel = std::int64_t{1} << 32;
constexpr std::int64_t kHalf = kLevel / 2;
constexpr auto kDoubt = static_cast<std::int64_t>(BlendPiece::kMargin * kLevel);
// In place of the error of a colour that is surely not judged.
constexpr std::int64_t kSkipped = 256 * kLevel;

double in_levels(std::int64_t units) { return static_cast<double>(units) / kLevel; }
std::int64_t in_units(double levels) { return static_cast<std::int64_t>(levels * kLevel); }
int level_in(std::uint32_t pixel, std::size_t channel) {
  return static_cast<int>(pixel >> (8 * channel) & 255);
}

struct Summary {
  std::int64_t count = 0;
  std::int64_t failed = 0;
  std::int64_t lowest = kSkipped;
  std::int64_t highest = -kSkipped;
  std::int64_t sum = 0;
};

// The alphas up to which a colour is surely not judged, and below which it may not be.
struct Hiding {
  double skipped = -1;
  double doubted = -1;
};

using FourWords [[gnu::vector_size(16), gnu::may_alias]] = std::int32_t;
using FourUnits [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = std::int64_t;

// A colour that may be hidden gets the error of a tie, which leaves it to the exact judge. Without
// kMaySkip, none is hidden and the size is a multiple of 4.
template <bool kMaySkip>
PIXORACLE_VECTORIZED Summary find_errors(const std::uint32_t* got, std::size_t channel,
                                         const double* values, const double* alphas,
                                         const Hiding hiding, std::size_t size,
                                         std::int64_t* errors) {
  // Adding this constant leaves a number's units of 2^-32 in the low bits of the sum.
  constexpr double kShift = 0x1.8p20;
  constexpr auto kShiftBits = std::bit_cast<std::int64_t>(kShift);
  const FourDoubles above_all = FourDoubles{} + (kShift + 256);
  const FourDoubles below_all = FourDoubles{} + (kShift - 256);
  FourDoubles lowest = above_all;
  FourDoubles highest = below_all;
  FourUnits sum{};
  FourUnits count{};
  for (std::size_t x = 0; x < size; x += 4) {
    const FourWords levels = *reinterpret_cast<const FourWords*>(got + x) >> (8 * channel) & 255;
    FourDoubles error = __builtin_convertvector(levels, FourDoubles) -
                        *reinterpret_cast<const FourDoubles*>(values + x) + kShift;
    FourDoubles high = error;
    FourUnits kept = FourUnits{} - 1;
    if constexpr (kMaySkip) {
      const FourDoubles alpha = *reinterpret_cast<const FourDoubles*>(alphas + x);
      kept =
          (alpha > hiding.skipped) & (FourUnits{0, 1, 2, 3} < static_cast<std::int64_t>(size - x));
      error = alpha < hiding.doubted ? FourDoubles{} + (kShift + 0.5) : error;
      high = kept ? error : below_all;
      error = kept ? error : above_all;
    }
    const FourUnits units = reinterpret_cast<FourUnits>(error) - kShiftBits;
    *reinterpret_cast<FourUnits*>(errors + x) = units;
    lowest = error < lowest ? error : lowest;
    highest = high > highest ? high : highest;
    sum += units & kept;
    count -= kept;
  }
  Summary all;
  for (int lane = 0; lane < 4; ++lane) {
    all.lowest = std::min(all.lowest, in_units(lowest[lane] - kShift));
    all.highest = std::max(all.highest, in_units(highest[lane] - kShift));
    all.sum += sum[lane];
    all.count += count[lane];
  }
  return all;
}

PIXORACLE_WIDELY_VECTORIZED void count_places(const std::int64_t* errors, std::size_t size,
                                              bool has_skipped, std::uint32_t* __restrict samples) {
  for (std::size_t x = 0; x < (has_skipped ? size : 0); ++x)
    samples[x] += errors[x] != kSkipped ? 1 : 0;
  for (std::size_t x = 0; x < (has_skipped ? 0 : size); ++x) ++samples[x];
}

// What becomes of a sample.
enum Fate : std::uint8_t { kDecided, kOffered, kInDoubt };
constexpr std::int32_t kNoDeviation = 256;

// A failure is only worth an exact look if it can be the worst or the smallest.
struct Bounds {
  std::int64_t limit;
  std::int64_t worst;
  int smallest;
  std::uint32_t src_inputs;  // the bytes that count towards a failure's size
  std::uint32_t dst_inputs;
  std::uint32_t mask_inputs;
};

// Sums up the samples that are not in doubt. `deviations` gets got - expected.
PIXORACLE_WIDELY_VECTORIZED Summary sort_out(const BlendPiece& piece, const std::int64_t* errors,
                                             std::size_t channel, const Bounds bounds,
                                             std::int32_t* __restrict fates,
                                             std::int32_t* __restrict deviations) {
  Summary sure;
  for (std::size_t x = 0, size = piece.size; x < size; ++x) {
    const std::int64_t error = errors[x];
    const std::int64_t past = std::abs(error) - bounds.limit;
    const std::int64_t judged{error != kSkipped};
    const std::int64_t decided =
        std::int64_t{((error + kHalf + kDoubt) & (kLevel - 1)) > 2 * kDoubt} &
        std::int64_t{std::abs(past) > kDoubt} & judged;
    const std::int64_t fails = decided & std::int64_t{past > 0};
    const std::uint32_t src = piece.src[x] & bounds.src_inputs;
    const std::uint32_t dst = piece.dst[x] & bounds.dst_inputs;
    const int inputs = level_in(src & 0xFFFFFF, channel) + level_in(src, kAlpha) +
                       level_in(dst & 0xFFFFFF, channel) + level_in(dst, kAlpha) +
                       level_in(piece.mask[x] & bounds.mask_inputs, channel);
    const std::int64_t stands_out =
        std::int64_t{std::abs(error) >= bounds.worst} | std::int64_t{inputs <= bounds.smallest};
    fates[x] = static_cast<std::int32_t>(kInDoubt * (judged - decided) + (fails & stands_out));
    deviations[x] = static_cast<std::int32_t>(decided != 0 ? (error + kHalf) >> 32 : kNoDeviation);
    sure.count += decided;
    sure.failed += fails;
    sure.sum += error & -decided;
    sure.lowest = std::min(sure.lowest, (error & -decided) | ((1 - decided) << 40));
    sure.highest = std::max(sure.highest, (error & -decided) - ((1 - decided) << 40));
  }
  return sure;
}

PIXORACLE_WIDELY_VECTORIZED void count_deviations(const std::int32_t* deviations, std::size_t size,
                                                  const Summary& sure, Tally& tally) {
  const auto first = static_cast<int>((sure.lowest + kHalf) >> 32);
  const auto last = static_cast<int>((sure.highest + kHalf) >> 32);
  constexpr int kFew = 16;
  for (int deviation = first; deviation <= last && last - first < kFew; ++deviation) {
    unsigned count = 0;
    for (std::size_t x = 0; x < size; ++x) count += deviations[x] == deviation ? 1 : 0;
    tally.add_count(deviation, count);
  }
  for (std::size_t x = 0; x < size && last - first >= kFew; ++x) {
    if (deviations[x] <= last) tally.add_count(deviations[x], 1);
  }
}

PIXORACLE_WIDELY_VECTORIZED void add_to_places(const std::uint32_t* got, std::size_t channel,
                                               const double* values, const std::int32_t* deviations,
                                               MapCells::Sums& __restrict sums) {
  for (std::size_t x = 0, size = sums.size; x < size; ++x) {
    const bool is_decided = deviations[x] != kNoDeviation;
    const auto error = static_cast<float>(level_in(got[x], channel) - values[x]);
    const float counted = is_decided ? error : 0;
    sums.samples[x] += is_decided ? 1 : 0;
    sums.misrounded[x] += is_decided && deviations[x] != 0 ? 1 : 0;
    sums.lowest[x] = counted < sums.lowest[x] ? counted : sums.lowest[x];
    sums.highest[x] = counted > sums.highest[x] ? counted : sums.highest[x];
  }
}

PIXORACLE_WIDELY_VECTORIZED bool has_open_fate(const std::int32_t* fates, std::size_t size) {
  std::int32_t any = 0;
  for (std::size_t x = 0; x < size; ++x) any |= fates[x];
  return any != kDecided;
}

std::int64_t limit_of(const Contract& contract) {
  return in_units(std::min(1.0 * contract.limit.numerator / contract.limit.denominator, 256.0));
}

// In double an alpha is 0 only if it is exactly that: each of its terms is a product of factors
// that are 0 or at least 1/255.
Hiding hiding_of(const OpInfo& op, const Contract& contract) {
  if (contract.judges_hidden_colours()) return op.has_void_colours() ? Hiding{0, -1} : Hiding{};
  return op.has(kStraightResult) ? Hiding{0.5 - BlendPiece::kMargin, 0.5 + BlendPiece::kMargin}
                                 : Hiding{};
}

}  // namespace

std::uint64_t RowJudge::judge(const Call& done, const ConstImageView& before, Tallies& tallies,
                              unsigned counted, MapCells* map) {
  const Hiding hiding = hiding_of(judge_.blend().op(), judge_.contract());
  const bool may_hide = hiding.skipped >= 0;
  const bool has_alpha = judge_.judges_alpha(before.format);
  const std::int64_t plain_limit = std::min(kHalf, limit_of(judge_.contract())) - kDoubt;
  std::uint64_t failed = 0;
  piece_.for_each(done, before, [&](int first, int y) {
    reference::load_words(got_.data(), done.dst, y, first, piece_.size);
    if (has_alpha || may_hide) piece_.estimate(kAlpha, alphas_);
    for (std::size_t i = 0; i < tallies.size(); ++i) {
      if (i == kAlpha ? !has_alpha : i >= colour_count(before.format)) continue;
      if (i == kAlpha) {
        values_ = alphas_;
      } else {
        piece_.estimate(i, values_);
      }
      const bool hides = may_hide && i != kAlpha;
      const Summary all =
          (hides || piece_.size % 4 != 0
               ? find_errors<true>
               : find_errors<false>)(got_.data(), i, values_.data(), alphas_.data(),
                                     hides ? hiding : Hiding{}, piece_.size, errors_.data());
      Tally* tally = (counted >> i & 1) != 0 ? &tallies[i] : nullptr;
      MapCells::Sums* sums = map != nullptr && tally != nullptr && judge_.maps(i)
                                 ? &map->at(piece_, first, i)
                                 : nullptr;
      if (std::max(-all.lowest, all.highest) >= plain_limit) {
        failed += judge_closely(i, tally, sums);
      } else if (tally != nullptr && all.count > 0) {
        const auto count = static_cast<std::size_t>(all.count);
        tally->add_errors(in_levels(all.lowest), in_levels(all.highest), in_levels(all.sum));
        tally->add_count(0, count);
        if (sums != nullptr)
          count_places(errors_.data(), piece_.size, count < piece_.size, sums->samples.data());
      }
    }
  });
  return failed;
}

std::uint64_t RowJudge::judge_closely(std::size_t channel, Tally* tally, MapCells::Sums* sums) {
  const BlendDomain& blend = judge_.blend();
  const unsigned used = blend.inputs(channel);
  const auto bytes_of = [&](Input colour, Input alpha) {
    return ((used & colour) != 0 ? 0xFFFFFFU : 0U) | ((used & alpha) != 0 ? 0xFF000000U : 0U);
  };
  const auto& smallest = judge_.failures.smallest;
  const int opacity = piece_.how.opacity;
  // A failure at other options is never the smallest beside one at the job's own.
  const bool is_own = piece_.formats == blend.formats && blend.opacity.holds(opacity);
  const int room = !smallest || (is_own && smallest->other_options)
                       ? 2048
                       : smallest->size - ((used & kK) != 0 ? opacity : 0);
  Row<std::int32_t> fates;
  Row<std::int32_t> deviations;
  const Summary sure =
      sort_out(piece_, errors_.data(), channel,
               {limit_of(judge_.contract()), in_units(judge_.failures.worst_error()) - kDoubt, room,
                bytes_of(kS, kSa), bytes_of(kD, kDa), bytes_of(kM, kM)},
               fates.data(), deviations.data());
  if (tally != nullptr && sure.count > 0) {
    tally->add_errors(in_levels(sure.lowest), in_levels(sure.highest), in_levels(sure.sum));
    count_deviations(deviations.data(), piece_.size, sure, *tally);
  }
  if (sums != nullptr)
    add_to_places(got_.data(), channel, values_.data(), deviations.data(), *sums);
  auto failed = static_cast<std::uint64_t>(sure.failed);
  if (!has_open_fate(fates.data(), piece_.size)) return failed;
  for (std::size_t x = 0; x < piece_.size; ++x) {
    if (fates[x] != kDecided)
      failed += judge_exactly(x, channel, fates[x] == kOffered, tally, sums);
  }
  return failed;
}

std::uint64_t RowJudge::judge_exactly(std::size_t x, std::size_t channel, bool is_counted,
                                      Tally* tally, MapCells::Sums* sums) {
  const BlendInputs inputs = piece_.inputs(x, channel);
  if (channel != kAlpha && alphas_[x] < 1 && !judge_.judges_colour(inputs)) return 0;
  const BlendFraction exact = fraction_of(piece_.how, channel, inputs);
  const Sample sample = exact.sample(level_in(got_[x], channel));
  const bool fails = !judge_.contract().allows(exact.residual(sample.got), exact.denominator);
  if (fails) {
    const auto pixel = [x](const Row<std::uint32_t>& row) { return std::bit_cast<Pixel>(row[x]); };
    judge_.offer(
        {pixel(piece_.src), pixel(piece_.dst), inputs.k, piece_.formats, 0, 0, pixel(piece_.mask)},
        channel, sample);
  }
  if (is_counted) return 0;
  if (tally != nullptr) tally->add(sample);
  if (sums != nullptr) judge_.add_to_map(inputs, sample);
  return fails ? 1 : 0;
}

}  // namespace pixoracle
