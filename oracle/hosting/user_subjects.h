// The ways in for a user's kernel.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "oracle/subjects/selection.h"
#include "oracle/support/process.h"

namespace pixoracle {

// As typed.
struct UserCode {
  Words files{};
  Words symbols{};
  Words calls{};
  Words includes{};
  Words expressions{};
  Words alpha_expressions{};
  Words programs{};
  std::optional<std::string> cpu{};
  std::optional<std::string> cc{};
  std::optional<std::string> cflags{};
  std::optional<std::string> runner{};
  std::map<std::string, std::string> terms{};  // by their keys
  pixoracle_kernel linked{};                   // one of this very program, if it has a function
  pixoracle_kernel linked_twin{};              // and the one that it is compared with
  std::optional<std::string> twin_alpha{};     // for a formula in --same-as
  bool measures_coverage = false;              // so sources get an instrumented copy too
};

// Builds and loads it all. Code that cannot declare its conventions takes those of the selection.
// The subjects of one formula, library or program form one list. Sets the selection's checksum.
std::vector<std::vector<Subject>> user_subjects(const UserCode& code, Selection& selection,
                                                double timeout);

}  // namespace pixoracle
