// The plain text about one entry, which the terminal, JUnit and Markdown share. Lines are indented.
#pragma once

#include <string>

#include "oracle/results/result.h"

namespace pixoracle {

// "all 16,777,216 inputs"
std::string coverage(const Entry& entry);

// What there is to say of a kernel's branches, after its label: those that no input took, or why
// they were not measured.
struct BranchNote {
  std::string label;
  std::string text;
};
std::optional<BranchNote> branch_note(const Entry& entry);
// That and what was assumed, as lines of details().
std::string limit_lines(const Entry& entry);
// A failure that the baseline accepts, in one line in place of details().
std::string known_line(const Entry& entry);

// Counts, counterexamples, findings and notes.
std::string details(const Entry& entry);
std::string test_case_lines(const Entry& entry);
std::string replay_line(const Entry& entry);
std::string change_lines(const Gate::Item& item);
std::string unrecorded_line(const Gate::Item& item);

// The first of many changes, the last, and how many are between them.
std::vector<std::string> shown_changes(const Gate::Item& item);
// "not yet recorded: part tails, finding threshold", or nothing.
std::string unrecorded_phrase(const Gate::Item& item);

}  // namespace pixoracle
