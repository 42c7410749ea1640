#include "oracle/identify/crop_search.h"

namespace pixoracle {
namespace {

// Across the axis, the source is cut into bands: the whole, three halves and seven quarters. One of
// them is much like the crop.
constexpr std::size_t kBands = 11;
using BandSums = std::array<float, 4 * kBands>;

// For each band and channel, the sum of all lines up to each one.
class RunningSums {
 public:
  RunningSums(const Image& image, bool vertical, bool has_bands) {
    const int length = vertical ? image.height() : image.width();
    const int breadth = vertical ? image.width() : image.height();
    std::vector<std::array<double, 4 * kBands>> lines(static_cast<std::size_t>(length));
    std::array<double, 4 * kBands> mean{};
    for (int along = 0; auto& line : lines) {
      std::array<std::array<double, 4>, 8> eighths{};
      for (int across = 0; across < breadth; ++across) {
        const Pixel pixel = vertical ? image.at(across, along) : image.at(along, across);
        for (std::size_t i = 0; i < 4; ++i)
          eighths[static_cast<std::size_t>(8 * across / breadth)][i] +=
              (i == kAlpha ? 255 : pixel[i]) * pixel[kAlpha];
      }
      for (std::size_t at = 0; at < line.size(); ++at) {
        const std::size_t band = has_bands ? at / 4 : 0;
        const std::size_t first = band == 0 ? 0 : band < 4 ? 2 * (band - 1) : band - 4;
        for (std::size_t n = 0; n < (band == 0 ? 8U : band < 4 ? 4U : 2U); ++n)
          line[at] += eighths[first + n][at % 4] / 255 / breadth;
        mean[at] += line[at] / length;
      }
      ++along;
    }
    sums_.emplace_back();
    for (const auto& line : lines) {
      BandSums next = sums_.back();
      for (std::size_t at = 0; at < line.size(); ++at)
        next[at] += static_cast<float>(line[at] - mean[at]);
      sums_.push_back(next);
    }
  }

  [[nodiscard]] double length() const { return static_cast<double>(sums_.size() - 1); }

  // Cuts the window into bins, and visits the difference of each from the one before it. Without
  // that, the broad shading of a picture would match in many places.
  void for_each_step(const Window& window, int bins, const auto& visit) const {
    BandSums end{};
    BandSums bin{};
    for (int n = 0; n <= bins; ++n) {
      const double place =
          std::clamp(window.start + window.length * n / bins, 0.0, length() - 1e-6);
      const auto line = static_cast<std::size_t>(place);
      const auto part = static_cast<float>(place - static_cast<double>(line));
      BandSums step;
      for (std::size_t at = 0; at < step.size(); ++at) {
        const float sum = sums_[line][at] + part * (sums_[line + 1][at] - sums_[line][at]);
        step[at] = sum - end[at] - bin[at];
        bin[at] = sum - end[at];
        end[at] = sum;
      }
      if (n > 1) visit(static_cast<std::size_t>(n - 2), step);
    }
  }

 private:
  std::vector<BandSums> sums_;
};

struct Candidate {
  Window window;
  int bins;
  double likeness;  // a correlation, from -1 to 1
};

// Compares windows of the source with the output, in so many bins.
class Comparer {
 public:
  Comparer(const RunningSums& source, const RunningSums& output, int bins)
      : source_(source), bins_(bins) {
    output.for_each_step({0, output.length()}, bins, [&](std::size_t /*n*/, const BandSums& step) {
      steps_.push_back(step);
      for (std::size_t i = 0; i < 4; ++i) squares_ += step[i] * step[i];
    });
  }

  [[nodiscard]] Candidate operator()(const Window& window) const {
    BandSums products{};
    BandSums squares{};
    source_.for_each_step(window, bins_, [&](std::size_t n, const BandSums& step) {
      for (std::size_t at = 0; at < step.size(); ++at) {
        products[at] += step[at] * steps_[n][at];
        squares[at] += step[at] * step[at];
      }
    });
    double best = -1;
    for (std::size_t at = 0; at < products.size(); at += 4) {
      const auto band = [at](const BandSums& all) {
        return all[at] + all[at + 1] + all[at + 2] + all[at + 3];
      };
      best = std::max(best, band(products) / std::sqrt(band(squares) * squares_ + 1e-9));
    }
    return {window, bins_, best};
  }

 private:
  const RunningSums& source_;
  int bins_;
  std::vector<BandSums> steps_;
  double squares_ = 0;
};

// Keeps the best, and none that lies within a bin of a better one.
void keep_distinct(std::vector<Candidate>& sorted, std::size_t most) {
  std::vector<Candidate> kept;
  for (const Candidate& candidate : sorted) {
    const auto is_near = [&](const Candidate& other) {
      const double moved = other.window.start - candidate.window.start;
      return std::max(std::abs(moved),
                      std::abs(moved + other.window.length - candidate.window.length)) <
             candidate.window.length / candidate.bins;
    };
    if (kept.size() < most && std::ranges::none_of(kept, is_near)) kept.push_back(candidate);
  }
  sorted = kept;
}

Candidate sharpened(Candidate best, const RunningSums& source, const RunningSums& output) {
  const int most_bins = static_cast<int>(std::min(output.length(), best.window.length));
  for (int rounds_at_most = 0; rounds_at_most < 2;
       rounds_at_most += best.bins >= most_bins ? 1 : 0) {
    const int bins = std::max(std::min(2 * best.bins, most_bins), 3);
    const Comparer compare(source, output, bins);
    const Window from = best.window;
    const double step = from.length / bins / (rounds_at_most == 0 ? 4 : 12);
    best = compare(from);
    for (int n = 0; n < 49; ++n) {
      const int first = n % 7 - 3;
      const int last = n / 7 - 3;
      const Candidate other =
          compare({from.start + first * step, from.length + (last - first) * step});
      if (other.likeness > best.likeness) best = other;
    }
  }
  return best;
}

}  // namespace

std::vector<Window> likely_windows(const Observation& seen, bool vertical) {
  const RunningSums source(seen.call.src, vertical, true);
  const RunningSums output(seen.actual, vertical, false);
  if (output.length() < 8) return {};
  std::vector<Candidate> found;
  // A bin is no narrower than a source pixel, so short windows have fewer.
  double longest = source.length() + 1;
  for (const int wanted : {40, 22, 12}) {
    const int bins = std::min(wanted, static_cast<int>(output.length()));
    const double shortest = std::max<double>(wanted, source.length() / 12);
    const Comparer compare(source, output, bins);
    std::vector<Candidate> all;
    while (longest >= shortest) {
      const double step = longest / bins / 3;
      for (int n = -1; n * step + longest <= source.length() + step; ++n)
        all.push_back(compare({n * step, longest}));
      longest -= 2 * step;
    }
    std::ranges::sort(all, std::greater{}, &Candidate::likeness);
    keep_distinct(all, 8);
    for (const Candidate& candidate : all) found.push_back(sharpened(candidate, source, output));
  }
  // Many bins that agree are less likely by chance than few.
  std::ranges::sort(found, std::greater{}, [](const Candidate& one) {
    return std::atanh(0.99 * one.likeness) * std::sqrt(one.bins);
  });
  keep_distinct(found, 6);
  std::vector<Window> windows;
  windows.reserve(found.size());
  for (const Candidate& candidate : found) windows.push_back(candidate.window);
  return windows;
}

}  // namespace pixoracle
