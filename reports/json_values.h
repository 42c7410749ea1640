// What every JSON file of ours writes alike.
#pragma once

#include <cmath>

#include <nlohmann/json.hpp>

#include "oracle/results/result.h"

namespace pixoracle {

using Json = nlohmann::ordered_json;

inline constexpr int kSchema = 1;

// Nine places show every difference that a denominator below 2^24 can make. Adding 0 turns -0 to 0.
inline double rounded(double value) { return std::round(value * 1e9) / 1e9 + 0.0; }

inline Json json_of(const Params& params) {
  Json json = Json::object();
  for (const auto& [name, value] : params) {
    json[name] = std::visit([](const auto& typed) { return Json(typed); }, value);
  }
  return json;
}

// A file name need not be UTF-8.
inline std::string to_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace pixoracle
