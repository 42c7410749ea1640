#include "oracle/check/twin_watch.h"

#include "oracle/check/twin_evidence.h"
#include "oracle/hosting/isolation.h"
#include "oracle/results/failures.h"

namespace pixoracle {
namespace {

// Whatever goes wrong in the work is said to be the twin's.
void as_twin(const std::function<void()>& work) {
  const CallingTwin calling;
  try {
    work();
  } catch (const KernelFailure& failure) {
    throw KernelFailure(failure.kind, std::string("in its twin, ") + failure.what());
  }
}

// Which of two equal inputs is kept must not depend on the threads or the shards.
Order order_of(const Mismatch& sample, const OutputPair& outputs, const std::string& part) {
  const Call& call = outputs.done;
  Order order(sample.rank.begin(), sample.rank.end());
  order.insert(order.end(), {Size{call.src.width, call.src.height}.pixels() +
                                 Size{call.dst.width, call.dst.height}.pixels(),
                             call.dst.width, call.src.width, sample.y, sample.x,
                             static_cast<std::int64_t>(sample.channel), sample.got, sample.twins});
  const bool is_blend = call.how.blend() != nullptr;
  for (const Pixel& pixel : {pixel_at(call.src, is_blend ? sample.x : 0, is_blend ? sample.y : 0),
                             pixel_at(outputs.before, sample.x, sample.y)})
    order.push_back(std::bit_cast<std::uint32_t>(pixel));
  if (call.mask)
    order.push_back(std::bit_cast<std::uint32_t>(mask_at(*call.mask, sample.x, sample.y)));
  order.insert(order.end(), part.begin(), part.end());
  return order;
}

}  // namespace

TwinWatch::TwinWatch(const Job& job, const Settings& settings)
    : job_(job),
      settings_(settings),
      observed_(*job.subject),
      observed_job_(job),
      lenient_(settings) {
  observed_.after_call = [this](auto&&... arguments) { follow(arguments...); };
  observed_job_.subject = &observed_;
  observed_job_.sweep_both = [this](const Call& call, const Counting& counting) {
    sweep(call, counting);
  };
  lenient_.contract = {Contract::Kind::within, {255, 1}};
}

void TwinWatch::run(Part& part, const std::function<void()>& work) {
  part_ = part.name;
  work();
  // Only a blend's sweep counts for itself.
  if (part.differences) {
    differs_in_sweep_ = part.differences->all_differing() > 0;
  } else {
    part.differences = differences_;
  }
  differences_ = {};
  if (declined_ > 0) {
    part.exhaustive = false;
    part.unjudged_calls += std::exchange(declined_, 0);
    notices_.push_back("the twin declined some calls of " + part.name +
                       ", which were not compared");
  }
  for (const Finding& finding : std::exchange(findings_, {})) add_finding(part.findings, finding);
}

void TwinWatch::sweep(const Call& call, const Counting& counting) {
  thread_local Image before;
  thread_local Image twins;
  for (Image* image : {&before, &twins}) {
    if (image->width() != call.dst.width || image->format() != call.dst.format)
      *image = Image(call.dst.width, 1, call.dst.format);
    std::copy_n(call.dst.data, image->view().stride, image->view().data);
  }
  as_twin([&] { job_.twin->run({twins.view(), call.src, call.how, call.mask}); });
  job_.subject->run(call);
  const OutputPair outputs{call, before.view(), twins.view()};
  if (const auto found = compare_outputs(job_, settings_.contract, outputs, counting))
    keep(*found, outputs, {.guard_before = true});
}

void TwinWatch::follow(const Call& done, const Image& before, Placement placement,
                       bool is_guarded) {
  // The promises are the kernel's, and its twin only says what should come out.
  const OwnedCall call = owned(done, before.view(), placement.ordinary());
  Output twins;
  try {
    as_twin([&] {
      twins = is_guarded ? run_if_it_fits(*job_.twin, call) : run_unguarded(*job_.twin, call);
    });
  } catch (const Declined&) {
    // What the kernel itself did wrong in this call still counts.
    const std::lock_guard lock(mutex_);
    ++declined_;
    return;
  }
  Differences differences;
  const OutputPair outputs{done, before.view(), twins.actual.view()};
  if (const auto found = compare_outputs(
          job_, settings_.contract, outputs,
          {.channels = ~0U, .into = differences, .asks_which_is_nearer = !differs_in_sweep_}))
    keep(*found, outputs, placement);
  const std::lock_guard lock(mutex_);
  differences_.merge(differences);
  if (auto& finding = twins.finding) {
    finding->message.insert(0, "its twin ");
    finding->order = {call.pixels(), call.dst.width(), call.src.width(), placement.src_slack,
                      placement.dst_slack};
    for (std::string& place : finding->places) place += " in its twin";
    add_finding(findings_, *finding);
  }
}

void TwinWatch::keep(const Mismatches& found, const OutputPair& outputs,
                     const Placement& placement) {
  const auto offer = [&](std::optional<TwinWitness>& kept, const Mismatch& sample, Order order) {
    const std::lock_guard lock(mutex_);
    if (kept && kept->order <= order) return;
    kept = {sample,
            std::make_shared<const OwnedCall>(owned(outputs.done, outputs.before, placement)),
            part_, std::move(order)};
  };
  offer(smallest_, found.smallest, order_of(found.smallest, outputs, part_));
  offer(worst_, found.worst,
        worst_first(found.worst.size(), order_of(found.worst, outputs, part_)));
}

void TwinWatch::sum_up(Entry& entry, const PropertyTester& tester) const {
  const TwinEvidence evidence(job_, settings_);
  if (smallest_ && worst_) {
    entry.counterexamples = {
        evidence.described(Example::smallest, evidence.shrunk(*smallest_, tester)),
        evidence.described(Example::worst, *worst_)};
    for (Counterexample& example : entry.counterexamples) example.replay = entry.replay;
  }
  entry.notices.insert(entry.notices.end(), notices_.begin(), notices_.end());
  entry.judged_any = entry.judged_any && entry.all_differences().all_compared() > 0;
  entry.heat_map.reset();
  if (settings_.always_draw || entry.differs()) entry.images = evidence.drawn_around(worst_);
}

}  // namespace pixoracle
