#include "oracle/subjects/terms.h"

#include <bit>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/support/numbers.h"

namespace pixoracle {

std::string Levels::text() const {
  if (*this == kAllLevels) return "all";
  return count() == 1 ? std::to_string(first) : fmt::format("{}-{}", first, last);
}

Levels parse_levels(std::string_view text, std::string_view what) {
  if (lower_case(text) == "all") return kAllLevels;
  const auto level = [&](std::string_view digits) {
    return static_cast<int>(parse_integer(digits, what, 0, 255));
  };
  const std::size_t dash = text.find('-', 1);
  if (dash == std::string_view::npos) return {level(text), level(text)};
  const Levels levels{level(text.substr(0, dash)), level(text.substr(dash + 1))};
  if (levels.count() < 1)
    throw std::invalid_argument(fmt::format("{} is '{}'; give the lower end first", what, text));
  return levels;
}

Params Terms::assumed() const {
  Params params;
  if (address_multiple > 1) params.emplace_back("address_multiple", address_multiple);
  if (width_multiple > 1) params.emplace_back("width_multiple", width_multiple);
  if (min_width > 0) params.emplace_back("min_width", min_width);
  if (row_slack > 0) params.emplace_back("row_slack", row_slack);
  if (opacity != kAllLevels) params.emplace_back("opacity", opacity.text());
  return params;
}

Terms Terms::with(const Terms& other) const {
  return {
      std::max(address_multiple, other.address_multiple),
      std::max(width_multiple, other.width_multiple),
      std::max(min_width, other.min_width),
      std::max(row_slack, other.row_slack),
      {std::max(opacity.first, other.opacity.first), std::min(opacity.last, other.opacity.last)},
      in_place || other.in_place,
      bottom_up || other.bottom_up};
}

std::string flag_of(std::string_view key) {
  std::string flag = "--" + std::string(key);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

Terms terms_from(const std::map<std::string, std::string>& values, bool as_flags) {
  const auto name = [&](const std::string& key) { return as_flags ? flag_of(key) : key; };
  const auto number = [&](const std::string& key, int least, int most) {
    return values.contains(key)
               ? static_cast<int>(parse_integer(values.at(key), name(key), least, most))
               : least;
  };
  const auto multiple = [&](const std::string& key) {
    const int value = number(key, 1, Terms::kMostMultiple);
    if (!std::has_single_bit(static_cast<unsigned>(value)))
      throw std::invalid_argument(name(key) +
                                  " is no power of two; give 1, 2, 4 and so on up to 64");
    return value;
  };
  const auto is_promised = [&](const std::string& key) {
    return values.contains(key) &&
           (as_flags || find_name(values.at(key), {"no", "yes"}, "value of " + key) == 1);
  };
  return {multiple("address_multiple"),
          multiple("width_multiple"),
          number("min_width", 0, Terms::kMostMinWidth),
          number("row_slack", 0, Terms::kMostRowSlack),
          values.contains("opacity") ? parse_levels(values.at("opacity"), "opacity") : kAllLevels,
          is_promised("in_place"),
          is_promised("bottom_up")};
}

}  // namespace pixoracle
