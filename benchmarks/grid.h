// What the benchmarks that race a grid of cells share: their command line and their summary.
#pragma once

#include <cmath>
#include <span>
#include <string>

#include "benchmarks/ratios.h"
#include "optimized/targets.h"
#include "oracle/bench/bench.h"

namespace pixoracle {

// [--seed N] [--target NAME] [--picture] [WORD...]
struct GridOptions {
  explicit GridOptions(std::span<char*> arguments) {
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      const std::string word = arguments[i];
      const bool has_value = i + 1 < arguments.size();
      if (word == "--picture") {
        is_picture = true;
      } else if (word == "--seed" && has_value) {
        seed = std::stoull(arguments[++i]);
      } else if (word == "--target" && has_value) {
        Names names;
        for (const optimized::Target& known : optimized::supported_targets())
          names.push_back(known.name);
        target = &optimized::supported_targets()[find_name(arguments[++i], names, "target")];
      } else {
        words.push_back(word);
      }
    }
  }

  // Whether a cell's name has all the words.
  [[nodiscard]] bool selects(const std::string& name) const {
    return std::ranges::all_of(
        words, [&](const std::string& word) { return name.find(word) != std::string::npos; });
  }

  [[nodiscard]] std::string title() const {
    return fmt::format("target {}, on {}", target->name, is_picture ? "a picture" : "noise");
  }

  std::uint64_t seed = 1;
  const optimized::Target* target = &optimized::supported_targets().front();
  bool is_picture = false;
  std::vector<std::string> words;
};

struct GridCell {
  double ratio;  // our speed over the fastest peer's
  std::string name;
};

inline double geometric_mean(std::span<const GridCell> cells) {
  double logarithms = 0;
  for (const GridCell& cell : cells) logarithms += std::log(cell.ratio);
  return std::exp(logarithms / static_cast<double>(cells.size()));
}

inline void print_the_worst(std::span<const GridCell> cells) {
  const GridCell worst = std::ranges::min(cells, {}, &GridCell::ratio);
  print_at_least("the worst cell, " + worst.name, worst.ratio, 0.8);
  const auto count_under = [&](double limit) {
    return std::ranges::count_if(cells, [&](const GridCell& cell) { return cell.ratio < limit; });
  };
  fmt::print("{} cells are behind their peer, and {} are under 0.8\n", count_under(1),
             count_under(0.8));
}

}  // namespace pixoracle
