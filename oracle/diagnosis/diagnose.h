// Asks a kernel direct questions after its other parts have run, and names what is wrong.
#pragma once

#include "oracle/judging/probe.h"

namespace pixoracle {

// A sample that breaks a property.
struct Violation {
  Judged judged;
  std::size_t sample;
  std::string contrast{};  // what shows that it is this property: ", but 7 in the mirror image"

  [[nodiscard]] std::string text() const { return judged.describe(sample) + contrast; }
};

// What it says about a kernel that it breaks a property.
struct Meaning {
  enum Hint : std::uint8_t { kNone, kLookAtPosition, kFormatsDisagree };

  std::optional<FindingKind> kind{};
  const char* repair = "";  // only if the failure itself shows that it applies
  Hint hint = kNone;        // for a property that has no kind of its own
};

struct BrokenProperty : Meaning, Violation {};

// fuzz/ supplies these, so that RapidCheck stays out of oracle/.
struct PropertyTester {
  // Adds an outcome for each property. `smallest` is the least call that failed the other parts.
  std::function<std::vector<BrokenProperty>(const Probe&, std::uint64_t seed,
                                            const std::optional<OwnedCall>& smallest,
                                            std::vector<PropertyOutcome>& outcomes)>
      test;
  // The simplest call that still fails, within so many tries.
  std::function<OwnedCall(OwnedCall, const std::function<bool(const OwnedCall&)>& fails, int tries)>
      shrink;
};

Diagnosis diagnose(const Job& job, const Settings& settings, const PropertyTester& tester,
                   const std::optional<OwnedCall>& smallest);

// What one failing output shows, where no kernel can be asked for more.
Diagnosis diagnose_image(const OwnedCall& call, const Image& actual);

}  // namespace pixoracle
