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
    sum += scrambled(row[i], static_cast<std::uint32_t>(i));
  return sum;
}

}  // namespace

std::uint64_t digest_of(const ConstImageView& output, bool with_alpha, std::uint64_t key) {
  const FormatInfo& format = info_of(output.format);
  const int left_out = with_alpha || !format.has_alpha() ? format.x_byte() : format.byte_of(kAlpha);
  const std::uint32_t kept = left_out < 0 ? ~0U : ~(255U << (8 * left_out));
  const auto bytes =
      static_cast<std::size_t>(output.width) * static_cast<std::size_t>(format.bytes);
  for (int y = 0; y < output.height; ++y)
    key = Random(key, sum_row(output.row(y), bytes, kept)).next();
  return key;
}

}  // namespace pixoracle
