// The options of a scale as text: one table serves flags, JSON and the choice of subjects.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include <pixoracle/scale.h>

#include "oracle/results/result.h"

namespace pixoracle {

struct ScaleOption {
  const char* name;  // its JSON key. Its flag has `-` for `_`
  void (*read)(std::string_view text, Scale& how);
  std::string (*write)(const Scale& how);  // empty where it is not set
};

const std::vector<ScaleOption>& scale_options();

// "cubic:-1/2"
std::string filter_text(const EnlargeFilter& named);
// Whether the text leaves the filter's parameters open, as "cubic" does and "bicubic" does not.
bool names_a_family(std::string_view filter);

// Their names, and "opacity".
std::set<std::string> all_scale_options();

// What a user typed, by the option's name. `antialias` has an empty value.
using ScaleFlags = std::map<std::string, std::string>;

// `how`, with the flags laid over it. Bad text throws std::invalid_argument.
Scale with_flags(Scale how, const ScaleFlags& flags);

Params scale_params(const Scale& how, const FormatPair& formats);

// Reads "640x480", and refuses what is past the limits.
Size parse_size(std::string_view text, std::string_view what);

}  // namespace pixoracle
