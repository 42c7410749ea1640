// The inputs of one part of a check, as numbered calls. Each can be made again from its number.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "oracle/support/owned_call.h"
#include "oracle/support/random.h"

namespace pixoracle {

// Reads past the end are the common fault, so that is where the guard lies. Strides vary.
inline Placement usual_placement(std::size_t index) {
  return {.src_gap = static_cast<int>(index % 7), .dst_gap = static_cast<int>(index % 5)};
}

struct CaseSet {
  std::string name;
  std::string covers;
  bool exhaustive = false;
  std::size_t count = 0;
  double pixels = 0;  // roughly, in all cases
  std::function<OwnedCall(std::size_t index, Random& random)> make;

  std::function<Placement(std::size_t index)> place = usual_placement;
  bool other_options = false;  // its cases are judged, but not counted with the job's own
  bool has_pictures = false;   // which say more in a report than one row does
  int since = 1;  // as in a Part. From 2 on, `make` sets the placement too, and `place` is not used

  // `stream` tells the set from the others of its check.
  [[nodiscard]] OwnedCall call(std::size_t index, std::uint64_t seed, std::uint64_t stream) const {
    Random random(seed, stream << 48 | index);
    OwnedCall made = make(index, random);
    if (since == 1) made.placement = place(index);
    made.make_whole();
    return made;
  }
};

// Cases of one kind.
struct Family {
  std::size_t count;
  std::function<OwnedCall(std::size_t index, Random& random)> make;
};

// A sampled part, new since version 0.1, that has one family after another.
inline CaseSet joined(std::string name, std::string covers, double pixels,
                      const std::vector<Family>& families) {
  CaseSet set{std::move(name),
              std::move(covers),
              false,
              0,
              pixels,
              [families](std::size_t index, Random& random) {
                auto family = families.begin();
                for (; index >= family->count; ++family) index -= family->count;
                return family->make(index, random);
              }};
  for (const Family& family : families) set.count += family.count;
  set.since = 2;
  return set;
}

}  // namespace pixoracle
