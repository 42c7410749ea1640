#include "oracle/judging/digest.h"

#include <bit>
#include <cstring>

#include "model/formats.h"
#include "oracle/support/random.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "oracle/judging/digest.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pixoracle::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::uint32_t kPlaceStep = 0x9E3779B1U;
constexpr std::uint32_t kFlipped = 0x85EBCA6BU;
constexpr int kTurn = 15;

HWY_INLINE std::uint64_t scrambled(std::uint32_t word, std::size_t place) {
  const std::uint32_t moved = word + static_cast<std::uint32_t>(place) * kPlaceStep;
  return std::uint64_t{moved} * (std::rotl(moved, kTurn) ^ kFlipped);
}

std::uint64_t sum_row(const std::uint8_t* row, std::size_t bytes, std::uint32_t kept) {
  std::uint64_t sum = 0;
  std::size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
  // scrambled() in vectors. Compilers spend more on widening its factors than on the rest.
  const hn::ScalableTag<std::uint32_t> d32;
  const hn::ScalableTag<std::uint64_t> d64;
  const auto odd_lanes = [&](auto words) HWY_ATTR {
    return hn::BitCast(d32, hn::ShiftRight<32>(hn::BitCast(d64, words)));
  };
  const std::size_t lanes = hn::Lanes(d32);
  auto places = hn::Mul(hn::Iota(d32, 0), hn::Set(d32, kPlaceStep));
  auto sums = hn::Zero(d64);
  for (; i + lanes <= bytes / 4; i += lanes) {
    const auto words = hn::BitCast(d32, hn::LoadU(hn::ScalableTag<std::uint8_t>(), row + 4 * i));
    const auto moved = hn::Add(hn::And(words, hn::Set(d32, kept)), places);
    const auto turned = hn::Xor(hn::RotateRight<32 - kTurn>(moved), hn::Set(d32, kFlipped));
    sums = hn::Add(sums, hn::Add(hn::MulEven(moved, turned),
                                 hn::MulEven(odd_lanes(moved), odd_lanes(turned))));
    places = hn::Add(places, hn::Set(d32, static_cast<std::uint32_t>(lanes) * kPlaceStep));
  }
  sum = hn::GetLane(hn::SumOfLanes(d64, sums));
#endif
  for (; i < bytes / 4; ++i) {
    std::uint32_t word = 0;
    std::memcpy(&word, row + 4 * i, 4);
    sum += scrambled(word & kept, i);
  }
  for (std::size_t at = bytes / 4 * 4; at < bytes; ++at)
    sum += scrambled(row[at] & kept >> (8 * (at % 4)), at);
  return sum;
}

}  // namespace pixoracle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pixoracle {

HWY_EXPORT(sum_row);

std::uint64_t digest_of(const ConstImageView& output, bool with_alpha, std::uint64_t key) {
  const FormatInfo& format = info_of(output.format);
  const std::uint32_t own = format.bits_of(with_alpha ? 15 : 7);
  const std::uint32_t kept = format.bytes == 4 ? own : format.bytes == 2 ? own << 16 | own : ~0U;
  const auto bytes =
      static_cast<std::size_t>(output.width) * static_cast<std::size_t>(format.bytes);
  for (int y = 0; y < output.height; ++y)
    key = Random(key, HWY_DYNAMIC_DISPATCH(sum_row)(output.row(y), bytes, kept)).next();
  return key;
}

}  // namespace pixoracle
#endif  // HWY_ONCE
