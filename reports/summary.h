// What a run prints on the terminal: a line for what passed, a few for what failed.
#pragma once

#include <filesystem>
#include <string>

#include "reports/report.h"
#include "reports/wording.h"

namespace pixoracle {

// The verdict, and how much was swept. Names that a user chose go through `quoted`.
std::string closing_lines(const Result& result, Quoting quoted = one_line);

// `report` may be empty.
std::string summary(const Result& result, const std::filesystem::path& report,
                    const PictureIndex& pictures, bool in_colour);

}  // namespace pixoracle
