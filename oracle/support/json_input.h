// JSON files as people and their tools save them, within limits.
#pragma once

#include <cstddef>
#include <string>

#include <nlohmann/json.hpp>

namespace pixoracle {

// Both throw std::runtime_error with the cause, and without the path.
std::string read_file(const std::string& path, std::size_t most_megabytes);

// UTF-8 or UTF-16, with or without a byte-order mark.
nlohmann::json parse_json(std::string bytes);

// Bytes that are not UTF-8 are replaced, as a JSON file would hold them.
std::string valid_utf8(const std::string& text);

}  // namespace pixoracle
