#include "oracle/check/coverage_trials.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace pixoracle {
namespace {

// Any threads that the kernel starts are not listened to.
thread_local Trials* listener = nullptr;

// What our own side costs, in instructions.
constexpr double kWorkOfACall = 12'000;
constexpr double kWorkOfAPixel = 16;
constexpr std::uint64_t kWorkOfAComparison = 40;

// Where Linux puts the heap, mappings and stacks, which is another place in each run.
bool is_address(std::uint64_t value) { return value >= 0x5500'0000'0000 && value < 1ULL << 47; }

// A mark does not say whether its numbers have a sign. Pixels mostly have none, and sizes do.
double difference_of(std::uint64_t first, std::uint64_t second, int bytes) {
  if (bytes == 1) return static_cast<std::uint8_t>(first) - static_cast<std::uint8_t>(second);
  if (bytes == 2) return static_cast<std::uint16_t>(first) - static_cast<std::uint16_t>(second);
  if (bytes == 4) return static_cast<std::int32_t>(first - second);
  return static_cast<double>(static_cast<std::int64_t>(first - second));
}

// A real number counts in 1,024ths, so that "just above" means something for it too.
double difference_of(double first, double second) {
  const double difference = 1024 * (first - second);
  return std::isfinite(difference) ? std::copysign(std::ceil(std::abs(difference)), difference)
                                   : 1e300;
}

float as_float(std::uint64_t bits) {
  return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
}

}  // namespace

bool is_open(const Branch& branch, std::span<const std::uint8_t> passed) {
  const auto is_passed = [&](ProbeNumber probe) { return passed[probe] != 0; };
  return is_passed(branch.block) && std::ranges::any_of(branch.ways, [&](const auto& probes) {
           return std::ranges::none_of(probes, is_passed);
         });
}

Trials::Trials(const CallMaker& maker, std::span<std::uint8_t> passed, Discoveries& discoveries)
    : maker_(maker),
      map_(maker.job().subject->instrumented->map()),
      passed_(passed),
      discoveries_(discoveries),
      sites_of_comparison_(map_.comparisons.size()) {
  listener = this;
  const Subject& ordinary = *maker.job().subject;
  twin_ = ordinary.instrumented->twin_of(ordinary, [this](Trace& trace, std::uint8_t* probes) {
    trace_ = &trace;
    probes_ = probes;
    trace.on_comparison = on_comparison;
    choose_comparisons_to_hear();
  });
}

void Trials::on_comparison(std::uint64_t first, std::uint64_t second, std::uint32_t number) {
  if (listener == nullptr) return;
  Trials& self = *listener;
  const Comparison& comparison = self.map_.comparisons[number];
  const bool is_switch = comparison.kind == Comparison::Kind::cases;
  const auto* cases = std::bit_cast<const std::uint64_t*>(second);
  SiteRange& range = self.sites_of_comparison_[number];
  if (range.count == 0) {
    range = {self.sites_.size(), is_switch ? cases[0] : 1};
    self.sites_.resize(range.first + range.count, {&comparison});
  }
  self.trace_->instructions += kWorkOfAComparison * range.count;
  if (is_switch) {
    for (std::size_t i = 0; i < range.count; ++i) {
      self.note(range.first + i, difference_of(cases[2 + i], first, static_cast<int>(cases[1] / 8)),
                cases[2 + i], first);
    }
  } else if (comparison.kind == Comparison::Kind::floats) {
    self.note(range.first, difference_of(as_float(first), as_float(second)), 0, 0);
  } else if (comparison.kind == Comparison::Kind::doubles) {
    self.note(range.first,
              difference_of(std::bit_cast<double>(first), std::bit_cast<double>(second)), 0, 0);
  } else if (comparison.bytes < 8 || (!is_address(first) && !is_address(second))) {
    const std::uint64_t mask = ~std::uint64_t{0} >> (64 - 8 * comparison.bytes);
    self.note(range.first, difference_of(first, second, comparison.bytes), first & mask,
              second & mask);
  }
}

void Trials::note(std::size_t site, double difference, std::uint64_t first, std::uint64_t second) {
  Sighting& last = sites_[site].last;
  if (last.outcomes == 0) seen_in_last_call_.push_back(site);
  if (last.outcomes == 0 || std::abs(difference) < std::abs(last.difference))
    last = {last.outcomes, difference, first, second};
  last.outcomes |= difference == 0  ? kEqual
                   : difference < 0 ? kBelow | (difference == -1 ? kJustBelow : 0)
                                    : kAbove | (difference == 1 ? kJustAbove : 0);
}

bool Trials::decides_open_branch(std::size_t site) const {
  const auto& branch = sites_[site].comparison->branch;
  return branch && is_open(map_.branches[*branch], passed_);
}

bool Trials::has_open_branch() const {
  return std::ranges::any_of(map_.branches, [&](const Branch& branch) {
    return branch.is_named && is_open(branch, passed_);
  });
}

unsigned Trials::wanted_at(std::size_t site) const {
  const Site& at = sites_[site];
  if (at.is_given_up || at.outcomes == 0) return 0;
  // One of these three goes the other way, whichever the operator is.
  if (decides_open_branch(site)) return (kJustBelow | kEqual | kJustAbove) & ~at.outcomes;
  // Where both ways were taken, the limit itself may still be on the wrong one.
  if (at.comparison->branch) return kEqual & ~at.outcomes;
  return (kBelow | kEqual | kAbove) & ~at.outcomes;
}

// Most comparisons are those of loops, and soon have nothing more to tell.
void Trials::choose_comparisons_to_hear() {
  for (std::size_t i = 0; probes_ != nullptr && i < map_.comparisons.size(); ++i) {
    const SiteRange range = sites_of_comparison_[i];
    bool is_heard = range.count == 0;
    for (std::size_t site = range.first; !is_heard && site < range.first + range.count; ++site)
      is_heard = wanted_at(site) != 0 || std::ranges::count(watched_, site) > 0;
    probes_[map_.comparisons[i].is_heard] = is_heard ? 1 : 0;
  }
}

bool Trials::run(const Recipe& recipe) {
  if (!maker_.allows(recipe)) return false;
  const OwnedCall* model = nullptr;
  if (recipe.set) {
    const auto [known, is_new] = models_.try_emplace({*recipe.set, recipe.index});
    if (is_new) known->second = maker_.model(*recipe.set, recipe.index);
    model = &known->second;
  }
  run(recipe, maker_.call(recipe, model));
  return true;
}

void Trials::run_model(std::size_t set, std::size_t index) {
  OwnedCall model = maker_.model(set, index);
  work_ += 4 * kWorkOfAPixel * static_cast<double>(model.pixels());
  const Recipe recipe = CallMaker::recipe_of(model, set, index);
  if (model.pixels() <= 5000 && maker_.allows(recipe)) run(recipe, maker_.call(recipe, &model));
}

// Returns whether any is new.
bool Trials::take_in_probes() {
  if (probes_ == nullptr) return false;
  for (const Comparison& comparison : map_.comparisons) probes_[comparison.is_heard] = 0;
  if (std::equal(passed_.begin(), passed_.end(), probes_)) return false;
  std::copy_n(probes_, passed_.size(), passed_.begin());
  return true;
}

void Trials::run(const Recipe& recipe, const OwnedCall& call) {
  for (const std::size_t site : seen_in_last_call_) sites_[site].last = {};
  seen_in_last_call_.clear();
  choose_comparisons_to_hear();
  discoveries_.running = recipe;
  try {
    (void)run_placed(twin_, call);
  } catch (const Declined&) {
    // The way there counts like any other.
  } catch (const KernelFailure&) {
    // So does the way to a crash. Whether that is a fault is for the ordinary build to show.
  }
  discoveries_.running.reset();

  const Placement& at = recipe.placement;
  const double gaps = 1.0 * at.src_gap * call.src.height() + 1.0 * at.dst_gap * call.dst.height();
  (recipe.pixels() >= kLarge ? large_work_ : work_) +=
      kWorkOfACall + 30.0 * static_cast<double>(map_.comparisons.size()) +
      kWorkOfAPixel * (static_cast<double>(recipe.pixels()) + gaps) +
      static_cast<double>(trace_ == nullptr ? 0 : std::exchange(trace_->instructions, 0));

  bool is_news = take_in_probes();
  for (const std::size_t number : seen_in_last_call_) {
    Site& site = sites_[number];
    const bool is_first = site.outcomes == 0;
    const double distance = std::abs(site.last.difference);
    is_news |= (wanted_at(number) & site.last.outcomes) != 0;
    site.outcomes |= site.last.outcomes;
    site.has_varied |= !is_first && distance != site.distance;
    if (is_first || (site.small.pixels() > 600 && 2 * recipe.pixels() < site.small.pixels()))
      site.small = recipe;
    if (is_first || (distance < site.distance && recipe.pixels() < kLarge)) {
      site.nearest = recipe;
      site.distance = distance;
    }
  }
  if (is_news) discoveries_.found.add(recipe);
}

}  // namespace pixoracle
