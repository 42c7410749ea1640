#include "oracle/hosting/assembly.h"

#include <algorithm>
#include <charconv>
#include <string>

#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

using Kind = Statement::Kind;

constexpr std::string_view kSpaces = " \t\r";

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
  return text.substr(0, text.find_last_not_of(kSpaces) + 1);
}

std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(kSpaces));
  text = trimmed(text.substr(word.size()));
  return word;
}

int take_number(std::string_view& text) {
  const std::string_view word = take_word(text);
  int number = -1;
  std::from_chars(word.data(), word.data() + word.size(), number);
  return number;
}

// From `"folder" "name"` or `"name"`, with C's escapes.
std::filesystem::path quoted_path(std::string_view text) {
  constexpr std::string_view kEscapes = "n\nt\tr\rb\bf\f";
  std::filesystem::path path;
  while (text.starts_with('"')) {
    std::string part;
    std::size_t at = 1;
    for (; at + 1 < text.size() && text[at] != '"'; ++at) {
      if (text[at] != '\\') {
        part += text[at];
      } else if (++at; text[at] >= '0' && text[at] <= '3' && at + 3 < text.size()) {
        part += static_cast<char>(std::stoi(std::string(text.substr(at, 3)), nullptr, 8));
        at += 2;
      } else {
        const std::size_t escape = kEscapes.find(text[at]);
        part += escape == std::string_view::npos ? text[at] : kEscapes[escape | 1];
      }
    }
    path /= part;
    text = trimmed(text.substr(std::min(at + 1, text.size())));
  }
  return path.empty() ? path : std::filesystem::absolute(path).lexically_normal();
}

Kind kind_of_instruction(Statement& statement) {
  constexpr std::string_view kMark = "__sanitizer_cov_trace_";
  std::string_view& operands = statement.operands;
  if (statement.name == "notrack" || statement.name == "rep") statement.name = take_word(operands);
  const bool is_jump = statement.name == "jmp" || statement.name == "jmpq";
  if (const std::size_t mark = operands.find(kMark);
      mark != std::string_view::npos && statement.name.starts_with("call")) {
    operands = operands.substr(mark + kMark.size());
    operands = operands.substr(0, operands.find('@'));
    return operands == "pc" ? Kind::block_mark : Kind::comparison_mark;
  }
  if (statement.name.starts_with("call")) {
    operands = operands.substr(0, operands.find('@'));
    if (operands.starts_with('*')) operands.remove_prefix(1);
    return Kind::call;
  }
  if (statement.name.starts_with("ret") || statement.name == "ud2") return Kind::exit;
  if (is_jump) return operands.starts_with(".L") ? Kind::jump : Kind::exit;
  return statement.name.starts_with('j') ? Kind::conditional_jump : Kind::instruction;
}

// Inline assembly may have several statements to a line.
bool has_conditional_jump(std::string_view line) {
  return std::ranges::any_of(split(line, ';'), [](std::string_view part) {
    part = trimmed(part.substr(part.find(':') + 1));
    return (part.starts_with('j') && !part.starts_with("jmp")) || part.starts_with("loop");
  });
}

}  // namespace

Assembly read_assembly(std::string_view text) {
  Assembly assembly;
  SourcePlace place;
  bool is_inline = false;
  bool is_debugging = false;
  for (const std::string_view line : split(text, '\n')) {
    Statement& statement = assembly.statements.emplace_back();
    statement.text = line;
    statement.place = place;
    std::string_view rest = trimmed(line);
    if (rest == "#APP" || rest == "#NO_APP") is_inline = rest == "#APP";
    if (rest.ends_with(" of file scope inline assembly")) is_inline = rest.starts_with("# Start");
    if (!rest.starts_with(".file")) rest = trimmed(rest.substr(0, rest.find('#')));
    if (is_inline && has_conditional_jump(rest)) statement.kind = Kind::inline_jump;
    if (rest.empty() || (is_inline && !rest.starts_with(".loc") && !rest.starts_with(".file")))
      continue;
    const std::string_view name = statement.name = take_word(rest);
    statement.operands = rest;
    if (name.ends_with(':')) {
      statement.kind = Kind::label;
      statement.name.remove_suffix(1);
      assembly.labels[statement.name] = assembly.statements.size() - 1;
    } else if (!name.starts_with('.')) {
      statement.kind = kind_of_instruction(statement);
    } else if (name == ".loc") {
      // Line 0 is the compiler's own code, which belongs with what came before.
      const SourcePlace next{take_number(rest), take_number(rest), take_number(rest)};
      if (next.line > 0) place = next;
    } else if (name == ".file" && !rest.starts_with('"')) {
      const int number = take_number(rest);
      assembly.files[number] = quoted_path(rest);
    } else if (name == ".section" || name == ".text" || name == ".data") {
      is_debugging = rest.starts_with(".debug") || rest.starts_with(".note");
    } else if (name == ".size") {
      statement.kind = Kind::end_of_function;
    } else if ((name == ".long" || name == ".quad") && !is_debugging) {
      statement.kind = Kind::data;
    }
  }
  return assembly;
}

}  // namespace pixoracle
