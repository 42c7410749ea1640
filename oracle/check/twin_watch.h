// Under --same-as, a kernel's ordinary check runs with a contract that nothing fails. Every call
// that it makes is also put to the twin, and this keeps the differences.
#pragma once

#include <mutex>

#include "oracle/diagnosis/diagnose.h"
#include "oracle/judging/output_comparer.h"

namespace pixoracle {

// A sample that differs too much, with a call that shows it.
struct TwinWitness {
  Mismatch sample;
  std::shared_ptr<const OwnedCall> call;
  std::string part;
  Order order;
};

class TwinWatch {
 public:
  // The job has a twin. Both arguments outlive this.
  TwinWatch(const Job& job, const Settings& settings);
  TwinWatch(const TwinWatch&) = delete;
  TwinWatch& operator=(const TwinWatch&) = delete;
  ~TwinWatch() = default;

  // What the check is to run with.
  [[nodiscard]] const Job& job() const { return observed_job_; }
  [[nodiscard]] const Settings& settings() const { return lenient_; }

  // Runs a part of that check, and gives it the differences and the twin's memory faults.
  void run(Part& part, const std::function<void()>& work);
  // Adds the counterexamples and, if there is anything to see, the pictures.
  void sum_up(Entry& entry, const PropertyTester& tester) const;

 private:
  void sweep(const Call& call, const Counting& counting);
  void follow(const Call& done, const Image& before, Placement placement, bool is_guarded);
  void keep(const Mismatches& found, const OutputPair& outputs, const Placement& placement);

  const Job& job_;
  const Settings& settings_;
  Subject observed_;
  Job observed_job_;
  Settings lenient_;

  bool differs_in_sweep_ = false;  // and so the report needs no referee for the other parts
  std::mutex mutex_;
  std::string part_;
  Differences differences_;
  std::size_t declined_ = 0;
  std::vector<std::string> notices_;
  std::vector<Finding> findings_;
  std::optional<TwinWitness> smallest_;
  std::optional<TwinWitness> worst_;
};

}  // namespace pixoracle
