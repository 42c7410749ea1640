// What the tables of model/ share. Each enum has one table, with a row for each of its values.
//
//   info_of(Filter::cubic).name                        // "cubic"
//   for (const FilterInfo& filter : kTable<Filter>)    // every filter, also those added later
#pragma once

#include <cstddef>
#include <limits>
#include <stdexcept>
#include <string_view>
#include <type_traits>
#include <vector>

namespace pixoracle {

// A row's `since` is the version of <pixoracle/subject.h> that first had its value. A plug-in is
// sent no value that is newer than the plug-in. Kernels that are built in know them all.
inline constexpr int kAnyVersion = std::numeric_limits<int>::max();

template <class Enum>
inline constexpr std::nullptr_t kTable{};

template <class Enum>
constexpr bool is_known(Enum value) {
  return static_cast<std::size_t>(value) < kTable<Enum>.size();
}

template <class Enum>
constexpr const auto& info_of(Enum value) {
  return kTable<Enum>.at(static_cast<std::size_t>(value));
}

template <class Enum>
std::vector<Enum> values_of(int version = kAnyVersion) {
  std::vector<Enum> values;
  for (const auto& row : kTable<Enum>) {
    if (row.since <= version) values.push_back(row.id);
  }
  return values;
}

// Calls `visit` with the value as a std::integral_constant, so that it can choose a template. Every
// row is compiled, so a row that lacks its definition fails the build.
template <class Enum, class Visit, std::size_t kRow = 0>
constexpr decltype(auto) with_constant(Enum value, const Visit& visit) {
  constexpr Enum kValue = kTable<Enum>[kRow].id;
  if (value == kValue) return visit(std::integral_constant<Enum, kValue>{});
  if constexpr (kRow + 1 < kTable<Enum>.size()) {
    return with_constant<Enum, Visit, kRow + 1>(value, visit);
  } else {
    throw std::invalid_argument("an option is none of its enum's values");
  }
}

// GCC and Clang spell a value that has no enumerator as a cast: "kValue = (Filter)9".
template <auto kValue>
constexpr bool is_enumerator() {
  return std::string_view(__PRETTY_FUNCTION__).find("= (") == std::string_view::npos;
}

// Whether every enumerator has a row, in order and with the same number in the C interface, and
// no row was added to those that version 1 had.
template <class Enum>
constexpr bool is_whole_table(std::size_t rows_of_version_1) {
  for (std::size_t i = 0; const auto& row : kTable<Enum>) {
    if constexpr (requires { row.c_value; }) {
      if (static_cast<std::size_t>(row.c_value) != i) return false;
    }
    if (static_cast<std::size_t>(row.id) != i || (row.since <= 1) != (i < rows_of_version_1))
      return false;
    ++i;
  }
  return !is_enumerator<static_cast<Enum>(kTable<Enum>.size())>();
}

}  // namespace pixoracle
