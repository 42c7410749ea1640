// Why a failure needs more than its own inputs: the pixels beside it, its place, or the sizes.
// Each answer rests on calls in which only that one thing was changed.
#pragma once

#include "oracle/judging/probe.h"

namespace pixoracle {

// One sample of a blend that is past the contract.
struct Failure {
  OwnedCall call;
  int x;
  int y;
  std::size_t channel;
  int got;
};

// shortcuts.cc. Empty if the pixel gives the same wherever it is.
std::vector<Finding> explain_by_surroundings(const Probe& probe, Failure failure);
// Only the questions whether a run of like pixels is the cause, or the pixel's own `x` byte.
std::optional<Finding> find_shortcut(const Probe& probe, Failure failure);
std::optional<Finding> find_x_byte(const Probe& probe, Failure failure);

// position.cc. The failing pixel, tried at other widths, places and addresses.
std::optional<Finding> explain_by_place(const Probe& probe, const Failure& failure);

// stale_state.cc. For a call that has an `earlier` one: whether it fails only after that.
std::optional<Finding> explain_by_earlier_call(const Probe& probe, const OwnedCall& call);

// sizes.cc. For a call that a scaler fails.
std::optional<Finding> explain_by_size(const Probe& probe, const OwnedCall& call);

}  // namespace pixoracle
