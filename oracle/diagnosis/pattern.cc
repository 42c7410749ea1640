#include "oracle/diagnosis/pattern.h"

#include <algorithm>
#include <functional>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

struct Pattern {
  std::string text;
  std::function<bool(int width, int x)> holds;
};

std::vector<Pattern> patterns_through(int first_x) {
  std::vector<Pattern> all{
      {"only the last pixel of a row", [](int width, int x) { return x == width - 1; }}};
  for (int lanes = 2; lanes <= 64; lanes *= 2) {
    const auto in_tail = [lanes](int width, int x) { return x >= width - width % lanes; };
    const int lane = first_x % lanes;
    all.push_back({fmt::format("only the last width % {} pixels", lanes), in_tail});
    all.push_back(
        {fmt::format("only whole vectors of {0} pixels, and not the last width % {0}", lanes),
         std::not_fn(in_tail)});
    all.push_back({fmt::format("only pixels with x % {} = {}", lanes, lane),
                   [=](int /*width*/, int x) { return x % lanes == lane; }});
    all.push_back({fmt::format("only lane {} of whole vectors of {} pixels", lane, lanes),
                   [=](int width, int x) { return x % lanes == lane && !in_tail(width, x); }});
  }
  return all;
}

// Several lanes, as when one half of a widened vector is wrong. So many sets could be named that
// one has to fit every place.
std::optional<std::string> lanes_pattern(const std::vector<Place>& places) {
  for (int lanes = 4; lanes <= 64; lanes *= 2) {
    std::set<int> odd_lanes;
    for (const Place& place : places) {
      if (place.is_odd) odd_lanes.insert(place.x % lanes);
    }
    const auto fits = [&](const Place& place) {
      const bool is_in_vector = place.x < place.width - place.width % lanes;
      return place.is_odd == (is_in_vector && odd_lanes.contains(place.x % lanes));
    };
    if (odd_lanes.size() > 1 && std::ssize(odd_lanes) < lanes && std::ranges::all_of(places, fits))
      return fmt::format("only lanes {} of whole vectors of {} pixels", fmt::join(odd_lanes, ", "),
                         lanes);
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> vector_pattern(const std::vector<Place>& places) {
  const auto is_odd = [](const Place& place) { return place.is_odd; };
  const auto odd = std::count_if(places.begin(), places.end(), is_odd);
  if (odd < 4 || odd == std::ssize(places)) return std::nullopt;
  std::optional<std::string> best;
  auto fewest = std::min(odd * 5 / 4 + 1, std::ssize(places));
  for (const Pattern& pattern :
       patterns_through(std::find_if(places.begin(), places.end(), is_odd)->x)) {
    const auto inside = [&](const Place& place) { return pattern.holds(place.width, place.x); };
    const auto count = std::count_if(places.begin(), places.end(), inside);
    if (count >= fewest || std::any_of(places.begin(), places.end(), [&](const Place& place) {
          return place.is_odd && !inside(place);
        }))
      continue;
    fewest = count;
    best = pattern.text;
  }
  return best;
}

std::string any_pattern(const std::vector<Place>& places) {
  if (auto pattern = vector_pattern(places)) return *pattern;
  if (auto pattern = lanes_pattern(places)) return *pattern;
  std::set<int> widths;
  std::set<int> columns;
  for (const Place& place : places) {
    if (!place.is_odd) continue;
    widths.insert(place.width);
    columns.insert(place.x);
  }
  if (columns.size() == 1) return fmt::format("only the pixel at x = {}", *columns.begin());
  const auto count = [](const std::set<int>& set) { return with_commas(set.size()); };
  if (widths.size() == 1)
    return fmt::format("only {} pixels at width {}, from x = {}", count(columns), *widths.begin(),
                       *columns.begin());
  return fmt::format("pixels at {} of the widths tried, from width {} and x = {}", count(widths),
                     *widths.begin(), *columns.begin());
}

}  // namespace pixoracle
