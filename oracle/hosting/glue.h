// The C that turns a user's formula or function into a table of kernels.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "oracle/subjects/subject.h"

namespace pixoracle {

std::string expression_glue(const std::string& colour, const std::optional<std::string>& alpha,
                            const FormatPair& formats, const std::string& declaration);

struct SymbolCall {
  bool is_scaler;
  bool with_opacity;
  bool is_declared;  // the glue is compiled together with the function's source
};

// Each kernel is named after its symbol.
std::string symbol_glue(const std::vector<std::string>& symbols, const SymbolCall& call,
                        const std::string& declaration);

}  // namespace pixoracle
