// Running a kernel at a chosen address and stride, and learning what it touched.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>

#include "model/c_request.h"
#include "oracle/hosting/runner/guarded_call.h"
#include "oracle/subjects/subject.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {

// The kernel does not take this request.
struct Declined : std::runtime_error {
  explicit Declined(const Call& call);
};

// Whoever runs the kernel has no room for this request.
struct OutOfMemory : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The kernel crashed, hung or broke the protocol, so its check cannot go on.
struct KernelFailure : std::runtime_error {
  KernelFailure(FindingKind kind, const std::string& message, bool was_starting = false)
      : std::runtime_error(message), kind(kind), was_starting(was_starting) {}

  FindingKind kind;
  bool was_starting;        // and had not yet been called
  std::int64_t pixels = 0;  // in both images of the call, where that is known
  int stage = 0;            // as last given to mark_stage()
};

// "rgba onto rgbx at width 17", "rgba 5x4 to rgba 13x7"
std::string describe(const pixoracle_request& request);

// Any memory fault comes back as a finding, beside a result. Throws the three above.
std::optional<Finding> run_placed(const Subject& subject, const Call& call, Placement placement);

struct Output {
  Image actual;
  std::optional<Finding> finding;
};
// The same, and also declined at a width that the kernel does not take.
Output run_placed(const Subject& subject, const OwnedCall& call);
// The same, and also declined if the kernel is in a program or on a device that has no room for it.
Output run_if_it_fits(const Subject& subject, const OwnedCall& call);
// At the same offsets and strides as with `guard_before`. In this process it has no guards or
// canaries, which would cost far more than a narrow image does.
Output run_unguarded(const Subject& subject, const OwnedCall& call);
pixoracle_placement to_c(const Placement& placement);
pixoracle_variation variation_of(const Placement& placement, int row_slack,
                                 const pixoracle_request& request);
// The finding for a status and a message that a guarded call gave, here or in another process.
std::optional<Finding> outcome_of(int status, const std::string& message, const Call& call);

}  // namespace pixoracle
