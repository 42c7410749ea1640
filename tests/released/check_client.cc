// Uses every public name of 0.1's check.h and gtest.h. It is compiled, and not run.
#include <cstddef>
#include <cstdint>
#include <string>

#include <pixoracle/check.h>
#include <pixoracle/gtest.h>

int run(const pixoracle_request* request, const void* context);
void over(std::uint8_t* dst, const std::uint8_t* src, std::size_t pixels);
void zoom(std::uint8_t* dst, int dst_w, int dst_h, std::ptrdiff_t dst_stride,
          const std::uint8_t* src, int src_w, int src_h, std::ptrdiff_t src_stride);

TEST(Released, Verdict) {
  const auto check = &pixoracle::check_kernel;
  const auto [passed, summary] = check(run, nullptr, std::string("--op over-premul"));
  const pixoracle::Verdict positional{passed, summary};
  const pixoracle::Verdict designated{.passed = true, .summary = "text"};
  EXPECT_TRUE(positional.passed) << designated.summary.size();
}

TEST(Released, Matcher) {
  const auto lerp = [](std::uint8_t*, const std::uint8_t*, std::size_t, std::uint8_t) {};
  EXPECT_THAT(over, pixoracle::IsCorrect("--op over-premul --format bgra"));
  EXPECT_THAT(&zoom, pixoracle::IsCorrect(std::string("--filter area")));
  EXPECT_THAT(lerp, testing::Not(pixoracle::IsCorrect("--op lerp")));
}
