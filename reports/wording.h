// Phrases that the terminal and the pictures share.
#pragma once

#include <cstdint>
#include <string>

#include "oracle/results/result.h"

namespace pixoracle {

// Control characters become escapes, so that a name cannot break a line or steer a terminal.
std::string one_line(std::string_view text);

// Makes a user's text safe to stand in one of our sentences.
using Quoting = std::string (*)(std::string_view text);

// Never "0%" or "100%" unless that is exact.
std::string percent(std::uint64_t part, std::uint64_t whole);

// "+0.5", "-1.992", "0"
std::string signed_level(double error);

// "15,096,274 of 16,777,216 misrounded (90%), error -1.992 to 0, bias -0.996"
std::string tally_phrase(const Tally& tally);

// The colours' counts for a picture. It says what they leave out, if that is more.
std::string colour_caption(const Entry& entry);

// A picture with no alpha anywhere shows only the checkerboard behind it, so its label says so.
std::string picture_label(std::string_view name, const Image& shown);

// "15,605 of 98,688 samples differ from over_c"
std::string twin_phrase(const Entry& entry);

// "to the bytes of over_c", "to within 1 of over_c"
std::string twin_rule(const Entry& entry, Quoting quoted = one_line);

// With the CPU, where that is not this machine's: "aarch64", "sve on aarch64"
std::string target_label(const Entry& entry);

// "it fails only on an empty row; try --min-width 1"
std::string precondition_phrase(const Entry& entry);

// Whether it fails `exact` with nothing misrounded. That takes in a `nearest` filter that chooses
// the other of two equally near pixels, whose error can be of any size.
bool only_breaks_ties_low(const Entry& entry);

inline constexpr const char* kTiesExplained =
    "no sample is misrounded. It only rounds some exact halves down, which the contract 'exact' "
    "refuses and 'nearest' takes";

// "white at alpha 8 over white, 100 times: 255 becomes 199"
std::string drift_phrase(const Drift& drift);

// The subject, the op and the options, which a person needs to tell entries apart.
std::string entry_title(const Entry& entry);

// "at opacity 255", if a blend takes others that its sweep left to the sampled parts.
std::string held_opacity(const Entry& entry);

// Its findings, each without the evidence and the advice that the one before it has just given.
std::vector<Finding> shown_findings(const Entry& entry);

}  // namespace pixoracle
