// results.json. docs/files.md describes its keys.
#pragma once

#include <filesystem>
#include <set>
#include <string>

#include "reports/report.h"

namespace pixoracle {

// `shard`, if not null, is stored whole beside what is shown of it.
std::string to_json(const Result& result, const PictureIndex& pictures, const Result* shard);

// The pictures that a results file names; none if it cannot be read.
std::set<std::string> listed_pictures(const std::filesystem::path& results);

}  // namespace pixoracle
