// Our blends of version 1 beside every peer that has them, with and without an opacity. One thread,
// and set-up outside the clock. Words choose the cells whose names have them all.
//
//   blend_grid_benchmark [--seed N] [--target NAME] [--picture] [WORD...]
#include <cmath>

#include "benchmarks/grid.h"
#include "benchmarks/peer_blends.h"
#include "optimized/targets.h"
#include "oracle/bench/bench.h"
#include "oracle/inputs/contents.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {
namespace {

// It shares no factor with 255 and is no half, so that nobody has a short cut for it.
constexpr std::uint8_t kOpacity = 173;
constexpr int kTurns = 12;

// The source is noise or the picture, and the destination is noise.
OwnedCall call_for(const GridOptions& options, BlendOp op, Size size) {
  static const Image kPicture = drawn_picture();
  Random random(options.seed, 0);
  const auto tiled = [](int x, int y) {
    return kPicture.at(x % kPicture.width(), y % kPicture.height());
  };
  OwnedCall call{Blending{op},
                 options.is_picture ? drawn(size.width, size.height, Format::bgra, tiled)
                                    : draw(Content::noise, size, Format::bgra, random),
                 draw(Content::noise, size, Format::bgra, random)};
  call.make_valid();
  return call;
}

// Prints the cell, and returns our speed over the fastest peer's.
double race(const GridOptions& options, const std::string& name, OwnedCall& call, Blend how) {
  Image output = call.dst;
  const ImageView dst = output.view();
  const std::vector<Peer> peers = peers_for(dst, call.src.view(), how);
  const auto restore = [&] {
    std::copy(call.dst.bytes_at(0, 0), call.dst.bytes_at(0, dst.height), dst.data);
  };
  const auto ours = [&] {
    optimized::composite_on(*options.target, dst, call.src.view(), {how.op, how.opacity});
  };
  // The first call of each turn warms the caches, which a slow peer lets go cold.
  const auto seconds_of = [&](const std::function<void()>& run) {
    return best_seconds(2, {restore, run}).back();
  };
  double own = HUGE_VAL;
  std::pair<double, const char*> fastest{HUGE_VAL, ""};
  std::vector<double> theirs(peers.size(), HUGE_VAL);
  for (int turn = 0; turn < kTurns; ++turn) {
    own = std::min(own, seconds_of(ours));
    for (std::size_t i = 0; i < peers.size(); ++i) {
      // One that is far behind after two turns is left out.
      if (turn < 2 || theirs[i] < 3 * fastest.first)
        theirs[i] = std::min(theirs[i], seconds_of(peers[i].run));
      if (theirs[i] < fastest.first) fastest = {theirs[i], peers[i].name};
    }
  }
  fmt::print("{:<44}{:<12}{:>16.0f}{:8.2f}\n", name, fastest.second,
             dst.width * dst.height / own / 1e6, fastest.first / own);
  return fastest.first / own;
}

void race_the_grid(const GridOptions& options) {
  fmt::print("{:<44}{:<12}{:>16}{:>8}\n", options.title(), "peer", "ours, Mpixel/s", "ratio");
  std::vector<GridCell> cells;
  for (const OpInfo& op : kTable<BlendOp>) {
    if (op.since > 1) continue;
    for (const Size size : {Size{400, 300}, Size{1920, 1080}}) {
      for (const std::uint8_t opacity : {std::uint8_t{255}, kOpacity}) {
        const std::string name =
            fmt::format("{} {}{}", op.name, size.text(), opacity < 255 ? " with an opacity" : "");
        if ((opacity < 255 && !op.takes_opacity()) || !options.selects(name)) continue;
        OwnedCall call = call_for(options, op.id, size);
        cells.push_back({race(options, name, call, {op.id, opacity}), name});
      }
    }
  }
  if (cells.empty()) return;
  fmt::print("{:<64}{:8.2f}\n", fmt::format("geometric mean of {} cells", cells.size()),
             geometric_mean(cells));
  print_the_worst(cells);
}

}  // namespace
}  // namespace pixoracle

int main(int count, char** words) {
  using namespace pixoracle;
  const GridOptions options({words + 1, words + count});
  race_the_grid(options);
}
