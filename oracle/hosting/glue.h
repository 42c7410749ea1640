// The C that turns a user's formula into a table of kernels.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "oracle/subjects/subject.h"

namespace pixoracle {

std::string expression_glue(const std::string& colour, const std::optional<std::string>& alpha,
                            const std::string& declaration);

// A table whose kernels are pixoracle_run_0 and so on. `endings` is C that follows each
// declaration.
std::string table_glue(const std::vector<std::string>& declarations,
                       const std::vector<std::string>& endings = {});

}  // namespace pixoracle
