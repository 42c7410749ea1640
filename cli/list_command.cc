#include <algorithm>

#include <fmt/format.h>

#include "cli/commands.h"
#include "optimized/targets.h"
#include "oracle/hosting/cpus.h"
#include "oracle/hosting/libraries.h"
#include "oracle/subjects/built_in.h"

namespace pixoracle {

namespace {

// Each name once, with the ops and the summary of its first kernel.
void print_subjects(const std::vector<Subject>& subjects) {
  for (auto first = subjects.begin(); first != subjects.end(); ++first) {
    const auto same_name = [&](const Subject& other) { return other.name == first->name; };
    if (std::any_of(subjects.begin(), first, same_name)) continue;
    const bool one_op = std::none_of(first, subjects.end(), [&](const Subject& other) {
      return same_name(other) && other.op_name() != first->op_name();
    });
    fmt::print("  {:<43}{:<20}{}\n", first->name, one_op ? first->op_name() : "every op",
               first->summary);
  }
}

}  // namespace

int run_list(const Arguments& /*arguments*/) {
  fmt::print("Subjects (a name selects all beneath it, as 'historic' does):\n");
  print_subjects(built_in_subjects());
  for (const Library& library : kLibraries) {
    try {
      print_subjects(library_subjects(library, Settings{}.timeout));
    } catch (const std::runtime_error&) {
      fmt::print("  {:<43}missing: it needs the package {}\n", library.name, library.package);
    }
  }
  fmt::print("\nOps:\n");
  for (const OpInfo& op : kTable<BlendOp>) fmt::print("  {:<22}{}\n", op.name, op.summary);
  fmt::print("  {:<22}{}\n", "scale", "with a filter, and a blend in the same step");
  fmt::print("\nOperators: {}\n", join(names_of<Operator>(), " "));
  fmt::print("Masks: {}\n", join(names_of<Mask>(), " "));
  fmt::print("Filters: {}\n", join(names_of<Filter>(), " "));
  fmt::print("Edges:");
  for (const EdgeInfo& edge : kTable<Edge>)
    fmt::print(" {}{}", edge.name, edge.id == Edge::padded ? ":L,T,R,B" : "");
  fmt::print("\n");
  Names targets;
  for (const optimized::Target& target : optimized::supported_targets())
    targets.push_back(target.name);
  fmt::print("Targets of this CPU, best first: {}\n", join(targets, " "));
  fmt::print("CPUs for --cpu: {}\n", join(cpu_names(), " "));
  fmt::print("Formats, with bytes in memory order: {}\n", join(names_of<Format>(), " "));
  fmt::print("Contracts: exact nearest faithful within:X\n");
  fmt::print("Findings: {}\n", join(names_of<FindingKind>(), " "));
  return kExitPassed;
}

}  // namespace pixoracle
