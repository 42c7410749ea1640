// An entry with all its state, from which a report can be made again. It goes from a child process
// to its parent, and into shard files, so its keys are a file format: add to them, never change
// one.
#pragma once

#include <string>

#include <nlohmann/json_fwd.hpp>

#include "oracle/results/result.h"

namespace pixoracle {

// Images and tables are binary values.
nlohmann::json to_stored(Entry entry);
nlohmann::json to_stored(Scope scope);

// Both throw std::runtime_error if a key is missing, or a value is out of its range.
Entry entry_from_stored(nlohmann::json stored);
Scope scope_from_stored(nlohmann::json stored);

std::string to_bytes(Entry entry);
std::string to_bytes(Image image);
Entry entry_from_bytes(std::string_view bytes);
Image image_from_bytes(std::string_view bytes);

}  // namespace pixoracle
