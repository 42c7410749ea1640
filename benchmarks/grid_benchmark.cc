// Our scalers beside every installed peer that has the filter, over a grid of filters, formats and
// sizes. One thread. Each has its set-up outside the clock, where its API allows. Words choose the
// cells whose names have them all.
//
//   grid_benchmark [--seed N] [--target NAME] [--picture] [WORD...]
#include <thread>

#include <pixoracle/scaler.h>

#include "benchmarks/grid.h"
#include "benchmarks/peer_scalers.h"
#include "optimized/scale/prepared.h"
#include "oracle/bench/bench.h"
#include "oracle/inputs/contents.h"
#include "oracle/results/scale_flags.h"

namespace pixoracle {
namespace {

struct Shape {
  const char* name;
  Size from;
  Size to;
};

std::vector<Shape> shapes_of(std::uint64_t seed) {
  Random random(seed, 0);
  const auto odd = [&](int width, int height) {
    return Size{(width + random.below(40)) | 1, (height + random.below(30)) | 1};
  };
  return {{"enlarge", odd(620, 460), odd(1080, 810)},
          {"double", {640, 480}, {1280, 960}},
          {"half", {1920, 1080}, {960, 540}},
          {"reduce", odd(1900, 1060), odd(1160, 650)},
          {"thumbnail", {3264, 2448}, odd(380, 285)}};
}

Frame source_of(const GridOptions& options, Size size, Format format) {
  Random random(options.seed, 1);
  static const Image kPicture = drawn_picture();
  const Image image = !options.is_picture
                          ? draw(Content::noise, size, format, random)
                          : drawn(size.width, size.height, format, [&](int x, int y) {
                              return kPicture.at(x % kPicture.width(), y % kPicture.height());
                            });
  Frame frame(size, format);
  for (int y = 0; y < size.height; ++y)
    std::copy_n(image.bytes_at(0, y), size.width * info_of(format).bytes, frame.view.row(y));
  return frame;
}

Scale scale_of(const std::string& filter, const char* alpha = "independent") {
  ScaleFlags flags{{"filter", filter}, {"alpha", alpha}};
  if (filter != "bilinear") flags["antialias"];
  return with_flags({}, flags);
}

std::function<void()> prepared(const GridOptions& options, const ImageView& dst,
                               const ImageView& src, const Scale& how) {
  const auto scaler = std::make_shared<optimized::PreparedScale>(*options.target, dst, src, how);
  scaler->weigh_all_strips();
  return [=] { scaler->run(dst, src, {0, dst.height}); };
}

// The least seconds that one call of each task takes. A task that follows a slow one needs several
// calls until the caches are its own again, so each turn has some in a row, and each is timed.
std::vector<double> best_warm_seconds(const std::vector<std::function<void()>>& tasks,
                                      int repeats) {
  constexpr int kTurns = 6;
  constexpr int kCallsInARow = 5;
  std::vector<double> best(tasks.size(), HUGE_VAL);
  for (int turn = 0; turn < kTurns; ++turn) {
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      const auto repeated = [&] {
        for (int n = 0; n < repeats; ++n) tasks[i]();
      };
      best[i] = std::min(best[i], best_seconds(kCallsInARow, {repeated}).front() / repeats);
    }
  }
  return best;
}

// Prints the cell, and returns our speed over the fastest peer's: prepared, and in one call.
std::pair<double, double> race(const GridOptions& options, const std::string& name,
                               const Shape& shape, Format format, const Scale& how,
                               int repeats = 1) {
  const Frame src = source_of(options, shape.from, format);
  const Frame dst(shape.to, format);
  const std::vector<Peer> peers = peers_for(dst.view, src.view, how.filter);
  std::vector<std::function<void()>> tasks{
      prepared(options, dst.view, src.view, how),
      [&] { optimized::scale_on(*options.target, dst.view, src.view, how); }};
  for (const Peer& peer : peers) tasks.push_back(peer.run);
  const std::vector<double> seconds = best_warm_seconds(tasks, repeats);
  std::size_t fastest = 2;
  for (std::size_t task = 2; task < tasks.size(); ++task)
    fastest = seconds[task] < seconds[fastest] ? task : fastest;
  fmt::print("{:<28}{:<24}{:<9}{:10.3f}{:10.2f}{:10.2f}\n", name,
             shape.from.text() + " to " + shape.to.text(), peers[fastest - 2].name,
             1e3 * seconds[0], seconds[fastest] / seconds[0], seconds[fastest] / seconds[1]);
  return {seconds[fastest] / seconds[0], seconds[fastest] / seconds[1]};
}

void race_the_grid(const GridOptions& options) {
  fmt::print("{:<52}{:<9}{:>10}{:>10}{:>10}\n", options.title(), "peer", "ours, ms", "prepared",
             "one call");
  std::vector<GridCell> cells;
  std::vector<GridCell> with_set_up;
  for (const std::string filter : {"nearest", "bilinear", "area", "cubic", "lanczos"}) {
    for (const Format format : {Format::gray, Format::rgb, Format::rgba}) {
      for (const Shape& shape : shapes_of(options.seed)) {
        const std::string name = fmt::format("{} {} {}", filter, info_of(format).name, shape.name);
        if (!options.selects(name)) continue;
        const auto [ready, in_one_call] = race(options, name, shape, format, scale_of(filter));
        cells.push_back({ready, name});
        with_set_up.push_back({in_one_call, name});
      }
    }
  }
  if (cells.empty()) return;
  print_at_least(fmt::format("geometric mean of {} cells ({:.2f} in one call)", cells.size(),
                             geometric_mean(with_set_up)),
                 geometric_mean(cells), 2);
  print_the_worst(cells);
}

// What some options cost, at the two odd pairs of sizes.
void time_the_options(const GridOptions& options) {
  const auto cost = [&](const std::string& name, const Scale& how, const Scale& base, double goal) {
    if (!options.selects(name)) return;
    double worst = 0;
    for (const Shape& shape : {shapes_of(options.seed)[0], shapes_of(options.seed)[3]}) {
      const Frame src = source_of(options, shape.from, Format::rgba);
      const Frame dst(shape.to, Format::rgba);
      const std::vector<double> seconds =
          best_seconds(5, {prepared(options, dst.view, src.view, how),
                           prepared(options, dst.view, src.view, base)});
      worst = std::max(worst, seconds[0] / seconds[1]);
    }
    print_at_most(name, worst, goal);
  };
  for (const std::string_view filter : names_of<Filter>()) {
    const std::string name(filter);
    cost("straight over independent, " + name, scale_of(name, "straight"), scale_of(name), 2);
  }
  for (const char* alpha : {"straight", "independent"}) {
    cost(fmt::format("mitchell over cubic, {}", alpha), scale_of("mitchell", alpha),
         scale_of("cubic", alpha), 1.2);
    for (const char* filter : {"bilinear", "area", "cubic", "lanczos"}) {
      cost(fmt::format("linear over stored, {}, {}", filter, alpha),
           with_flags(scale_of(filter, alpha), {{"light", "linear"}}), scale_of(filter, alpha), 3);
    }
  }
}

void time_two_threads(const GridOptions& options) {
  const Frame src = source_of(options, {4000, 3000}, Format::rgba);
  const Frame dst({1001, 751}, Format::rgba);
  const Scaler scaler(dst.view, src.view, scale_of("lanczos"));
  const auto in_two_bands = [&] {
    const std::jthread lower([&] { scaler.run(dst.view, src.view, 376, 751); });
    scaler.run(dst.view, src.view, 0, 376);
  };
  // Two virtual cores can be one real core. Jobs that share nothing show what the machine gives.
  const auto small_job = [&] {
    const Frame from = source_of(options, {400, 300}, Format::rgba);
    const Frame to({100, 75}, Format::rgba);
    return [from, to, run = prepared(options, to.view, from.view, scale_of("lanczos"))] {
      for (int n = 0; n < 50; ++n) run();
    };
  };
  const auto one = small_job();
  const auto other = small_job();
  const auto side_by_side = [&] {
    const std::jthread second(other);
    one();
  };
  const std::vector<double> seconds =
      best_seconds(100, {[&] { scaler.run(dst.view, src.view); }, in_two_bands, one, side_by_side});
  print_at_least("one thread over two, lanczos on 12 megapixels", seconds[0] / seconds[1], 1.7);
  fmt::print("{:<64}{:8.2f}\n", "the same for two small jobs that share nothing",
             2 * seconds[2] / seconds[3]);
}

}  // namespace
}  // namespace pixoracle

int main(int count, char** words) {
  using namespace pixoracle;
  const GridOptions options({words + 1, words + count});
  race_the_grid(options);
  if (options.selects("icon"))
    race(options, "icon, bilinear rgba", {"", {32, 32}, {48, 48}}, Format::rgba,
         scale_of("bilinear"), 500);
  time_the_options(options);
  if (options.selects("threads")) time_two_threads(options);
}
