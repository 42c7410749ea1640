// The error for a stored file that is JSON, but lacks a key or has a value of another type.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace pixoracle {

// The JSON library's message starts with a tag of its own, which tells a user nothing.
inline std::runtime_error json_damage(const std::exception& error) {
  std::string_view message = error.what();
  if (const std::size_t end = message.find("] "); end != std::string_view::npos)
    message.remove_prefix(end + 2);
  return std::runtime_error("it is damaged: " + std::string(message) +
                            "; restore it, or write it again");
}

}  // namespace pixoracle
