// The `shard` key of a shard's JSON, which holds all that merging needs.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "oracle/results/result.h"

namespace pixoracle {

struct StoredShard {
  std::string program;  // its version, since another may divide the work in another way
  Result result;
  int format = 1;
};

nlohmann::json shard_section(const Result& result);

// From the whole file. Throws std::runtime_error with the cause.
StoredShard parse_shard(std::string bytes);
StoredShard read_shard(const std::string& path);

}  // namespace pixoracle
