#include "oracle/subjects/subject.h"

#include <fmt/format.h>

namespace pixoracle {

bool Subject::takes_opacity() const {
  const Blending* blend = convention.blend();
  return convention.needs_opacity() ||
         (takes.contains("opacity") && (blend == nullptr || blend->info().takes_opacity()));
}

std::string Subject::selector(std::string_view flag) const {
  std::string text;
  for (const std::string& word : words.value_or(std::vector{name}))
    text += fmt::format(" {}{}{}", flag, word.starts_with('-') ? "./" : "", shell_quoted(word));
  const bool has_op = convention.blend() == nullptr || convention.blend()->op != kUnlistedOp;
  return text + flags + (has_op ? to_flags({{"op", op_name()}}) : "") +
         to_flags({{"target", target}});
}

}  // namespace pixoracle
