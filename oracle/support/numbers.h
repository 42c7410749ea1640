// Numbers as users write them. Each parser names `what` in the error that it throws.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <pixoracle/fraction.h>

namespace pixoracle {

std::int64_t parse_integer(std::string_view text, std::string_view what, std::int64_t min,
                           std::int64_t max);

// Reads "3", "-0.75" or "2/3" exactly, to lowest terms.
Fraction parse_fraction(std::string_view text, std::string_view what);

std::string to_text(const Fraction& fraction);

// "1,234,567", in any locale.
std::string with_commas(std::uint64_t count);

std::vector<std::string_view> split(std::string_view text, char separator);

}  // namespace pixoracle
