// How the cost of a scale follows its inputs, on one thread and the best target.
#include <malloc.h>

#include <new>
#include <stdexcept>

#include <opencv2/imgproc.hpp>

#include "benchmarks/ratios.h"
#include "optimized/targets.h"
#include "oracle/inputs/contents.h"
#include "oracle/judging/compare_scale.h"
#include "oracle/results/scale_flags.h"

namespace {

// The heap in use, to find a call's peak. Nothing here allocates on another thread.
std::size_t heap_bytes = 0;
std::size_t heap_peak = 0;

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
  void* memory = std::malloc(size);
  if (memory == nullptr) throw std::bad_alloc();
  heap_peak = std::max(heap_peak, heap_bytes += malloc_usable_size(memory));
  return memory;
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
  heap_bytes -= malloc_usable_size(memory);
  std::free(memory);
}
void operator delete(void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }

namespace pixoracle {
namespace {

constexpr Size kLarge{4000, 3000};

Image noise(Size size) {
  Random random(1, 0);
  return draw(Content::noise, size, Format::rgba, random);
}

// An even mix of rows is a tie in every colour.
Image stripes(Size size) {
  Image image(size.width, size.height, Format::rgba);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x)
      image.set(x, y, y % 2 == 0 ? Pixel{10, 200, 0, 255} : Pixel{21, 101, 255, 255});
  }
  return image;
}

std::function<void()> task(const Image& src, Size size, const Scale& how) {
  return [&src, how, dst = Image(size.width, size.height, Format::rgba)]() mutable {
    scale(dst.view(), src.view(), how);
  };
}

double time_ratio(const std::function<void()>& top, const std::function<void()>& bottom) {
  const std::vector<double> seconds = best_seconds(5, {top, bottom});
  return seconds[0] / seconds[1];
}

double peak_in_rows(const Image& src, Size size, const Scale& how) {
  const auto run = task(src, size, how);
  const std::size_t before = heap_peak = heap_bytes;
  run();
  return static_cast<double>(heap_peak - before) / (4.0 * std::max(src.width(), size.width));
}

void measure_kernels() {
  const Image large = noise(kLarge);
  const Image tenth = noise({1264, 948});
  const Image mixed = noise({1600, 1200});
  const Image tied = stripes({1600, 1200});
  fmt::print("{:<22}{:>12}{:>12}{:>12}{:>12}{:>12}{:>12}{:>12}\n", "", "100:1/4:1", "10x pixels",
             "ties 2:1", "ties 4:1", "awkward", "independent", "rows");
  for (const std::string_view name : names_of<Filter>()) {
    for (const bool antialias : {false, true}) {
      Scale how = with_flags({}, {{"filter", std::string(name)}});
      if (antialias && !info_of(how.filter).can_antialias()) continue;
      how.antialias = antialias;
      const Scale independent = with_flags(how, {{"alpha", "independent"}});
      const auto ties_ratio = [&](Size size) {
        return time_ratio(task(tied, size, how), task(mixed, size, how));
      };
      fmt::print(
          "{:<22}{:12.2f}{:12.2f}{:12.2f}{:12.2f}{:12.2f}{:12.2f}{:12.0f}\n",
          fmt::format("{}{}", name, antialias ? " antialias" : ""),
          time_ratio(task(large, {40, 30}, how), task(large, {1000, 750}, how)),
          time_ratio(task(large, {3000, 2250}, how), task(tenth, {948, 711}, how)),
          ties_ratio({800, 600}), ties_ratio({400, 300}), ties_ratio({1021, 600}),
          time_ratio(task(tied, {1021, 600}, independent), task(mixed, {1021, 600}, independent)),
          std::max(peak_in_rows(large, {1001, 751}, how), peak_in_rows(tenth, kLarge, how)));
    }
  }
  fmt::print("{:<22}{:>12}{:>12}{:>12}{:>12}{:>12}\n\n", "goal", "<= 2", "<= 12", "<= 10", "<= 10",
             "<= 10");
}

// Judges OpenCV's own result, under its convention; if spoiled, with each byte 0 to 3 lower.
void measure_compare(const char* filter, int interpolation, const char* alpha,
                     bool spoiled = false) {
  constexpr Size kHalf{kLarge.width / 2, kLarge.height / 2};
  OwnedCall scale{with_flags({}, {{"filter", filter}, {"alpha", alpha}}), noise(kLarge),
                  Image(kHalf.width, kHalf.height, Format::rgba)};
  Image actual = scale.dst;
  const cv::Mat from(kLarge.height, kLarge.width, CV_8UC4, scale.src.view().data);
  cv::Mat to(kHalf.height, kHalf.width, CV_8UC4, actual.view().data);
  const auto resize = [&] { cv::resize(from, to, to.size(), 0, 0, interpolation); };
  resize();
  if (scale.how.scale()->alpha == AlphaMode::straight)
    pixoracle::scale(actual.view(), scale.src.view(), *scale.how.scale());
  Random random(1, 1);
  const Image judged = changed(actual, [&](Pixel pixel) {
    for (std::uint8_t& level : pixel)
      level -= static_cast<std::uint8_t>(spoiled ? std::min<int>(random.below(4), level) : 0);
    return pixel;
  });
  constexpr int kRounds = 5;
  std::vector<Image> copies(kRounds, judged);
  const auto compare = [&] {
    const Entry entry = compare_scale(scale, std::move(copies.back()), Settings{});
    copies.pop_back();
    if (entry.all_channels().max_error() > 1) throw std::logic_error("the conventions differ");
  };
  const std::vector<double> seconds = best_seconds(kRounds, {compare, resize});
  print_at_most(fmt::format("compare / OpenCV, {} {}{} ({:.0f} / {:.1f} ms)", filter, alpha,
                            spoiled ? ", spoiled" : "", 1e3 * seconds[0], 1e3 * seconds[1]),
                seconds[0] / seconds[1], 20);
}

}  // namespace
}  // namespace pixoracle

int main() {
  using namespace pixoracle;
  cv::setNumThreads(0);
  fmt::print("target {}\n", optimized::supported_targets().front().name);
  measure_kernels();
  measure_compare("bilinear", cv::INTER_LINEAR, "independent");
  measure_compare("bilinear", cv::INTER_LINEAR, "independent", true);
  measure_compare("area", cv::INTER_AREA, "independent");
  measure_compare("cubic:-3/4", cv::INTER_CUBIC, "independent");
  measure_compare("lanczos:4", cv::INTER_LANCZOS4, "independent");
  // OpenCV has no straight alpha, so this judges our own result.
  measure_compare("bilinear", cv::INTER_LINEAR, "straight");
}
