#include "oracle/check/coverage_search.h"

#include <algorithm>
#include <set>

#include "oracle/check/coverage_solver.h"

namespace pixoracle {
namespace {

class Search {
 public:
  Search(const CallMaker& maker, const Settings& settings, std::span<std::uint8_t> passed,
         Discoveries& discoveries)
      : maker_(maker),
        discoveries_(discoveries),
        trials_(maker, passed, discoveries),
        knobs_(knobs_of(maker.job())),
        random_(settings.seed, 0),
        budget_(settings.by_effort(3e8, 9e8, 1e10)),
        large_budget_(settings.by_effort(2e9, 8e9, 1e11)) {}

  void run() {
    start_plainly();
    sample_other_parts(40, 0.1);
    try_constants();
    pursue_goals();
    // What is left may need a content or an option that only some case of another part has.
    for (int round = 0; round < 4 && trials_.has_open_branch() && has_work_left(); ++round) {
      join_conditions();
      shake(0.04);
      sample_other_parts(400, 0.04);
      try_constants();
      pursue_goals();
    }
    // These are judged, so what they reach counts.
    for (std::size_t i = 0; i < discoveries_.found.all().size() && trials_.has_open_branch(); ++i) {
      if (trials_.work() > 1.25 * budget_) break;
      for (const Recipe& variant : maker_.variants(discoveries_.found.all()[i])) {
        if (variant.pixels() < Trials::kLarge) trials_.run(variant);
      }
    }
  }

 private:
  [[nodiscard]] bool has_work_left() const { return trials_.work() < budget_; }
  [[nodiscard]] double limit_after(double share) const {
    return std::min(budget_, trials_.work() + share * budget_);
  }

  // Small noise comes first, since later trials start from the first call that came to a place.
  void start_plainly() {
    if (maker_.job().how.blend() != nullptr) {
      for (const Size size : {Size{23, 1}, {83, 2}, {0, 1}, {1, 1}, {64, 1}, {271, 1}})
        trials_.run(maker_.plain({}, size));
      return;
    }
    for (const auto& [from, to] : {std::pair<Size, Size>{{11, 4}, {7, 3}},
                                   {{5, 2}, {13, 5}},
                                   {{1, 1}, {1, 1}},
                                   {{8, 4}, {8, 4}},
                                   {{16, 4}, {8, 2}},
                                   {{4, 2}, {8, 4}},
                                   {{41, 3}, {71, 2}}})
      trials_.run(maker_.plain(from, to));
  }

  void sample_other_parts(int rounds, double share) {
    const double limit = limit_after(share);
    const std::vector<CaseSet>& sets = maker_.sets();
    for (int round = 0; round < rounds && trials_.work() < limit; ++round) {
      for (std::size_t set = 0; set < sets.size(); ++set) {
        const std::size_t count = sets[set].count;
        if (count > 0 && sets[set].pixels < 1e4 * static_cast<double>(count))
          trials_.run_model(set, random_.next() % count);
      }
    }
  }

  // A comparison of vectors tells nothing of its operands, and may lead to no branch at all. So
  // each number in the code that could be a pixel is judged as one.
  void try_constants() {
    constexpr std::size_t kMostConstants = 64;
    const bool is_blend = maker_.job().how.blend() != nullptr;
    const Recipe plain = maker_.plain({70, 2}, {is_blend ? 70 : 37, is_blend ? 1 : 3});
    for (const auto& [value, block] : trials_.map().constants) {
      const auto word = static_cast<std::uint32_t>(value);
      if ((block && !trials_.has_passed(*block)) || word < 2 || word > 0xFFFF'FF00) continue;
      if (word > 255 ? pixels_tried_.size() >= kMostConstants : !trials_.has_open_branch())
        continue;
      if (!(word > 255 ? pixels_tried_ : levels_tried_).insert(word).second) continue;
      if (word <= 255) {
        for (const Knob& knob : knobs_) {
          Recipe recipe = plain;
          knob.set(recipe, word);
          if (knob.kind == Knob::Kind::level && has_work_left()) trials_.run(recipe);
        }
        continue;
      }
      for (const Recipe& recipe : with_word_as_pixels(plain, word)) {
        discoveries_.guessed.add(recipe);
        if (trials_.has_open_branch() && has_work_left()) trials_.run(recipe);
      }
    }
  }

  // Lower is sooner. A number that has never changed is probably no input's.
  [[nodiscard]] int urgency_of(std::size_t site) const {
    const Site& at = trials_.sites()[site];
    const int kind = trials_.decides_open_branch(site) ? 0 : at.comparison->branch ? 2 : 1;
    return 3 * attempts_[site] + kind + (at.has_varied ? 0 : 2);
  }

  void pursue_goals() {
    while (has_work_left()) {
      attempts_.resize(trials_.sites().size());
      std::optional<std::size_t> next;
      for (std::size_t site = 0; site < attempts_.size(); ++site) {
        if (trials_.wanted_at(site) != 0 && attempts_[site] < kAttempts &&
            (!next || urgency_of(site) < urgency_of(*next)))
          next = site;
      }
      if (!next) return;
      attempt(*next, attempts_[*next]++);
    }
  }

  // From a small call, then from the nearest one, and then with long steps.
  static constexpr int kAttempts = 3;
  void attempt(std::size_t site, int number) {
    const bool is_open = trials_.decides_open_branch(site);
    const Site at = trials_.sites()[site];
    // Going past the limit comes before meeting it, which in a large image takes many tries.
    const unsigned past = (at.outcomes & kAbove) != 0 ? kBelow | kJustBelow : kAbove | kJustAbove;
    std::array groups{past, unsigned{kEqual}, kAnyOutcome & ~(past | kEqual)};
    if ((at.outcomes & kAbove) != 0 && (at.outcomes & kBelow) != 0) std::swap(groups[0], groups[1]);
    for (const unsigned group : groups) {
      if ((trials_.wanted_at(site) & group) == 0 || !has_work_left()) continue;
      // Any step past the limit will do for a start, since not every width may be allowed.
      const unsigned outcome = group & ~trials_.sites()[site].outcomes;
      const Goal goal{
          site,          outcome,    budget_ * (is_open ? 0.04 : 0.01), is_open ? 60 : 5,
          large_budget_, number == 2};
      // A branch that nothing can take must leave work for the first attempts at the others.
      if (!solve(trials_, knobs_, goal, number == 1 ? at.nearest : at.small) && number != 1) break;
    }
    if (!is_open && (at.comparison->branch || number > 0)) trials_.give_up(site);
  }

  // In `a == 1 & b == 2`, or with flags that are set first, no branch leads from one to the next.
  void join_conditions() {
    for (const unsigned outcome : {unsigned{kEqual}, unsigned{kBelow}}) {
      std::optional<Recipe> joined;
      for (std::size_t site = 0; site < trials_.sites().size() && has_work_left(); ++site) {
        const Site at = trials_.sites()[site];
        const bool is_free =
            !at.comparison->branch || (joined && trials_.decides_open_branch(site));
        if (!is_free || !at.has_varied || !trials_.has_open_branch()) continue;
        if (!joined_.insert({site, outcome}).second) continue;
        const Goal goal{site, outcome, budget_ * 0.01, 60, 0};
        if (const auto next = solve(trials_, knobs_, goal, joined.value_or(at.small)))
          joined = next;
      }
    }
  }

  // For what no straight line leads to: random turns of calls that come to an open branch.
  void shake(double share) {
    std::vector<Recipe> starts;
    for (std::size_t site = 0; site < trials_.sites().size(); ++site) {
      const Site& at = trials_.sites()[site];
      if (trials_.decides_open_branch(site) && at.outcomes != 0 && at.has_varied)
        starts.insert(starts.end(), {at.small, at.nearest});
    }
    if (starts.empty()) starts.push_back(maker_.plain({11, 4}, {23, 2}));
    const double limit = limit_after(share);
    for (int tries = 0; tries < 100'000 && trials_.work() < limit; ++tries) {
      Recipe recipe = starts[random_.next() % starts.size()];
      for (int turns = random_.between(1, 3); turns > 0; --turns) {
        const Knob& knob = knobs_[random_.next() % knobs_.size()];
        knob.set(recipe, random_.below(2) == 0 ? knob.get(recipe) + random_.between(-8, 16)
                                               : random_.level());
      }
      if (recipe.pixels() < Trials::kLarge) trials_.run(recipe);
    }
  }

  const CallMaker& maker_;
  Discoveries& discoveries_;
  Trials trials_;
  std::vector<Knob> knobs_;
  Random random_;
  double budget_;
  double large_budget_;
  std::vector<int> attempts_;  // for each site
  std::set<std::uint32_t> pixels_tried_;
  std::set<std::uint32_t> levels_tried_;
  std::set<std::pair<std::size_t, unsigned>> joined_;
};

}  // namespace

void search(const CallMaker& maker, const Settings& settings, std::span<std::uint8_t> passed,
            Discoveries& discoveries) {
  Search(maker, settings, passed, discoveries).run();
}

}  // namespace pixoracle
