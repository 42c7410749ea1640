// How hard a run looks, and how it judges.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>

#include "oracle/results/contract.h"
#include "oracle/support/names.h"

namespace pixoracle {

enum class Effort : std::uint8_t { quick, normal, max };

inline const Names& effort_names() {
  static const Names names{"quick", "normal", "max"};
  return names;
}

// One of `count` independent parts of a run.
struct Shard {
  static constexpr int kMaxCount = 65'536;

  int number = 1;  // from 1
  int count = 0;   // none for a whole run

  // It takes the units `first()`, `first() + step()` and so on.
  [[nodiscard]] std::size_t first() const { return static_cast<std::size_t>(number - 1); }
  [[nodiscard]] std::size_t step() const { return static_cast<std::size_t>(std::max(count, 1)); }
  [[nodiscard]] std::size_t share_of(std::size_t units) const {
    return (units + step() - 1 - first()) / step();
  }
};

struct Settings {
  Contract contract;
  Effort effort = Effort::normal;
  std::uint64_t seed = 1;
  int threads = 1;
  bool always_draw = false;  // pictures even where every byte is as expected

  double timeout = 30;  // seconds for one call of external code
  Shard shard{};
  bool require_coverage = false;

  // The one of three values that suits the effort.
  template <class Value>
  [[nodiscard]] Value by_effort(Value quick, Value normal, Value max) const {
    return effort == Effort::quick ? quick : effort == Effort::normal ? normal : max;
  }
  // The flags that repeat a run.
  [[nodiscard]] std::string flags() const {
    return " --contract " + contract.name() + " --effort " + enum_name(effort, effort_names()) +
           " --seed " + std::to_string(seed);
  }
};

// Told, from any thread, that a further share of one job is done. The shares add up to 1.
using Advance = std::function<void(double share)>;

}  // namespace pixoracle
