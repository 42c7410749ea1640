// Puts the shards of a run together again.
#pragma once

#include <map>

#include "oracle/gate/shard.h"

namespace pixoracle {

// Shards may come in any order. Both calls throw std::invalid_argument for those that do not make
// up one run.
class Merger {
 public:
  void add(StoredShard shard, const std::string& path);
  // What the run would have given in one piece, the seconds aside.
  Result finish();

 private:
  StoredShard whole_;
  std::string first_path_;
  std::map<int, std::string> paths_;
};

// A shard's own result, as it may be shown: nothing in it is exhaustive.
Result shown_as_part(Result shard);

}  // namespace pixoracle
