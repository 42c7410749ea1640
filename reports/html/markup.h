// Text and bytes, made fit to stand in HTML.
#pragma once

#include <string>
#include <string_view>

namespace pixoracle::html {

// For an element or a quoted attribute. Control characters and bytes that are not UTF-8 show as
// `\xNN`.
std::string escaped(std::string_view text);

// These two escape their text. A block keeps its lines.
std::string element(std::string_view tag, std::string_view text);
std::string code_block(std::string_view text);

// A sign and a word, so that the verdict does not rest on colour.
std::string badge(bool passed, bool is_known = false);

std::string png_element(std::string_view png, std::string_view description);

}  // namespace pixoracle::html
