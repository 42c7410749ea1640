#include "oracle/support/names.h"

#include <numeric>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

namespace pixoracle {
namespace {

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = std::exchange(row[i], std::min({replaced, row[i] + 1, row[i - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string suggestion(std::string_view text, const Names& names) {
  const std::string wanted = lower_case(text);
  const auto distance = [&](std::string_view name) {
    return edit_distance(wanted, lower_case(name));
  };
  const auto nearest = std::min_element(names.begin(), names.end(), [&](auto left, auto right) {
    return distance(left) < distance(right);
  });
  const bool close = nearest != names.end() &&
                     distance(*nearest) <= (std::max(wanted.size(), nearest->size()) + 2) / 4;
  return close ? fmt::format("did you mean '{}'?", *nearest) : "";
}

std::size_t find_name(std::string_view text, const Names& names, std::string_view what) {
  const auto found = std::find(names.begin(), names.end(), lower_case(text));
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  const std::string hint = suggestion(text, names);
  throw std::invalid_argument(fmt::format(
      "unknown {} '{}'; {}", what, text, hint.empty() ? "choose from " + join(names, ", ") : hint));
}

std::string join(const Names& names, std::string_view separator) {
  std::string text;
  for (const std::string_view name : names) {
    if (!text.empty()) text += separator;
    text += name;
  }
  return text;
}

std::string shell_quoted(std::string_view text) {
  constexpr std::string_view kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=/.,:@";
  if (!text.empty() && text.find_first_not_of(kPlain) == std::string_view::npos) {
    return std::string(text);
  }
  std::string quoted = "'";
  for (const char letter : text) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

}  // namespace pixoracle
