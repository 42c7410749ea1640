// The kinds of finding: the names that a check gives to what is wrong. docs/findings.md explains
// each.
#pragma once

#include <cstdint>

#include "model/table.h"

namespace pixoracle {

enum class FindingKind : std::uint8_t {
  truncates,
  rounds_up,
  divides_by_256,
  wraps,
  channel_swap,
  opaque_not_kept,
  transparent_changes_dest,
  position_dependent,
  reads_outside,
  writes_outside,
  ignores_stride,
  crash,
  timeout,
  nondeterministic,
  shifted,
  other_convention,
  constant_not_kept,
  asymmetric,
  hidden_color_leaks,
  clamps_between_passes,
  wrong_shortcut,
  size_dependent,
  rounds_twice,
  coarse_weights,
  threshold,
  crosstalk,
  breaks_abi,
  differs,
  fails_in_place,
  drops_bits,
};

struct FindingInfo {
  FindingKind id;
  int since;
  std::string_view name;
};

template <>
inline constexpr auto kTable<FindingKind> = std::to_array<FindingInfo>({
    {FindingKind::truncates, 1, "truncates"},
    {FindingKind::rounds_up, 1, "rounds-up"},
    {FindingKind::divides_by_256, 1, "divides-by-256"},
    {FindingKind::wraps, 1, "wraps"},
    {FindingKind::channel_swap, 1, "channel-swap"},
    {FindingKind::opaque_not_kept, 1, "opaque-not-kept"},
    {FindingKind::transparent_changes_dest, 1, "transparent-changes-dest"},
    {FindingKind::position_dependent, 1, "position-dependent"},
    {FindingKind::reads_outside, 1, "reads-outside"},
    {FindingKind::writes_outside, 1, "writes-outside"},
    {FindingKind::ignores_stride, 1, "ignores-stride"},
    {FindingKind::crash, 1, "crash"},
    {FindingKind::timeout, 1, "timeout"},
    {FindingKind::nondeterministic, 1, "nondeterministic"},
    {FindingKind::shifted, 1, "shifted"},
    {FindingKind::other_convention, 1, "other-convention"},
    {FindingKind::constant_not_kept, 1, "constant-not-kept"},
    {FindingKind::asymmetric, 1, "asymmetric"},
    {FindingKind::hidden_color_leaks, 1, "hidden-color-leaks"},
    {FindingKind::clamps_between_passes, 1, "clamps-between-passes"},
    {FindingKind::wrong_shortcut, 2, "wrong-shortcut"},
    {FindingKind::size_dependent, 2, "size-dependent"},
    {FindingKind::rounds_twice, 2, "rounds-twice"},
    {FindingKind::coarse_weights, 2, "coarse-weights"},
    {FindingKind::threshold, 2, "threshold"},
    {FindingKind::crosstalk, 2, "crosstalk"},
    {FindingKind::breaks_abi, 2, "breaks-abi"},
    {FindingKind::differs, 2, "differs"},
    {FindingKind::fails_in_place, 2, "fails-in-place"},
    {FindingKind::drops_bits, 2, "drops-bits"},
});
static_assert(is_whole_table<FindingKind>(20));

}  // namespace pixoracle
