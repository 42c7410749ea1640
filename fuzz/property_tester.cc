#include "fuzz/property_tester.h"

#include "fuzz/properties.h"
#include "fuzz/random_calls.h"
#include "fuzz/test_case.h"

namespace pixoracle {
namespace {

constexpr int kShrinkTries = 400;

std::vector<BrokenProperty> test_properties(const Probe& probe, std::uint64_t seed,
                                            const std::optional<OwnedCall>& smallest,
                                            std::vector<PropertyOutcome>& outcomes) {
  const std::vector<OwnedCall> calls = generate_calls(probe, seed);
  std::vector<BrokenProperty> broken;
  for (const Property& property : properties()) {
    if (!property.holds_for(probe)) continue;
    PropertyOutcome& outcome = outcomes.emplace_back(PropertyOutcome{property.name});
    const bool tries_smallest =
        smallest &&
        (property.on_smallest == OnSmallest::always ||
         (property.on_smallest == OnSmallest::at_own_options && probe.has_own_options(*smallest)));
    for (std::size_t n = tries_smallest ? 0 : 1; n <= calls.size(); ++n) {
      const OwnedCall& call = n == 0 && smallest ? *smallest : calls[n - 1];
      ++outcome.cases;
      std::optional<Violation> violation = property.test(probe, call);
      if (!violation) continue;
      // The last violation that the shrinking saw is kept, since a kernel need not repeat itself.
      const auto fails = [&](const OwnedCall& simpler) {
        std::optional<Violation> found = property.test(probe, simpler);
        if (found) violation = found;
        return found.has_value();
      };
      shrink(call, fails, kShrinkTries);
      outcome.failure = violation->text();
      outcome.test_case = test_case_of(probe, violation->judged, violation->sample);
      broken.push_back({property.meaning, std::move(*violation)});
      break;
    }
  }
  return broken;
}

}  // namespace

PropertyTester property_tester() { return {test_properties, shrink}; }

}  // namespace pixoracle
