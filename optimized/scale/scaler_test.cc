#include <random>
#include <thread>

#include <gtest/gtest.h>
#include <pixoracle/scaler.h>

#include "optimized/scale/test_pictures.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

TEST(PreparedScaler, GivesTheReferencesBytesForEachFrameAndInBandsOnThreads) {
  std::mt19937 random(3);
  const std::array formats{Format::rgba, Format::bgra, Format::rgb, Format::gray,
                           Format::a8,   Format::xrgb, Format::ya8};
  for (int round = 0; round < 160; ++round) {
    const auto filter = static_cast<Filter>(round % kTable<Filter>.size());
    const Format format = formats[random() % formats.size()];
    const Scale how{
        .filter = filter,
        .antialias = random() % 2 == 0,
        .edge = static_cast<Edge>(random() % 2 == 0 ? 0 : random() % kTable<Edge>.size()),
        .alpha = static_cast<AlphaMode>(random() % 2),
        .blend = random() % 4 == 0 ? ScaleBlend::over : ScaleBlend::src};
    const auto [width, height] =
        std::array{std::pair(140, 24), std::pair(35, 6), std::pair(101, 17)}[round % 3];
    const Scaler scaler({nullptr, width, height, 0, format}, {nullptr, 70, 12, 0, format}, how);
    for (int frame = 0; frame < 3; ++frame) {
      Picture src = banded(70, 12, format, random);
      Picture actual = banded(width, height, format, random);
      Picture expected = actual;
      reference::scale_exactly(expected.view(), src.view(), how);
      if (frame == 0) {
        scaler.run(actual.view(), src.view());
      } else {
        const std::jthread lower(
            [&, height = height] { scaler.run(actual.view(), src.view(), 2 + frame, height); });
        scaler.run(actual.view(), src.view(), 0, 2 + frame);
      }
      ASSERT_TRUE(actual.bytes == expected.bytes) << "round " << round << ", frame " << frame;
    }
  }
}

TEST(PreparedScaler, RefusesOtherImagesAndRowsAndWritesNothing) {
  std::mt19937 random(4);
  Picture src = banded(8, 8, Format::rgba, random);
  Picture dst = banded(5, 5, Format::rgba, random);
  Picture other = banded(5, 5, Format::bgra, random);
  const Picture before = dst;
  const Scaler scaler(dst.view(), src.view(), {});
  EXPECT_THROW(scaler.run(other.view(), src.view()), std::invalid_argument);
  EXPECT_THROW(scaler.run(dst.view(), other.view()), std::invalid_argument);
  EXPECT_THROW(scaler.run(dst.view(), {nullptr, 8, 8, 32}), std::invalid_argument);
  for (const auto& [first, end] : {std::pair(-1, 2), {3, 2}, {0, 6}})
    EXPECT_THROW(scaler.run(dst.view(), src.view(), first, end), std::invalid_argument);
  scaler.run(dst.view(), src.view(), 2, 2);
  EXPECT_EQ(dst.bytes, before.bytes);
  EXPECT_THROW(Scaler(dst.view(), src.view(), {.lanczos_lobes = 0}), std::invalid_argument);
}

}  // namespace
}  // namespace pixoracle
