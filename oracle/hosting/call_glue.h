// The C or C++ that turns a user's functions and calls into a table of kernels.
#pragma once

#include "oracle/subjects/subject.h"

namespace pixoracle {

// A --symbol or a --call.
struct UserCall {
  std::string text;
  bool is_symbol;
};

// The ways in which the glue can be written. They are tried in turn, until one compiles.
struct GlueStyle {
  bool is_cxx = false;
  // In C++, `dst` and `src` are objects that convert to any pointer. A template or a
  // reinterpret_cast needs real pointers.
  bool has_converting_pointers = false;
  bool checks_abi = true;  // which needs the address and the type of each function
  bool declares_symbols = false;
  bool declares_callees = false;  // in C, without their parameters
};

// `declaration` describes every kernel, and each is named by its number. Throws
// std::invalid_argument for a call that cannot be one of that op.
std::string call_glue(const std::vector<UserCall>& calls, const std::string& declaration,
                      const GlueStyle& style);

// For an error: what a call of that kernel can name.
std::string variables_of(const Subject& declared);

}  // namespace pixoracle
