// The subjects that a command line names.
#pragma once

#include <list>

#include "cli/arguments.h"
#include "oracle/results/settings.h"
#include "oracle/subjects/selection.h"

namespace pixoracle {

struct Chosen {
  std::vector<Subject> subjects;
  std::vector<Job> jobs;  // which point into the above, so this is moved and not copied
  Scope scope{};
  std::list<Subject> pairs{};  // or, under --same-as, into these
};

bool names_user_code(const Arguments& arguments);

// `fallback` serves if neither the words nor the flags name any subject.
Chosen choose(const Arguments& arguments, std::vector<std::string> words,
              const std::string& fallback, Selection selection, const pixoracle_kernel& linked = {},
              const pixoracle_kernel& linked_twin = {});

// The one kernel of --subject, at its best target unless one is named.
Chosen choose_one(const Arguments& arguments, Selection selection);

}  // namespace pixoracle
