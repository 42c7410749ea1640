#include <cstdlib>
#include <cstring>

#include <gtest/gtest-spi.h>
#include <pixoracle/gtest.h>

namespace pixoracle {
namespace {

template <int kBias>
void modulate(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (size_t i = 0; i < 4 * pixels; ++i) dst[i] = (dst[i] * src[i] + kBias) / 255;
}

void nearest(uint8_t* dst, int dst_w, int dst_h, ptrdiff_t dst_stride, const uint8_t* src,
             int src_w, int src_h, ptrdiff_t src_stride) {
  for (int64_t y = 0; y < dst_h; ++y) {
    for (int64_t x = 0; x < dst_w; ++x)
      std::memcpy(dst + y * dst_stride + 4 * x,
                  src + y * src_h / dst_h * src_stride + x * src_w / dst_w * 4, 4);
  }
}

TEST(Matcher, PassesEachSignature) {
  EXPECT_THAT(modulate<127>, IsCorrect("--op modulate --contract exact"));
  EXPECT_THAT(&nearest, IsCorrect("--filter nearest --align corner --effort quick"));
  const auto lerp = [](uint8_t* dst, const uint8_t* src, size_t pixels, uint8_t k) {
    for (size_t i = 0; i < 4 * pixels; ++i) dst[i] = (src[i] * k + dst[i] * (255 - k) + 127) / 255;
  };
  EXPECT_THAT(lerp, IsCorrect("--op lerp --opacity 77"));
  const auto masked = [](uint8_t* dst, const uint8_t* src, const uint8_t* mask, size_t pixels) {
    for (size_t i = 0; i < pixels; ++i)
      dst[i] = (*src * mask[i] + dst[i] * (255 - mask[i]) + 127) / 255;
  };
  EXPECT_THAT(masked, IsCorrect("--op lerp --format gray --mask a8 --solid --brief"));
  EXPECT_NONFATAL_FAILURE(
      EXPECT_THAT(masked, IsCorrect("--op lerp --format gray --mask a8 --brief")), "FAIL");
}

TEST(Matcher, PrintsTheCounterexampleAndTheCause) {
  EXPECT_NONFATAL_FAILURE(EXPECT_THAT(modulate<0>, IsCorrect("--op modulate")),
                          "s=10 d=13, channel r: got 0, expected 1 (exactly 26/51)");
  EXPECT_NONFATAL_FAILURE(EXPECT_THAT(modulate<0>, IsCorrect("--op modulate")), "truncates");
}

TEST(Matcher, HoldsAFunctionToTheBytesOfItsTwin) {
  const auto truncates = [](uint8_t* dst, const uint8_t* src, size_t pixels) {
    for (size_t i = 0; i < 4 * pixels; ++i) dst[i] = (dst[i] * src[i] + 1) * 257 >> 16;
  };
  EXPECT_THAT(truncates, IsSameAs(modulate<0>, "--op modulate --effort quick"));
  EXPECT_NONFATAL_FAILURE(
      EXPECT_THAT(modulate<127>, IsSameAs(truncates, "--op modulate --effort quick")),
      "The smallest input is s=10 d=13, which gives 1 instead of 0");
  EXPECT_THAT(modulate<127>,
              IsSameAs(truncates, "--op modulate --effort quick --contract within:1"));
}

TEST(Matcher, OutlivesACrash) {
  const auto aborts = [](uint8_t* /*dst*/, const uint8_t* /*src*/, size_t /*pixels*/) {
    std::abort();
  };
  EXPECT_NONFATAL_FAILURE(EXPECT_THAT(aborts, IsCorrect("--op modulate")), "crash");
}

TEST(Matcher, NeverPassesOnBadFlags) {
  for (const char* flags : {"", "--op modulat", "--op scale --effort quick",
                            "optimized --op modulate", "--op modulate --shard 1/2"})
    EXPECT_ANY_THROW((void)testing::Matches(IsCorrect(flags))(&modulate<127>)) << flags;
}

}  // namespace
}  // namespace pixoracle
