#include "oracle/gate/shard.h"

#include <zlib.h>

#include <stdexcept>

#include <fmt/format.h>

#include "oracle/gate/json_damage.h"
#include "oracle/results/stored_entry.h"
#include "oracle/support/base64.h"
#include "oracle/support/json_input.h"

namespace pixoracle {
namespace {

using PlainJson = nlohmann::json;

// Version 0.1 must refuse these files, since it would drop what their later parts found.
constexpr int kFormat = 2;
constexpr std::size_t kMostShardMegabytes = 256;
constexpr std::size_t kMostInflatedMegabytes = 2048;

void deflate_binaries(PlainJson& json) {
  if (json.is_structured()) {
    for (PlainJson& inner : json) deflate_binaries(inner);
  }
  if (!json.is_binary()) return;
  const auto& bytes = json.get_binary();
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size, bytes.data(), bytes.size(), 3) !=
      Z_OK)
    throw std::bad_alloc();
  json = {{"size", bytes.size()}, {"zlib_base64", to_base64({packed.data(), size})}};
}

void inflate_binaries(PlainJson& json, std::size_t& bytes_left) {
  if (!json.is_structured()) return;
  if (!json.contains("zlib_base64")) {
    for (PlainJson& inner : json) inflate_binaries(inner, bytes_left);
    return;
  }
  const std::string packed = from_base64(json["zlib_base64"].get_ref<const std::string&>());
  constexpr std::size_t kBestRatio = 1032;  // that zlib can reach
  if (!json.at("size").is_number_unsigned() ||
      json["size"].get<std::size_t>() > kBestRatio * packed.size())
    throw std::runtime_error("it is damaged: a block claims more bytes than it can hold");
  uLongf size = json["size"];
  if (size > bytes_left)
    throw std::runtime_error(
        fmt::format("it unpacks to more than {} MB, which is the limit", kMostInflatedMegabytes));
  bytes_left -= size;
  std::vector<std::uint8_t> bytes(size + 1);
  if (uncompress(bytes.data(), &size, reinterpret_cast<const Bytef*>(packed.data()),
                 packed.size()) != Z_OK)
    throw std::runtime_error("it is damaged: a block does not unpack");
  bytes.resize(size);
  json = PlainJson::binary(std::move(bytes));
}

int whole_number(const PlainJson& json, int least, int most) {
  if (!json.is_number_integer() || json < least || json > most)
    throw std::runtime_error("it is damaged: a number is out of range");
  return json;
}

}  // namespace

PlainJson shard_section(const Result& result) {
  PlainJson json{{"format", kFormat},
                 {"program", PIXORACLE_VERSION},
                 {"number", result.shard.number},
                 {"count", result.shard.count},
                 {"scope", to_stored(result.scope)},
                 {"entries", PlainJson::array()}};
  for (const Entry& entry : result.entries) {
    json["entries"].push_back(to_stored(entry));
    deflate_binaries(json["entries"].back());
  }
  return json;
}

StoredShard parse_shard(std::string bytes) {
  PlainJson file = parse_json(std::move(bytes));
  if (!file.contains("shard"))
    throw std::runtime_error("it is no shard; save the output of check --shard K/N --json");
  try {
    PlainJson& json = file["shard"];
    const int format = whole_number(json.at("format"), 1, 1 << 30);
    if (format > kFormat) throw std::runtime_error("a newer pixoracle wrote it; use that one");
    StoredShard shard{json.at("program"), {}, format};
    Result& result = shard.result;
    result.effort =
        parse_enum<Effort>(file.at("effort").get<std::string>(), effort_names(), "effort");
    if (!file.at("seed").is_number_unsigned())
      throw std::runtime_error("it is damaged: the seed is no whole number");
    result.seed = file["seed"];
    result.shard.count = whole_number(json.at("count"), 1, Shard::kMaxCount);
    result.shard.number = whole_number(json.at("number"), 1, result.shard.count);
    result.scope = scope_from_stored(json.at("scope"));
    std::size_t bytes_left = kMostInflatedMegabytes << 20;
    for (PlainJson& entry : json.at("entries")) {
      inflate_binaries(entry, bytes_left);
      result.entries.push_back(entry_from_stored(std::move(entry)));
    }
    if (result.entries.empty()) throw std::runtime_error("it is damaged: it has no entry");
    return shard;
  } catch (const PlainJson::exception& error) {
    throw json_damage(error);
  } catch (const std::invalid_argument& error) {
    throw std::runtime_error(fmt::format("it is damaged: {}", error.what()));
  }
}

StoredShard read_shard(const std::string& path) {
  try {
    return parse_shard(read_file(path, kMostShardMegabytes));
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("cannot read the shard '{}': {}", path, error.what()));
  }
}

}  // namespace pixoracle
