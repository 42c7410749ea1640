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
  std::optional<Mask> mask;
  std::optional<Fade> fade;
  std::optional<bool> solid;
  const Ideal* ideal = nullptr;
  bool is_brief = false;
  bool samples_newer_ops = false;  // among the many of one subject of ours or of a library
};

// The op of a selection that has nothing but an ideal.
inline constexpr std::string_view kIdealName = "ideal";

// `how` with what the selection names.
Blending chosen_blending(Blending how, const Selection& selection);
// Throws std::invalid_argument, saying why, unless there is a formula and something to judge.
void require_defined(const BlendDomain& blend);

// The blends, and "scale".
const Names& op_names();
// For a message, without the hundred names that OPERATOR-KIND stands for.
std::string op_choices();
std::string parse_op(std::string_view text);
// The scale of a subject that takes any. Throws std::invalid_argument if it is out of range.
Scale chosen_scale(const Selection& selection);
// The formats of a subject that takes any.
FormatPair chosen_formats(const Selection& selection, std::optional<BlendOp> op);

}  // namespace pixoracle
