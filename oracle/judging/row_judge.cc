#include "oracle/judging/row_judge.h"

#include <bit>
#include <cstring>

#include "reference/blend_formulas.h"
#include "reference/scale/vectorized.h"

namespace pixoracle {
namespace {

using Piece = RowJudge::Piece;
constexpr std::int64_t kLevel = std::int64_t{1} << 32;
constexpr std::int64_t kHalf = kLevel / 2;
constexpr auto kDoubt = static_cast<std::int64_t>(RowJudge::kMargin * kLevel);

double in_levels(std::int64_t units) { return static_cast<double>(units) / kLevel; }
std::int64_t in_units(double levels) { return static_cast<std::int64_t>(levels * kLevel); }
int level_in(std::uint32_t pixel, std::size_t channel) {
  return static_cast<int>(pixel >> (8 * channel) & 255);
}

PIXORACLE_WIDELY_VECTORIZED void load_words(std::uint32_t* __restrict words,
                                            const ConstImageView& image, int y, std::size_t first,
                                            std::size_t count) {
  const FormatInfo format = info_of(image.format);
  const std::uint8_t* __restrict row =
      image.row(y) + first * static_cast<std::size_t>(format.bytes);
  for (std::size_t x = 0; x < count && format.bytes != 4; ++x)
    words[x] = std::bit_cast<std::uint32_t>(load_pixel(row, static_cast<int>(x), format));
  const std::uint32_t missing_alpha = format.has_alpha() ? 0 : 0xFF000000;
  for (std::size_t x = 0; x < (format.bytes == 4 ? count : 0); ++x) {
    std::uint32_t word = 0;
    std::memcpy(&word, row + 4 * x, 4);
    const auto moved = [&](std::size_t i) {
      return (word >> format.channels[i].shift & 255) << (8 * i);
    };
    words[x] = moved(0) | moved(1) | moved(2) | moved(kAlpha) | missing_alpha;
  }
}

// A colour that may be hidden gets the error of a tie, which leaves it to the exact judge.
template <BlendOp kOp>
PIXORACLE_WIDELY_VECTORIZED [[gnu::flatten]] void estimate_errors(Piece& piece,
                                                                  double least_alpha) {
  const double k = piece.opacity;
  const std::size_t size = piece.size;
  for (std::size_t x = 0; x < size; ++x) {
    const auto inputs = [&](std::size_t i) {
      return BlendValues<double>{
          1.0 * level_in(piece.src[x], i), 1.0 * level_in(piece.src[x], kAlpha),
          1.0 * level_in(piece.dst[x], i), 1.0 * level_in(piece.dst[x], kAlpha), k};
    };
    // Adding this constant leaves a number's units of 2^-32 in the low bits of the sum.
    const auto error = [&](std::size_t i, double value) {
      constexpr double kShift = 0x1.8p20;
      const double clamped = value < 0 ? 0 : value > 255 ? 255 : value;
      return std::bit_cast<std::int64_t>(level_in(piece.got[x], i) - clamped + kShift) -
             std::bit_cast<std::int64_t>(kShift);
    };
    const double alpha = reference::blend_alpha(kOp, inputs(kAlpha));
    piece.errors[kAlpha][x] = error(kAlpha, alpha);
    const auto set_colour = [&](std::size_t i) {
      const std::int64_t shown = error(i, reference::blend_colour(kOp, inputs(i)));
      piece.errors[i][x] = info_of(kOp).has(kStraightResult) && alpha < least_alpha ? kHalf : shown;
    };
    set_colour(0), set_colour(1), set_colour(2);
  }
}

struct Summary {
  std::int64_t count = 0;
  std::int64_t failed = 0;
  std::int64_t lowest = 0;
  std::int64_t highest = 0;
  std::int64_t sum = 0;
};

PIXORACLE_WIDELY_VECTORIZED Summary sum_up(const std::int64_t* errors, std::size_t size) {
  Summary all{static_cast<std::int64_t>(size), 0, 256 * kLevel, -256 * kLevel};
  for (std::size_t x = 0; x < size; ++x) {
    all.lowest = errors[x] < all.lowest ? errors[x] : all.lowest;
    all.highest = errors[x] > all.highest ? errors[x] : all.highest;
    all.sum += errors[x];
  }
  return all;
}

// What becomes of a sample.
enum Fate : std::uint8_t { kDecided, kOffered, kInDoubt };

// A failure is only worth an exact look if it can be the worst or the smallest.
struct Bounds {
  std::int64_t limit;
  std::int64_t worst;
  int smallest;
  std::uint32_t src_inputs;  // the bytes that count towards a failure's size
  std::uint32_t dst_inputs;
};

// Sums up the samples that are not in doubt. `deviations` gets got - expected.
PIXORACLE_WIDELY_VECTORIZED Summary sort_out(const Piece& piece, std::size_t channel,
                                             const Bounds bounds, std::int32_t* __restrict fates,
                                             std::int32_t* __restrict deviations) {
  Summary sure{0, 0, 256 * kLevel, -256 * kLevel};
  const std::int64_t* errors = piece.errors[channel].data();
  for (std::size_t x = 0, size = piece.size; x < size; ++x) {
    const std::int64_t error = errors[x];
    const std::int64_t past = std::abs(error) - bounds.limit;
    const std::int64_t decided =
        std::int64_t{((error + kHalf + kDoubt) & (kLevel - 1)) > 2 * kDoubt} &
        std::int64_t{std::abs(past) > kDoubt};
    const std::int64_t fails = decided & std::int64_t{past > 0};
    const std::uint32_t src = piece.src[x] & bounds.src_inputs;
    const std::uint32_t dst = piece.dst[x] & bounds.dst_inputs;
    const int inputs = level_in(src & 0xFFFFFF, channel) + level_in(src, kAlpha) +
                       level_in(dst & 0xFFFFFF, channel) + level_in(dst, kAlpha);
    const std::int64_t stands_out =
        std::int64_t{std::abs(error) >= bounds.worst} | std::int64_t{inputs <= bounds.smallest};
    fates[x] = static_cast<std::int32_t>(kInDoubt * (1 - decided) + (fails & stands_out));
    deviations[x] = static_cast<std::int32_t>(decided != 0 ? (error + kHalf) >> 32 : 256);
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

}  // namespace

std::uint64_t RowJudge::judge(const Call& done, const ConstImageView& before, Tallies& tallies,
                              unsigned counted, Cells* cells) {
  const BlendDomain& blend = judge_.blend();
  const double least_alpha = judge_.contract().judges_hidden_colours() ? -1 : 0.5 + kMargin;
  const auto width = static_cast<std::size_t>(before.width);
  piece_.opacity = done.how.opacity();
  piece_.formats = {done.src.format, before.format};
  std::uint64_t failed = 0;
  for (int y = 0; y < before.height; ++y) {
    for (std::size_t first = 0; first < width; first += kPiece) {
      piece_.size = std::min(kPiece, width - first);
      load_words(piece_.src.data(), done.src, y, first, piece_.size);
      load_words(piece_.dst.data(), before, y, first, piece_.size);
      load_words(piece_.got.data(), done.dst, y, first, piece_.size);
      with_constant(blend.op, [&](auto known) { estimate_errors<known()>(piece_, least_alpha); });
      for (std::size_t i = 0; i < tallies.size(); ++i) {
        if (i == kAlpha ? !judge_.judges_alpha(before.format) : i >= colour_count(before.format))
          continue;
        failed += judge_channel(i, (counted >> i & 1) != 0 ? &tallies[i] : nullptr,
                                cells != nullptr && i != kAlpha ? (*cells)[i].data() : nullptr);
      }
    }
  }
  return failed;
}

std::uint64_t RowJudge::judge_channel(std::size_t channel, Tally* tally, HeatMap::Cell* cells) {
  const Contract& contract = judge_.contract();
  const BlendDomain& blend = judge_.blend();
  const std::int64_t* errors = piece_.errors[channel].data();
  const std::int64_t limit =
      in_units(std::min(1.0 * contract.limit.numerator / contract.limit.denominator, 256.0));
  std::array<std::int32_t, kPiece> fates;
  std::array<std::int32_t, kPiece> deviations;
  Summary sure = sum_up(errors, piece_.size);
  const bool is_plain = std::max(-sure.lowest, sure.highest) < std::min(kHalf, limit) - kDoubt;
  if (!is_plain) {
    const unsigned used = inputs_of(blend.op, channel);
    const auto bytes_of = [&](Input colour, Input alpha) {
      return ((used & colour) != 0 ? 0xFFFFFFU : 0U) | ((used & alpha) != 0 ? 0xFF000000U : 0U);
    };
    const auto& smallest = judge_.failures.smallest;
    // A failure at other options is never the smallest beside one at the job's own.
    const bool is_own = piece_.formats == blend.formats && piece_.opacity >= blend.opacity.first &&
                        piece_.opacity <= blend.opacity.last;
    const int room = !smallest || (is_own && smallest->other_options)
                         ? 1024
                         : smallest->size - ((used & kK) != 0 ? piece_.opacity : 0);
    sure = sort_out(piece_, channel,
                    {limit, in_units(judge_.failures.worst_error()) - kDoubt, room,
                     bytes_of(kS, kSa), bytes_of(kD, kDa)},
                    fates.data(), deviations.data());
  }
  if (tally != nullptr && sure.count > 0) {
    tally->add_errors(in_levels(sure.lowest), in_levels(sure.highest), in_levels(sure.sum));
    if (is_plain) tally->add_count(0, piece_.size);
    if (!is_plain) count_deviations(deviations.data(), piece_.size, sure, *tally);
  }
  for (std::size_t x = 0; cells != nullptr && x < piece_.size; ++x) {
    const auto error = static_cast<float>(in_levels(errors[x]));
    if (is_plain || fates[x] != kInDoubt)
      cells[x].merge({1, is_plain || deviations[x] == 0 ? 0U : 1U, error, error});
  }
  auto failed = static_cast<std::uint64_t>(sure.failed);
  for (std::size_t x = 0; !is_plain && x < piece_.size; ++x) {
    if (fates[x] == kDecided) continue;
    const BlendPixels given{std::bit_cast<Pixel>(piece_.src[x]),
                            std::bit_cast<Pixel>(piece_.dst[x]), piece_.opacity, piece_.formats};
    if (channel != kAlpha && !judge_.judges_colour(given.inputs(channel))) continue;
    const BlendFraction exact = fraction_of(blend.op, channel, given.inputs(channel));
    const Sample sample = exact.sample(level_in(piece_.got[x], channel));
    const bool fails = !contract.allows(exact.residual(sample.got), exact.denominator);
    if (fails) judge_.offer(given, channel, sample);
    if (fates[x] == kOffered) continue;
    failed += fails ? 1 : 0;
    if (tally != nullptr) tally->add(sample);
    if (cells != nullptr) cells[x].merge(HeatMap::cell_of(sample));
  }
  return failed;
}

}  // namespace pixoracle
