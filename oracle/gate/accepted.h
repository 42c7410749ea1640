// What a baseline keeps of one entry.
#pragma once

#include <map>
#include <set>

#include "oracle/results/result.h"

namespace pixoracle {

struct Accepted {
  // Raise this with the `since` of any new part or finding, and when a diagnosis changes its names.
  static constexpr int kRevision = 2;

  struct Figures {
    std::uint64_t misrounded = 0;
    std::uint64_t ties_down = 0;
    double largest_error = 0;
    // These three from revision 2 on.
    double min_error = 0;
    double max_error = 0;
    std::uint64_t levels_off = 0;  // of all misrounded samples together

    bool operator==(const Figures&) const = default;
  };
  struct Cases {
    std::uint64_t judged = 0;
    std::uint64_t failed = 0;
  };
  struct Part {
    int since = 1;
    bool was_stopped = false;
    bool follows_code = false;
    std::uint64_t unjudged_calls = 0;
    std::optional<std::uint64_t> digest;
    Cases count;  // of a scaler's images, or of a blend's samples
    double worst_error = 0;
    std::map<std::string, Figures> figures;  // of "colour" and "alpha", where not all as expected
    // Under --same-as, in place of those: the samples that are not the twin's.
    std::uint64_t differing = 0;
  };

  int revision = 1;
  // Of what this subject is judged against. Errors against two such ideals cannot be compared.
  int ideal_revision = 1;
  std::string subject;
  std::string op;
  std::map<std::string, std::string> params;
  std::string target;
  std::string cpu;  // none in a record of version 0.1, or one that holds for any
  std::string contract;
  std::string options;  // the flags that narrowed the run
  bool passed = false;
  std::map<std::string, Figures> channels;
  std::set<std::string> findings;
  std::set<std::string> broken_properties;

  // These three are of the parts that version 0.1 had, and mean what they did there.
  double worst_error = 0;  // of any failing sample, counted or not
  std::map<std::string, Cases> cases;
  std::map<std::string, std::uint64_t> failed_samples;  // in the parts that have any

  // From revision 2 on.
  std::map<std::string, Part> parts;
  std::set<std::string> memory_faults;  // "reads after the source" and so on
  std::set<std::string> abi_faults;     // "changes r15"
  bool lacks_coverage = false;          // that was required
};

Accepted accepted_from(const Entry& entry, const Scope& scope);

// The places of the memory faults among these.
std::set<std::string> memory_faults_in(const std::vector<Finding>& findings);

}  // namespace pixoracle
