// Looks at the calls as a kernel would, and counts the tuples that each of its paths would meet.
#include "oracle/inputs/path_tiles.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include <gtest/gtest.h>

namespace pixoracle {
namespace {

using Row = std::function<bool(const OwnedCall& call, int y)>;

bool is_one_pixel(const OwnedCall& call, int /*y*/) {
  return call.dst.width() == 1 && call.placement.dst_slack == 0;
}

bool is_all_head(const OwnedCall& call, int y) {
  const auto stride = call.dst.view().stride + call.placement.dst_gap;
  return call.dst.width() == 1 && (call.placement.dst_slack + y * stride + 4) % 64 == 0;
}

// Longer than four vectors of 64 pixels.
bool is_run(const Image& image, int y) {
  return image.width() > 256 &&
         std::memcmp(image.bytes_at(0, y), image.bytes_at(1, y), image.view().stride - 4) == 0;
}

// For each channel, how many different tuples the rows of that kind hold.
std::array<std::int64_t, 4> tuples_in(const Job& job, Path path, const Row& is_of_the_kind) {
  const Settings settings{{}, Effort::quick};
  const PathTiles tiles(job, path, settings);
  EXPECT_TRUE(tiles.is_exhaustive());
  std::vector<std::uint8_t> seen(1 << 24);
  const OpInfo& op = job.domain().op();
  for (std::size_t index = 0; index < tiles.count(); ++index) {
    const Tile tile = tiles.tile(index);
    for (const Rows& rows : tiles.arrangements(index)) {
      const OwnedCall call = tiles.arranged(tile, rows);
      const int k = (op.colour_inputs & kK) != 0 ? call.how.opacity() - job.opacity.first : 0;
      for (int y = 0; y < call.dst.height() && is_of_the_kind(call, y); ++y) {
        const std::uint8_t* src = call.src.bytes_at(0, y);
        const std::uint8_t* dst = call.dst.bytes_at(0, y);
        for (int i = 0; i < 4 * call.dst.width(); ++i) {
          const bool has_sa = i % 4 != kAlpha && (op.colour_inputs & kSa) != 0;
          const int d = job.how.blend()->reads_destination() ? dst[i] : 0;
          seen[(has_sa ? src[i | 3] : k) << 16 | src[i] << 8 | d] |= 1 << i % 4;
        }
      }
    }
  }
  std::array<std::int64_t, 4> counts{};
  for (int i = 0; i < 4; ++i)
    counts[i] = std::ranges::count_if(seen, [i](int bits) { return (bits >> i & 1) != 0; });
  return counts;
}

struct Domain {
  BlendOp op;
  Levels opacity;
  std::int64_t colours;
  std::int64_t alphas;
};

TEST(PathTiles, EveryTupleGoesThroughEveryPathInEveryChannel) {
  constexpr std::int64_t kPremultiplied = 256 * 257 / 2;
  for (const Domain& domain : {Domain{BlendOp::over_premul, {}, 256 * kPremultiplied, 65'536},
                               {BlendOp::lerp, {100, 102}, 3L * 65'536, 3L * 65'536},
                               {BlendOp::modulate, {}, 65'536, 65'536},
                               {BlendOp::unpremultiply, {}, kPremultiplied, 256}}) {
    const Subject subject{"any", "scalar", "", FormatPair{}, Blending{domain.op}};
    const Job job{&subject, Blending{domain.op}, {}, domain.opacity};
    SCOPED_TRACE(info_of(domain.op).name);
    const std::array expected{domain.colours, domain.colours, domain.colours, domain.alphas};
    EXPECT_EQ(tuples_in(job, Path::tails, is_one_pixel), expected);
    EXPECT_EQ(tuples_in(job, Path::tails, is_all_head), expected);
    EXPECT_EQ(tuples_in(job, Path::source_runs,
                        [](const OwnedCall& call, int y) { return is_run(call.src, y); }),
              expected);
    if (!job.how.blend()->reads_destination()) continue;
    EXPECT_EQ(tuples_in(job, Path::destination_runs,
                        [](const OwnedCall& call, int y) { return is_run(call.dst, y); }),
              expected);
  }
}

TEST(PathTiles, ALargerDomainIsSampledNearTiesUnlessTheEffortIsMax) {
  const Subject subject{"any", "scalar", "", FormatPair{}, Blending{BlendOp::over_opaque}};
  const Job job{&subject, Blending{BlendOp::over_opaque}, {Format::rgba, Format::rgbx}, kAllLevels};
  const Settings max{{}, Effort::max};
  EXPECT_TRUE(PathTiles(job, Path::tails, max).is_exhaustive());

  const Settings quick{{}, Effort::quick};
  const PathTiles tiles(job, Path::tails, quick);
  EXPECT_FALSE(tiles.is_exhaustive());
  // Of values that are spread evenly, one in 50 is within a hundredth of a tie.
  int most_near = 0;
  for (std::size_t index = 0; index < 64; ++index) {
    const OwnedCall call = tiles.tile(index).call;
    int near = 0;
    for (int x = 0; x < 1000; ++x) {
      const Pixel src = call.src.at(x, 0);
      const double alpha = src[kAlpha] * call.how.opacity() / 65025.0;
      const double value = src[0] * alpha + call.dst.at(x, 0)[0] * (1 - alpha);
      near += std::abs(value - std::floor(value) - 0.5) < 0.01 ? 1 : 0;
    }
    most_near = std::max(most_near, near);
  }
  EXPECT_GT(most_near, 5 * 1000 / 50);
}

}  // namespace
}  // namespace pixoracle
