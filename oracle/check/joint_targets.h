// One check for all the targets of a built-in kernel. Making the inputs and judging the output cost
// more than the kernel does, and outputs that are equal need to be judged only once.
#pragma once

#include <atomic>

#include "oracle/subjects/job.h"

namespace pixoracle {

// For each job, those that differ from it in their target alone, with itself first. It is empty for
// a job that is in an earlier one's list.
std::vector<std::vector<std::size_t>> group_by_target(const std::vector<Job>& jobs);

class JointTargets {
 public:
  // It refers to the subjects.
  JointTargets(Job first, std::vector<const Subject*> subjects);

  // Its kernel makes each call on every target, at the same addresses.
  [[nodiscard]] const Job& job() const { return job_; }
  // Whether all gave the same bytes in every call so far.
  [[nodiscard]] bool agree() const { return agree_; }

 private:
  void run(const Call& call);

  std::vector<const Subject*> subjects_;
  Subject joint_;
  Job job_;
  std::atomic<bool> agree_ = true;
};

}  // namespace pixoracle
