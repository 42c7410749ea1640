#include "oracle/hosting/ideal_text.h"

#include <cctype>
#include <charconv>
#include <stdexcept>

#include <fmt/format.h>

#include "model/ops.h"
#include "oracle/support/names.h"

namespace pixoracle {
namespace {

class IdealReader {
 public:
  IdealReader(const std::string& text, std::string_view flag) : text_(text), flag_(flag) {}

  IdealText read() {
    for (std::string_view rest = text_; !rest.empty();) {
      const std::string_view token = rest.substr(0, length_of_token(rest));
      rest.remove_prefix(token.size());
      if (std::isspace(static_cast<unsigned char>(token[0])) == 0) take(token);
    }
    if (read_.code.empty()) refuse("is empty; give an expression such as 's*d/255'");
    if (!open_calls_.empty()) refuse("has a '(' that is not closed");
    return read_;
  }

 private:
  static bool is_word_letter(char letter) {
    const auto code = static_cast<unsigned char>(letter);
    return std::isalnum(code) != 0 || letter == '_' || letter == '.' || code >= 0x80;
  }

  static std::size_t length_of_token(std::string_view rest) {
    if (is_word_letter(rest[0]))
      return static_cast<std::size_t>(std::ranges::find_if_not(rest, is_word_letter) -
                                      rest.begin());
    return contains(Names{"<=", ">=", "==", "!=", "&&", "||", "<<", ">>", "//", "**"},
                    rest.substr(0, 2))
               ? 2
               : 1;
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw std::invalid_argument(fmt::format("{} '{}' {}", flag_, text_, cause));
  }

  [[nodiscard]] std::string fraction_of(std::string_view token) const {
    const bool is_hex = token.starts_with("0x");
    std::string digits(token.substr(is_hex ? 2 : 0));
    std::string bottom = "1";
    if (!is_hex && digits.size() > 1 && digits[0] == '0' && digits.find('.') == std::string::npos)
      refuse(fmt::format("has '{}', which C would read as octal; drop the 0", token));
    if (const std::size_t point = digits.find('.'); point != std::string::npos && !is_hex) {
      bottom.append(digits.size() - point - 1, '0');
      digits.erase(point, 1);
    }
    std::int64_t top = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, top, is_hex ? 16 : 10);
    if (error == std::errc::result_out_of_range || bottom.size() > 19)
      refuse(fmt::format("overflows in the number {}", token));
    if (error != std::errc{} || stop != end)
      refuse(fmt::format("has '{}'; write a number like 255, 0.5 or 0xff", token));
    return fmt::format("Q({}LL, {}LL)", top, bottom);
  }

  void take(std::string_view token) {
    const bool follows_function = contains(Names{"min", "max", "abs"}, previous_);
    previous_ = token;
    std::string code(token);
    if (std::isdigit(static_cast<unsigned char>(token[0])) != 0 || token[0] == '.') {
      code = fraction_of(token);
    } else if (const auto* input = std::ranges::find(kInputs, token, &InputInfo::name);
               input != kInputs.end()) {
      read_.inputs |= input->input;
    } else if (token == "(") {
      open_calls_.push_back(follows_function);
      // What && and || give is a bool, on which C++ would do its own arithmetic.
      if (!follows_function) code = "Q(";
    } else if (token == ")") {
      if (open_calls_.empty()) refuse("has a ')' that closes nothing");
      open_calls_.pop_back();
    } else if (token == ",") {
      if (open_calls_.empty() || !open_calls_.back())
        refuse("has a comma outside min() and max(); write a decimal with a point");
    } else if (token == ">>" || token == "<<") {
      refuse(fmt::format("has '{}', but it is the exact value; write a shift as in /256 or *256",
                         token));
    } else if (!contains(Names{"smax", "dmax", "min", "max", "abs", "+",  "-",  "*", "/", "<",
                               ">",    "<=",   ">=",  "==",  "!=",  "&&", "||", "!", "?", ":"},
                         token)) {
      refuse(
          fmt::format("has '{}'; it can use s, sa, d, da, k, m, smax, dmax, numbers, + - * /, "
                      "min, max, abs, comparisons and ?:",
                      token));
    }
    read_.code += code + " ";
  }

  const std::string& text_;
  std::string_view flag_;
  std::string_view previous_;
  std::vector<bool> open_calls_;  // for each open bracket, whether it is a function's
  IdealText read_;
};

}  // namespace

IdealText read_ideal(const std::string& text, std::string_view flag) {
  return IdealReader(text, flag).read();
}

}  // namespace pixoracle
