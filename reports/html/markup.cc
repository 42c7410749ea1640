#include "reports/html/markup.h"

#include <algorithm>
#include <cstdint>

#include <fmt/format.h>

#include "oracle/support/base64.h"
#include "oracle/support/numbers.h"

namespace pixoracle::html {
namespace {

// The bytes of the character that starts `text`, or 0 if it is a control or is not UTF-8.
std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return lead < 0x20 || lead == 0x7F ? 0 : 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC0 || lead > 0xF4 || text.size() < length) return 0;
  std::uint32_t code = lead & (0x7FU >> length);
  for (const char letter : text.substr(1, length - 1)) {
    const auto byte = static_cast<unsigned char>(letter);
    if ((byte & 0xC0U) != 0x80) return 0;
    code = code << 6 | (byte & 0x3FU);
  }
  const std::uint32_t least = length == 2 ? 0xA0 : length == 3 ? 0x800 : 0x10000;
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code < least || code > 0x10FFFF || surrogate ? 0 : length;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    const auto lead = static_cast<unsigned char>(text.front());
    if (length == 0) {
      safe += fmt::format("\\x{:02x}", lead);
    } else if (std::string_view("<>&\"'").find(text.front()) != std::string_view::npos) {
      safe += fmt::format("&#{};", lead);
    } else {
      safe += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return safe;
}

std::string element(std::string_view tag, std::string_view text) {
  return fmt::format("<{0}>{1}</{0}>", tag, escaped(text));
}

std::string code_block(std::string_view text) {
  if (text.ends_with('\n')) text.remove_suffix(1);
  std::string lines;
  // A parser drops the line break that follows <pre>.
  for (const std::string_view line : split(text, '\n')) lines.append("\n").append(escaped(line));
  return "<pre>" + lines + "</pre>\n";
}

std::string badge(bool passed, bool is_known) {
  if (is_known) return R"(<span class="known">known</span>)";
  return passed ? R"(<span class="pass">&check; pass</span>)"
                : R"(<span class="fail">&cross; FAIL</span>)";
}

std::string png_element(std::string_view png, std::string_view description) {
  return fmt::format(R"(<img alt="{}" src="data:image/png;base64,{}">)", escaped(description),
                     to_base64(png));
}

}  // namespace pixoracle::html
