// The two halves of `explain`.
#pragma once

#include <string_view>

#include "cli/arguments.h"
#include "oracle/subjects/selection.h"
#include "reference/exact_value.h"

namespace pixoracle {

int explain_blend(const Arguments& arguments, Selection selection);
int explain_scale(const Arguments& arguments, const Selection& selection);

void print_exact(std::string_view what, const reference::ExactValue& exact, bool hidden);

}  // namespace pixoracle
