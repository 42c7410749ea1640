// Runs recipes on an instrumented copy, and keeps what they showed. It lives in a child process.
#pragma once

#include <map>
#include <span>

#include "oracle/hosting/instrumented_copy.h"
#include "oracle/inputs/recipe.h"

namespace pixoracle {

class RecipeList {
 public:
  [[nodiscard]] std::span<const Recipe> all() const { return {recipes_.data(), count_}; }
  [[nodiscard]] bool is_full() const { return count_ == recipes_.size(); }
  void add(const Recipe& recipe) {
    if (!is_full()) recipes_[count_++] = recipe;
  }

 private:
  std::size_t count_ = 0;
  std::array<Recipe, 1000> recipes_{};
};

// What is worth judging, in memory that outlives that process however it ends.
struct Discoveries {
  RecipeList found;    // each did something that none before it had
  RecipeList guessed;  // from the constants in the code
  std::optional<Recipe> running{};
};

// Whether a way of the branch is still to be taken, given which probes were passed.
bool is_open(const Branch& branch, std::span<const std::uint8_t> passed);

// How the first of two numbers lay to the second.
enum Outcome : std::uint8_t { kBelow = 1, kJustBelow = 2, kEqual = 4, kJustAbove = 8, kAbove = 16 };
inline constexpr unsigned kAnyOutcome = 31;

// What one call did at one comparison.
struct Sighting {
  unsigned outcomes = 0;
  // Where the two were nearest.
  double difference = 0;
  std::uint64_t first = 0;
  std::uint64_t second = 0;
};

// A comparison, or one case of a switch, that some call has come to.
struct Site {
  const Comparison* comparison = nullptr;
  unsigned outcomes = 0;  // of all calls
  bool has_varied = false;
  bool is_given_up = false;
  Sighting last{};  // of the last call; no outcomes if that did not come here
  // Calls that come here: a small one, and the one that came nearest to equality.
  Recipe small{};
  Recipe nearest{};
  double distance = 0;
};

class Trials {
 public:
  // `passed` has a byte for each probe.
  Trials(const CallMaker& maker, std::span<std::uint8_t> passed, Discoveries& discoveries);

  // False if it is not allowed. One that takes a new way is kept.
  bool run(const Recipe& recipe);
  [[nodiscard]] bool allows(const Recipe& recipe) const { return maker_.allows(recipe); }
  [[nodiscard]] OwnedCall call(const Recipe& recipe) const { return maker_.call(recipe); }
  void run_model(std::size_t set, std::size_t index);

  // The outcomes that no call has had there, and that could lead to other code.
  [[nodiscard]] unsigned wanted_at(std::size_t site) const;
  [[nodiscard]] bool decides_open_branch(std::size_t site) const;
  [[nodiscard]] bool has_open_branch() const;
  [[nodiscard]] bool has_passed(ProbeNumber probe) const { return passed_[probe] != 0; }
  void give_up(std::size_t site) { sites_[site].is_given_up = true; }
  // It is told of until this is called again, even if nothing is wanted there.
  void watch(std::vector<std::size_t> sites) { watched_ = std::move(sites); }

  [[nodiscard]] const CodeMap& map() const { return map_; }
  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }  // runs add to these
  // So far, in instructions. Calls with many pixels count only towards the second.
  [[nodiscard]] double work() const { return work_; }
  [[nodiscard]] double large_work() const { return large_work_; }
  static constexpr std::int64_t kLarge = 30'000;

 private:
  static void on_comparison(std::uint64_t first, std::uint64_t second, std::uint32_t number);
  void note(std::size_t site, double difference, std::uint64_t first, std::uint64_t second);
  void choose_comparisons_to_hear();
  void run(const Recipe& recipe, const OwnedCall& call);
  bool take_in_probes();

  const CallMaker& maker_;
  const CodeMap& map_;
  std::span<std::uint8_t> passed_;
  Discoveries& discoveries_;
  Subject twin_;
  Trace* trace_ = nullptr;
  std::uint8_t* probes_ = nullptr;
  std::vector<Site> sites_;
  struct SiteRange {
    std::size_t first = 0;
    std::size_t count = 0;
  };
  std::vector<SiteRange> sites_of_comparison_;
  std::vector<std::size_t> seen_in_last_call_;
  std::vector<std::size_t> watched_;
  std::map<std::pair<std::size_t, std::size_t>, OwnedCall> models_;
  double work_ = 0;
  double large_work_ = 0;
};

}  // namespace pixoracle
