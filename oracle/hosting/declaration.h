// A kernel's declaration: one line of `key=value` words. docs/your-kernel.md lists the keys.
#pragma once

#include <string_view>

#include "oracle/subjects/subject.h"

namespace pixoracle {

// A subject that lacks only the means to run. Its name is the declared one, which may be empty.
// Throws std::invalid_argument, quoting the line.
Subject declared_subject(std::string_view line);

}  // namespace pixoracle
