#include "oracle/subjects/subject.h"

#include <fmt/core.h>

namespace pixoracle {

bool Subject::takes_opacity() const {
  const Blend* blend = convention.blend();
  return convention.has(kMixesByOpacity) ||
         (takes.contains("opacity") && (blend == nullptr || info_of(blend->op).takes_opacity()));
}

std::string Subject::selector(std::string_view flag) const {
  std::string text;
  for (const std::string& word : words.value_or(std::vector{name}))
    text += fmt::format(" {}{}{}", flag, word.starts_with('-') ? "./" : "", shell_quoted(word));
  return text + flags + to_flags({{"op", op_name()}, {"target", target}});
}

}  // namespace pixoracle
