#include "oracle/hosting/call_text.h"

#include <cctype>

#include "oracle/support/names.h"

namespace pixoracle {
namespace {

bool is_name_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}
bool is_name(std::string_view token) { return !token.empty() && is_name_letter(token[0]); }

std::size_t token_length(std::string_view rest) {
  std::size_t length = 1;
  if (is_name(rest)) {
    while (length < rest.size() && is_name_letter(rest[length])) ++length;
  } else if (rest[0] == '"' || rest[0] == '\'') {
    while (length < rest.size() && rest[length] != rest[0])
      length += rest[length] == '\\' ? 2U : 1U;
    ++length;
  } else if (rest.starts_with("//")) {
    length = rest.find('\n');
  } else if (rest.starts_with("/*")) {
    length = std::min(rest.find("*/", 2), rest.size()) + 2;
  } else if (contains(Names{"::", "->", "++", "--", "==", "!=", "<=", ">="}, rest.substr(0, 2))) {
    length = 2;
  }
  return std::min(length, rest.size());
}

// Each is a piece of the text. An empty one stands at both ends.
Names tokens_of(std::string_view text) {
  Names tokens{text.substr(0, 0)};
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view token = text.substr(at, token_length(text.substr(at)));
    at += token.size();
    if (std::isspace(static_cast<unsigned char>(token[0])) == 0 && !token.starts_with("//") &&
        !token.starts_with("/*"))
      tokens.push_back(token);
  }
  tokens.push_back(text.substr(text.size()));
  return tokens;
}

bool joins_names(std::string_view token) { return token == "." || token == "->" || token == "::"; }
bool ends_type(std::string_view token) {
  return token == "*" || token == ">" ||
         (is_name(token) && !contains(Names{"else", "do", "return"}, token));
}

int depth_change(std::string_view token) {
  if (token == "(" || token == "[" || token == "{") return 1;
  return token == ")" || token == "]" || token == "}" ? -1 : 0;
}

// The token that closes the bracket at `open`, or the last one.
std::size_t closing(const Names& tokens, std::size_t open) {
  int depth = 0;
  for (; open + 1 < tokens.size(); ++open) {
    depth += depth_change(tokens[open]);
    if (depth == 0) break;
  }
  return open;
}

// The token after a name and all that qualifies it.
std::size_t end_of_callee(const Names& tokens, std::size_t name) {
  for (std::size_t at = name + 1;;) {
    std::size_t inside = at + 1;
    while (tokens[at] == "<" &&
           (is_name(tokens[inside]) || contains(Names{",", "::", "*"}, tokens[inside])))
      ++inside;
    if (joins_names(tokens[at]) && is_name(tokens[at + 1])) {
      at += 2;
    } else if (tokens[at] == "[") {
      at = std::min(closing(tokens, at) + 1, tokens.size() - 1);
    } else if (tokens[at] == "<" && tokens[inside] == ">") {
      at = inside + 1;
    } else {
      return at;
    }
  }
}

// From the start of one token to the end of another.
std::string text_of(std::string_view first, std::string_view last) {
  return {first.data(), last.data() + last.size()};
}

std::vector<std::string> arguments_of(const Names& tokens, std::size_t open, std::size_t close) {
  std::vector<std::string> arguments;
  for (std::size_t first = open + 1, at = first; at <= close; ++at) {
    if (at < close && depth_change(tokens[at]) > 0) at = std::min(closing(tokens, at), close - 1);
    if (at < close && tokens[at] != ",") continue;
    if (at > first) arguments.push_back(text_of(tokens[first], tokens[at - 1]));
    first = at + 1;
  }
  return arguments;
}

// Macros, intrinsics and the compiler's own functions have no address, and are no kernels.
bool is_no_kernel(std::string_view callee) {
  const auto starts = [&](std::string_view start) { return callee.starts_with(start); };
  return std::ranges::any_of(Names{"_mm_", "_mm256_", "_mm512_", "__builtin_", "__riscv_", "__asm",
                                   "__attribute", "__typeof"},
                             starts) ||
         callee.find("_cast<") != std::string_view::npos ||
         contains(Names{"assert", "memcpy", "memmove", "memset", "std::memcpy", "sizeof", "asm"},
                  callee);
}

}  // namespace

bool mentions(std::string_view text, std::string_view name) {
  const Names tokens = tokens_of(text);
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    if (tokens[i] == name && !joins_names(tokens[i - 1])) return true;
  }
  return false;
}

bool reads_variable(std::string_view text, std::string_view name) {
  const Names tokens = tokens_of(text);
  bool is_read = false;
  for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
    if (tokens[i] != name || joins_names(tokens[i - 1])) continue;
    const bool follows_type = is_name(tokens[i - 1]) && ends_type(tokens[i - 1]);
    // From here on it is another variable, unless this is a parameter in a prototype.
    if (follows_type && tokens[i + 1] != "," && tokens[i + 1] != ")") break;
    is_read = is_read || !follows_type;
  }
  return is_read;
}

bool declares_function(std::string_view text, std::string_view name) {
  const Names tokens = tokens_of(text);
  for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
    if (tokens[i] == name && tokens[i + 1] == "(" && ends_type(tokens[i - 1])) return true;
  }
  return false;
}

bool is_function_name(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char letter) {
    return is_name_letter(letter) || letter == ':';
  });
}

bool Invocation::can_be_repeated() const {
  return std::ranges::none_of(arguments, [](const std::string& argument) {
    const Names tokens = tokens_of(argument);
    return contains(tokens, "++") || contains(tokens, "--") || contains(tokens, "=");
  });
}

std::vector<Invocation> invocations_in(std::string_view text) {
  const Names tokens = tokens_of(text);
  const auto place = [&](std::string_view token) {
    return static_cast<std::size_t>(token.data() - text.data());
  };
  std::vector<Invocation> found;
  for (std::size_t at = 1; at + 1 < tokens.size(); ++at) {
    if (!is_name(tokens[at]) || joins_names(tokens[at - 1]) ||
        contains(Names{"if", "for", "while", "switch", "return", "else", "do"}, tokens[at]))
      continue;
    const std::size_t open = end_of_callee(tokens, at);
    if (tokens[open] != "(") continue;
    const std::size_t close = closing(tokens, open);
    const std::string inside = text_of(tokens[open], tokens[close]);
    Invocation call{place(tokens[at]), place(tokens[close]) + tokens[close].size(),
                    text_of(tokens[at], tokens[open - 1]), arguments_of(tokens, open, close),
                    mentions(inside, "dst") || mentions(inside, "src")};
    const bool is_statement = contains(Names{"", ";", "{", "}", ")", "else", "do"}, tokens[at - 1]);
    if (!ends_type(tokens[at - 1]) && !is_no_kernel(call.callee) && !call.arguments.empty() &&
        (is_statement || call.takes_images))
      found.push_back(std::move(call));
    at = close;
  }
  return found;
}

}  // namespace pixoracle
