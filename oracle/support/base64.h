#pragma once

#include <string>
#include <string_view>

namespace pixoracle {

std::string to_base64(std::string_view bytes);

// Stops at the first letter that is not of the code.
std::string from_base64(std::string_view text);

}  // namespace pixoracle
