// Looking up the names that users type.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "model/table.h"

namespace pixoracle {

using Names = std::vector<std::string_view>;

std::string lower_case(std::string_view text);

// "did you mean 'area'?", or nothing if no name is near.
std::string suggestion(std::string_view text, const Names& names);

// The position of `text` among `names`, ignoring case. Otherwise throws std::invalid_argument with
// the nearest name and all the choices.
std::size_t find_name(std::string_view text, const Names& names, std::string_view what);

// For an enum whose values count up in the order of `names`.
template <class Enum>
Enum parse_enum(std::string_view text, const Names& names, std::string_view what) {
  return static_cast<Enum>(find_name(text, names, what));
}

template <class Enum>
std::string enum_name(Enum value, const Names& names) {
  return std::string(names.at(static_cast<std::size_t>(value)));
}

std::string join(const Names& names, std::string_view separator);

// The same three for an enum that has a table in model/.
template <class Enum>
Names names_of(int version = kAnyVersion) {
  Names names;
  for (const Enum value : values_of<Enum>(version)) names.push_back(info_of(value).name);
  return names;
}
template <class Enum>
Enum parse_name(std::string_view text, std::string_view what) {
  return parse_enum<Enum>(text, names_of<Enum>(), what);
}
std::string name_of(auto value) { return std::string(info_of(value).name); }

bool contains(const auto& items, const auto& item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}
void add_once(auto& items, const auto& item) {
  if (!contains(items, item)) items.push_back(item);
}

// One word of a POSIX shell command.
std::string shell_quoted(std::string_view text);

}  // namespace pixoracle
