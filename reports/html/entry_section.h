// All that is known of one entry.
#pragma once

#include <string>

#include "oracle/results/result.h"

namespace pixoracle::html {

// Markup.
std::string op_with_flags(const Entry& entry);

std::string entry_section(const Entry& entry, const std::string& anchor, bool is_known);

}  // namespace pixoracle::html
