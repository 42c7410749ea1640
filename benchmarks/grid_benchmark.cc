// Our scalers beside every installed peer that has the filter, over a grid of filters, formats and
// sizes. One thread. Each has its set-up outside the clock, where its API allows.
//
//   grid_benchmark [--seed N] [--target NAME] [--picture] [WORD...]    only the cells with those
//   words
#include <cmath>
#include <thread>

#include <pixoracle/scaler.h>

#include "benchmarks/peer_scalers.h"
#include "benchmarks/ratios.h"
#include "optimized/scale/prepared.h"
#include "oracle/bench/bench.h"
#include "oracle/inputs/contents.h"
#include "oracle/results/scale_flags.h"

namespace pixoracle {
namespace {

struct Options {
  std::uint64_t seed = 1;
  const optimized::Target* target = &optimized::supported_targets().front();
  bool is_picture = false;
  std::vector<std::string> words;

  [[nodiscard]] bool selects(const std::string& name) const {
    return std::ranges::all_of(
        words, [&](const std::string& word) { return name.find(word) != std::string::npos; });
  }
};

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

Frame source_of(const Options& options, Size size, Format format) {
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

std::function<void()> prepared(const Options& options, const ImageView& dst, const ImageView& src,
                               const Scale& how) {
  const auto scaler = std::make_shared<optimized::PreparedScale>(*options.target, dst, src, how);
  scaler->weigh_all_strips();
  return [=] { scaler->run(dst, src, {0, dst.height}); };
}

// Prints the cell, and returns our speed over the fastest peer's: prepared, and in one call.
std::pair<double, double> race(const Options& options, const std::string& name, const Shape& shape,
                               Format format, const Scale& how, int repeats = 1) {
  const Frame src = source_of(options, shape.from, format);
  const Frame dst(shape.to, format);
  const std::vector<Peer> peers = peers_for(dst.view, src.view, how.filter);
  std::vector<std::function<void()>> tasks{
      prepared(options, dst.view, src.view, how),
      [&] { optimized::scale_on(*options.target, dst.view, src.view, how); }};
  for (const Peer& peer : peers) tasks.push_back(peer.run);
  // The first call of each turn brings its code and data into the caches.
  std::vector<std::function<void()>> turns;
  for (const auto& task : tasks) {
    turns.push_back(task);
    turns.emplace_back([&] {
      for (int n = 0; n < repeats; ++n) task();
    });
  }
  const std::vector<double> all = best_seconds(6, turns);
  const auto seconds = [&](std::size_t task) { return all[2 * task + 1] / repeats; };
  std::size_t fastest = 2;
  for (std::size_t task = 2; task < tasks.size(); ++task)
    fastest = seconds(task) < seconds(fastest) ? task : fastest;
  fmt::print("{:<28}{:<24}{:<9}{:10.3f}{:10.2f}{:10.2f}\n", name,
             shape.from.text() + " to " + shape.to.text(), peers[fastest - 2].name,
             1e3 * seconds(0), seconds(fastest) / seconds(0), seconds(fastest) / seconds(1));
  return {seconds(fastest) / seconds(0), seconds(fastest) / seconds(1)};
}

void race_the_grid(const Options& options) {
  fmt::print("{:<52}{:<9}{:>10}{:>10}{:>10}\n",
             fmt::format("target {}, on {}", options.target->name,
                         options.is_picture ? "a picture" : "noise"),
             "peer", "ours, ms", "prepared", "one call");
  std::vector<std::tuple<double, double, std::string>> cells;
  for (const std::string filter : {"nearest", "bilinear", "area", "cubic", "lanczos"}) {
    for (const Format format : {Format::gray, Format::rgb, Format::rgba}) {
      for (const Shape& shape : shapes_of(options.seed)) {
        const std::string name = fmt::format("{} {} {}", filter, info_of(format).name, shape.name);
        if (!options.selects(name)) continue;
        const auto [ready, in_one_call] = race(options, name, shape, format, scale_of(filter));
        cells.emplace_back(ready, in_one_call, name);
      }
    }
  }
  if (cells.empty()) return;
  std::array<double, 2> logs{};
  for (const auto& [ready, in_one_call, name] : cells)
    logs = {logs[0] + std::log(ready), logs[1] + std::log(in_one_call)};
  const auto mean = [&](double sum) { return std::exp(sum / static_cast<double>(cells.size())); };
  print_at_least(
      fmt::format("geometric mean of {} cells ({:.2f} in one call)", cells.size(), mean(logs[1])),
      mean(logs[0]), 2);
  const auto worst = std::ranges::min(cells);
  print_at_least("the worst cell, " + std::get<2>(worst), std::get<0>(worst), 0.8);
  fmt::print(
      "{} cells are behind their peer, and {} are under 0.8\n",
      std::ranges::count_if(cells, [](const auto& cell) { return std::get<0>(cell) < 1; }),
      std::ranges::count_if(cells, [](const auto& cell) { return std::get<0>(cell) < 0.8; }));
}

// What some options cost, at the two odd pairs of sizes.
void time_the_options(const Options& options) {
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

void time_two_threads(const Options& options) {
  const Frame src = source_of(options, {4000, 3000}, Format::rgba);
  const Frame dst({1001, 751}, Format::rgba);
  const Scaler scaler(dst.view, src.view, scale_of("lanczos"));
  const auto in_two_bands = [&] {
    const std::jthread lower([&] { scaler.run(dst.view, src.view, 376, 751); });
    scaler.run(dst.view, src.view, 0, 376);
  };
  const std::vector<double> seconds =
      best_seconds(9, {[&] { scaler.run(dst.view, src.view); }, in_two_bands});
  print_at_least("one thread over two, lanczos on 12 megapixels", seconds[0] / seconds[1], 1.7);
}

}  // namespace
}  // namespace pixoracle

int main(int count, char** words) {
  using namespace pixoracle;
  Options options;
  for (int i = 1; i < count; ++i) {
    const std::string word = words[i];
    if (word == "--picture") {
      options.is_picture = true;
    } else if (word == "--seed" && i + 1 < count) {
      options.seed = std::stoull(words[++i]);
    } else if (word == "--target" && i + 1 < count) {
      Names names;
      for (const optimized::Target& target : optimized::supported_targets())
        names.push_back(target.name);
      options.target = &optimized::supported_targets()[find_name(words[++i], names, "target")];
    } else {
      options.words.push_back(word);
    }
  }
  race_the_grid(options);
  if (options.selects("icon"))
    race(options, "icon, bilinear rgba", {"", {32, 32}, {48, 48}}, Format::rgba,
         scale_of("bilinear"), 500);
  time_the_options(options);
  if (options.selects("threads")) time_two_threads(options);
}
