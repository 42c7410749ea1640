#include "oracle/judging/digest.h"

#include <bit>
#include <cstring>

#include "model/formats.h"
#include "oracle/support/random.h"
#include "reference/scale/vectorized.h"

namespace pixoracle {
namespace {

std::uint64_t scrambled(std::uint32_t word, std::uint32_t place) {
  const std::uint32_t moved = word + place * 0x9E3779B1U;
  return std::uint64_t{moved} * (std::rotl(moved, 15) ^ 0x85EBCA6BU);
}

PIXORACLE_WIDELY_VECTORIZED std::uint64_t sum_row(const std::uint8_t* row, std::size_t bytes,
                                                  std::uint32_t kept) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < bytes / 4; ++i) {
    std::uint32_t word = 0;
    std::memcpy(&word, row + 4 * i, 4);
    sum += scrambled(word & kept, static_cast<std::uint32_t>(i));
  }
  for (std::size_t i = bytes / 4 * 4; i < bytes; ++i)
    sum += scrambled(row[i] & kept >> (8 * (i % 4)), static_cast<std::uint32_t>(i));
  return sum;
}

}  // namespace

std::uint64_t digest_of(const ConstImageView& output, bool with_alpha, std::uint64_t key) {
  const FormatInfo& format = info_of(output.format);
  const std::uint32_t own = format.bits_of(with_alpha ? 15 : 7);
  const std::uint32_t kept = format.bytes == 4 ? own : format.bytes == 2 ? own << 16 | own : ~0U;
  const auto bytes =
      static_cast<std::size_t>(output.width) * static_cast<std::size_t>(format.bytes);
  for (int y = 0; y < output.height; ++y)
    key = Random(key, sum_row(output.row(y), bytes, kept)).next();
  return key;
}

}  // namespace pixoracle
