// The subjects and options that a user names.
#pragma once

#include "oracle/results/scale_flags.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// What is not set leaves the choice to each subject.
struct Selection {
  std::vector<std::string> subjects;
  std::vector<std::string> families;  // of the user's own kernels
  std::optional<std::string> kernel;  // the one of those to take
  std::vector<std::string> symbols;   // or the functions and the calls
  std::uint32_t code_checksum = 0;
  bool runs_elsewhere = false;
  bool target_is_a_wish = false;  // a subject that lacks it runs its best
  std::string target = "all";     // a name, "best" or "all"
  std::optional<std::string> op;
  std::optional<Format> format;
  std::optional<Format> dst_format;
  std::optional<Levels> opacity;
  ScaleFlags scale;
  bool every_filter = true;  // where none is named; otherwise the default one
  std::optional<Size> from;
  std::optional<Size> size;
  std::optional<std::string> only_case;
  std::optional<std::string> same_as;
};

// The blends, and "scale".
const Names& op_names();
// The scale of a subject that takes any. Throws std::invalid_argument if it is out of range.
Scale chosen_scale(const Selection& selection);
// The formats of a subject that takes any.
FormatPair chosen_formats(const Selection& selection, std::optional<BlendOp> op);

}  // namespace pixoracle
