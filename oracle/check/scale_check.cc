// The parts of a scaler's check.
#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/check/coverage.h"
#include "oracle/check/kernel_check.h"
#include "oracle/diagnosis/surroundings.h"
#include "oracle/hosting/placed_call.h"
#include "oracle/inputs/scale_cases.h"
#include "oracle/judging/compare_scale.h"
#include "oracle/judging/scale_judge.h"
#include "oracle/results/scale_flags.h"
#include "oracle/subjects/fixed_step.h"
#include "oracle/support/numbers.h"
#include "oracle/support/parallel.h"

namespace pixoracle {
namespace {

// Cases are made again from their number, so only that is kept. Small ones sort first.
struct CaseKey {
  bool other_options = false;
  std::int64_t pixels = 0;
  std::size_t set = 0;
  std::size_t index = 0;

  auto operator<=>(const CaseKey&) const = default;  // NOLINT(modernize-use-nullptr): its own 0
  [[nodiscard]] Order order() const {
    return {other_options ? 1 : 0, pixels, static_cast<std::int64_t>(set),
            static_cast<std::int64_t>(index)};
  }
};

struct ScaleWitness {
  CaseKey key;
  Spot spot;
  Sample sample = spot.sample;

  [[nodiscard]] auto order() const { return std::tuple(key, spot.order()); }
};

template <class Key>
using Earliest = std::optional<std::pair<Key, std::string>>;

template <class Key>
void keep_earliest(Earliest<Key>& kept, const Earliest<Key>& other) {
  if (other && (!kept || other->first < kept->first)) kept = other;
}

// What some of the cases showed.
struct Evidence {
  Tallies tallies;
  Failures<ScaleWitness> failures;
  std::size_t failed_cases = 0;
  std::size_t declined_cases = 0;
  bool wrote_any = false;
  Earliest<std::size_t> first_failure;
  std::vector<Finding> findings;
  std::uint64_t digest = 0;

  void merge(const Evidence& other) {
    tallies.merge(other.tallies);
    failures.merge(other.failures);
    failed_cases += other.failed_cases;
    declined_cases += other.declined_cases;
    wrote_any |= other.wrote_any;
    keep_earliest(first_failure, other.first_failure);
    for (const Finding& finding : other.findings) add_finding(findings, finding);
    digest += other.digest;
  }
};

constexpr const char* kCoverage = "coverage";

class ScaleCheck final : public KernelCheck {
 public:
  ScaleCheck(const Job& job, const Settings& settings)
      : job_(job), settings_(settings), sets_(case_sets(job, settings)) {
    // Its cases are found when its turn comes.
    if (job.subject->instrumented && !job.from && !job.size)
      sets_.push_back(joined(kCoverage, "", 1e6, {}));
    only_ = named_case();
  }

  std::vector<PlannedPart> plan(Entry& entry) override {
    constexpr double kBlendsInTheTimeOfAPixel = 40;
    std::vector<PlannedPart> parts;
    for (std::size_t set = 0; set < sets_.size(); ++set) {
      if (only_ && only_->set != set) continue;
      parts.push_back({sets_[set].name, kBlendsInTheTimeOfAPixel * sets_[set].pixels,
                       [this, set, &entry](Part& part, const Advance& advance) {
                         run_part(set, part, entry, advance);
                       },
                       0, sets_[set].since});
    }
    return parts;
  }

  std::optional<OwnedCall> sum_up(Entry& entry) override {
    entry.judged_any = all_.wrote_any || all_.failed_cases > 0;
    entry.channels =
        stored_channels(all_.tallies, job_.formats.dst, info_of(job_.formats.dst).has_alpha());
    for (const auto& [kind, witness] : all_.failures.examples()) {
      entry.counterexamples.push_back(confirmed(witness, kind));
      entry.counterexamples.back().replay =
          job_.command(settings_) + " --case " + case_name(witness.key);
    }
    entry.findings = all_.findings;
    std::ranges::sort(entry.findings, std::greater{}, &Finding::kind);  // writes before reads
    const auto& smallest = all_.failures.smallest;
    if (!smallest) return std::nullopt;
    OwnedCall call = make(smallest->key);
    // The diagnosis asks about single calls, and keeps many copies of one. The later parts explain
    // their large ones by size.
    const bool is_large = sets_[smallest->key.set].since > 1 &&
                          (call.dst.size().pixels() > 500'000 || call.pixels() > 4'000'000);
    return call.earlier || is_large ? std::nullopt : std::optional(std::move(call));
  }

  void draw(Entry& entry) override {
    Order order{worst_picture_ ? 0 : all_.failures.worst ? 1 : 2};
    const auto& shown = worst_picture_ ? worst_picture_ : all_.failures.worst;
    for (const std::int64_t key : shown ? confirmed(*shown, Example::worst).order : Order{})
      order.push_back(key);
    try {
      entry.images = draw_case(shown ? shown->key : only_.value_or(ordinary_case()));
      entry.images->order = order;
    } catch (const Declined&) {
      entry.images.reset();  // no case failed, and the ordinary one is not for this kernel
    }
  }

 private:
  void run_part(std::size_t set, Part& part, Entry& entry, const Advance& advance) {
    part.follows_code = sets_[set].name == kCoverage;
    if (part.follows_code)
      sets_[set] = coverage_cases(job_, settings_, {sets_.begin(), sets_.end() - 1}, entry);
    if (only_ && only_->index >= sets_[set].count)
      throw std::invalid_argument("--case is past the last case of " + part.name);
    const CaseSet& cases = sets_[set];
    const std::size_t count = only_ ? 1 : cases.count;
    Evidence found = run_set(set, only_ ? only_->index : 0, count, advance);
    part.exhaustive = cases.exhaustive && !only_ && found.declined_cases == 0;
    const auto [first_failed, first_failure] = found.first_failure.value_or(std::pair(0, ""));
    part.cases = {only_ ? "one case" : cases.covers,
                  settings_.shard.share_of(count) - found.declined_cases,
                  found.declined_cases,
                  found.failed_cases,
                  first_failure,
                  first_failed};
    part.unjudged_calls = found.declined_cases;
    part.digest = found.digest;
    part.order = found.failures.worst_order();
    if ((cases.other_options || cases.since > 1) && !only_) {
      const Format format = cases.other_options ? Format::rgba : job_.formats.dst;
      part.channels =
          stored_channels(std::exchange(found.tallies, {}), format, info_of(format).has_alpha());
    }
    if (cases.since > 1) part.findings = std::exchange(found.findings, {});
    if (const auto& worst = found.failures.worst; worst && cases.since > 1 && !only_) {
      part.order = confirmed(*worst, Example::worst).order;
      const OwnedCall call = make(worst->key);
      const auto explain = call.earlier ? explain_by_earlier_call : explain_by_size;
      if (const auto finding = explain(Probe(job_, settings_), call)) part.explanation = {*finding};
    }
    if (cases.has_pictures) worst_picture_ = found.failures.worst;
    all_.merge(found);
  }

  [[nodiscard]] std::optional<CaseKey> named_case() const {
    if (!job_.only_case) return std::nullopt;
    Names names;
    for (const CaseSet& set : sets_) names.push_back(set.name);
    const auto pieces = split(*job_.only_case, ':');
    if (pieces.size() != 2)
      throw std::invalid_argument("--case is malformed; write it like images:3");
    const std::size_t set = find_name(pieces[0], names, "part");
    const auto last =
        sets_[set].name == kCoverage ? kMaxPixels : static_cast<std::int64_t>(sets_[set].count) - 1;
    return CaseKey{
        false, 0, set,
        static_cast<std::size_t>(parse_integer(pieces[1], "the number in --case", 0, last))};
  }

  [[nodiscard]] CaseKey ordinary_case() const {
    const auto images = std::find_if(sets_.begin(), sets_.end(),
                                     [](const CaseSet& set) { return set.has_pictures; });
    return {false, 0, images == sets_.end() ? 0 : static_cast<std::size_t>(images - sets_.begin()),
            0};
  }

  [[nodiscard]] std::string case_name(const CaseKey& key) const {
    return fmt::format("{}:{}", sets_[key.set].name, key.index);
  }

  [[nodiscard]] OwnedCall make(const CaseKey& key) const {
    return sets_[key.set].call(key.index, settings_.seed, key.set);
  }

  Evidence run_set(std::size_t set, std::size_t first, std::size_t count,
                   const Advance& advance) const {
    std::vector<Evidence> workers(static_cast<std::size_t>(settings_.threads));
    const Shard& shard = settings_.shard;
    for_each_unit(
        shard.share_of(count), settings_.threads, [&](std::size_t unit, std::size_t worker) {
          run_case({sets_[set].other_options, 0, set, first + shard.first() + unit * shard.step()},
                   workers[worker]);
          advance(1.0 / static_cast<double>(shard.share_of(count)));
        });
    for (std::size_t i = 1; i < workers.size(); ++i) workers[0].merge(workers[i]);
    return workers[0];
  }

  void run_case(CaseKey key, Evidence& evidence) const {
    const OwnedCall call = make(key);
    const ConstImageView src = call.src.view();
    const ConstImageView dst = call.dst.view();
    key.pixels = call.pixels();
    if (key.pixels >= job_.too_many_pixels && sets_[key.set].since > 1) {
      ++evidence.declined_cases;
      return;
    }
    const auto place = [&] { return fmt::format("{} (--case {})", call.sizes(), case_name(key)); };
    Output outcome;
    try {
      outcome = sets_[key.set].since > 1 ? run_if_it_fits(*job_.subject, call)
                                         : run_placed(*job_.subject, call);
    } catch (const Declined&) {
      ++evidence.declined_cases;
      return;
    } catch (const KernelFailure& failure) {
      throw KernelFailure(failure.kind,
                          fmt::format("{} (--case {})", failure.what(), case_name(key)));
    }
    const reference::ScalePlan plan(src, dst.width, dst.height, dst.format,
                                    scale_given_to(*job_.subject, call));
    ScaleJudge judge(plan, dst, outcome.actual.view(), settings_.contract,
                     job_.subject->is_the_judge);
    for (int y = 0; y < dst.height; ++y) {
      judge.judge_row(y, evidence.tallies);
      evidence.digest += judge.row_digest(y, key.index);
    }
    evidence.wrote_any |= plan.across.writes_any(dst.width) && plan.down.writes_any(dst.height);
    if (!outcome.finding && judge.failed_pixels == 0) return;

    ++evidence.failed_cases;
    keep_earliest(
        evidence.first_failure,
        {{key.index,
          fmt::format("{}, wrong in {} of {} pixels", place(), with_commas(judge.failed_pixels),
                      with_commas(static_cast<std::uint64_t>(call.dst.size().pixels())))}});
    if (auto& finding = outcome.finding) {
      finding->message += fmt::format(" (--case {})", case_name(key));
      finding->order = key.order();
      add_finding(evidence.findings, *finding);
    }
    for (const auto& [kind, spot] : judge.failures.examples()) evidence.failures.offer({key, spot});
  }

  [[nodiscard]] Counterexample confirmed(const ScaleWitness& witness, Example kind) const {
    const OwnedCall call = make(witness.key);
    const ConstImageView dst = call.dst.view();
    const Scale how = scale_given_to(*job_.subject, call);
    const reference::ScalePlan plan(call.src.view(), dst.width, dst.height, dst.format, how);
    Counterexample example =
        ScaleJudge(plan, dst, dst, settings_.contract).confirmed(witness.spot, kind);
    example.params = {{"from", call.src.size_text()}, {"size", call.dst.size_text()}};
    example.order = witness.key.order();
    example.order.insert(example.order.end(), {witness.spot.y, witness.spot.x,
                                               static_cast<std::int64_t>(witness.spot.channel)});
    if (kind == Example::worst) example.order = worst_first(witness.sample.error, example.order);
    const Params own = job_.params();
    for (const auto& param : scale_params(how, call.formats())) {
      if (!contains(own, param)) example.params.push_back(param);
    }
    return example;
  }

  [[nodiscard]] ImagePair draw_case(const CaseKey& key) const {
    OwnedCall call = make(key);
    const Image actual = run_placed(*job_.subject, call).actual;
    call.how = scale_given_to(*job_.subject, call);
    Entry compared = compare_scale(call, actual, settings_);
    add_closeup(call, settings_.contract, compared);
    ImagePair images = std::move(compared.images).value_or(ImagePair{});
    images.caption += ", case " + case_name(key);
    images.source = call.src;
    return images;
  }

  const Job& job_;
  const Settings& settings_;
  std::vector<CaseSet> sets_;
  std::optional<CaseKey> only_;
  Evidence all_;
  std::optional<ScaleWitness> worst_picture_;
};

}  // namespace

std::unique_ptr<KernelCheck> scale_check(const Job& job, const Settings& settings) {
  return std::make_unique<ScaleCheck>(job, settings);
}

}  // namespace pixoracle
