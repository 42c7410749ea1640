// The questions that name a fault. Each goes by the kernel's behaviour alone, and answers only on
// evidence that is past the contract. `samples` are the judged ordinary_calls().
#pragma once

#include "oracle/diagnosis/diagnose.h"
#include "oracle/identify/errors.h"
#include "oracle/judging/probe.h"

namespace pixoracle {

// rounding.cc
std::optional<Finding> find_rounding(const Probe& probe, const std::vector<Judged>& samples);
// `what` says whose errors they are.
Finding describe_rounding(const Errors& errors, const std::string& what);
std::optional<Finding> find_wrapping(const Probe& probe, const std::vector<Judged>& samples,
                                     const Judged* failure);
std::optional<Finding> find_clamping_between_passes(const Probe& probe);

// scaler_precision.cc
std::vector<Finding> find_lost_precision(const Probe& probe);
std::optional<Finding> find_premultiplied_bytes(const Probe& probe);

// identities.cc. What further calls show about an opaque or clear source that fails; may be empty.
std::string advice_on_identity(const Probe& probe, const Violation& violation, FindingKind kind);
std::optional<Finding> find_change_at_zero_opacity(const Probe& probe);

// flat_images.cc. `flat` is a flat image that the scaler changes at that sample.
Finding describe_changed_constants(const Probe& probe, const Judged& flat, std::size_t sample);
// Whether it writes a wrong level for a flat image too dim for any sum to overflow, at those sizes.
bool changes_dim_constants(const Probe& probe, OwnedCall call);

// channels.cc
std::optional<Finding> find_channel_swap(const std::vector<Judged>& samples);

// position.cc
std::optional<Finding> find_nondeterminism(const Probe& probe, const OwnedCall& suspect);
std::optional<Finding> find_blend_position(const Probe& probe, const OwnedCall& suspect);
std::optional<Finding> find_scale_position(const Probe& probe);
std::optional<Finding> find_unwritten_pixels(const std::vector<Judged>& samples);
// Empty unless a scaler fails beside the edges, and nowhere else.
std::string advice_on_edges(const std::vector<Judged>& samples);

// conventions.cc
struct Convention {
  std::optional<Finding> finding;
  std::string flags;              // that would fit
  Errors errors{};                // under those
  std::vector<Finding> causes{};  // of those errors, as far as the images show
  bool is_only_shifted = false;
};
Convention find_convention(const Probe& probe, const std::vector<Judged>& samples);

// drift.cc. It needs no failure: a loose contract hides it.
std::optional<Drift> find_drift(const Probe& probe);

}  // namespace pixoracle
