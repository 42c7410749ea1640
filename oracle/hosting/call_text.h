// Reads as much of the C or C++ in a --call as the glue needs. It is no parser: where it is wrong,
// the glue does not compile, and the text is then used as it was typed.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pixoracle {

// Whether the text has that variable or function, outside comments, strings and member names.
bool mentions(std::string_view text, std::string_view name);

// The same, but not for a variable that the text declares itself.
bool reads_variable(std::string_view text, std::string_view name);

// Whether it has `name(` after a type.
bool declares_function(std::string_view text, std::string_view name);

bool is_function_name(std::string_view text);

// A call that may be of the user's kernel.
struct Invocation {
  std::size_t begin;  // in the text
  std::size_t end;
  std::string callee;  // "over", "simd::over<4>", "table->over"
  std::vector<std::string> arguments;
  bool takes_images;  // it mentions dst or src

  // An argument that counts or assigns cannot be evaluated a second time.
  [[nodiscard]] bool can_be_repeated() const;
};

// Those that are whole statements or take the images, and are not within another's arguments.
std::vector<Invocation> invocations_in(std::string_view text);

}  // namespace pixoracle
