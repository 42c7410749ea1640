// Everything that a run found, as plain values. Writers turn it into text, JSON and pictures.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "model/call.h"
#include "model/findings.h"
#include "oracle/results/differences.h"
#include "oracle/results/settings.h"
#include "oracle/results/tally.h"
#include "oracle/support/image.h"

namespace pixoracle {

// Each name is that of a flag, with `_` for `-`.
using Params = std::vector<std::pair<std::string, std::variant<std::string, int, bool>>>;

std::string value_text(const Params::value_type::second_type& value);

// " --format rgba --opacity 128"
std::string to_flags(const Params& params);

enum class Channel : std::uint8_t { r, g, b, a, gray };
inline const Names kChannelNames{"r", "g", "b", "a", "gray"};
inline std::string name_of(Channel channel) { return enum_name(channel, kChannelNames); }
inline std::string channel_name(std::size_t channel, Format format) {
  return name_of(info_of(format).is_grey() && channel != kAlpha ? Channel::gray
                                                                : static_cast<Channel>(channel));
}
using ChannelTallies = std::vector<std::pair<Channel, Tally>>;
// The colours that the format stores, and then perhaps alpha.
ChannelTallies stored_channels(const Tallies& tallies, Format format, bool with_alpha);

// Sorts evidence, so that the shards of a run agree on which to keep: the least.
using Order = std::vector<std::int64_t>;

// A name for something that is wrong, with its evidence.
struct Finding {
  FindingKind kind{};
  std::string message;
  Order order{};
  std::vector<std::string> places{};  // sorted: "reads after the source", "changes r15"

  [[nodiscard]] bool is_of_memory() const {
    return kind == FindingKind::reads_outside || kind == FindingKind::writes_outside;
  }
  // The kernel strayed, crashed or hung.
  [[nodiscard]] bool is_accident() const {
    return is_of_memory() || kind == FindingKind::crash || kind == FindingKind::timeout;
  }
};

// Of each kind, the least by its order stays, or else the first. It gets the places of all.
void add_finding(std::vector<Finding>& findings, const Finding& finding);

// For a part that is made of separate images.
struct CaseCounts {
  std::string covers;
  std::size_t total = 0;  // that were judged
  std::size_t declined = 0;
  std::size_t failed = 0;
  std::string first_failure;
  std::size_t first_failed_case = 0;
};

struct Part {
  std::string name;
  bool exhaustive = false;
  double seconds = 0;
  std::optional<CaseCounts> cases{};
  // For a blend's parts other than the sweep.
  std::optional<std::uint64_t> failed_samples{};
  int since = 1;             // 2 for a part that version 0.1 did not have
  bool is_repeated = false;  // whole, by every shard
  // Its inputs come from the kernel's code, so its counts cannot be compared with another run's.
  bool follows_code = false;
  std::string covers{};                   // for a part without `cases`
  ChannelTallies channels{};              // its own figures, if they are not among the entry's
  std::optional<std::uint64_t> digest{};  // of its judged output. Those of shards add up
  bool was_stopped = false;               // by a crash or a timeout, so that it has no figures
  std::size_t unjudged_calls = 0;         // that were declined, or too large
  // What a part since 2 saw directly; the others add theirs to the entry's.
  std::vector<Finding> findings{};
  // Why its worst failure happens there and not elsewhere, and that failure's key.
  std::vector<Finding> explanation{};
  Order order{};
  std::optional<Differences> differences{};  // under --same-as

  [[nodiscard]] Tally all_channels() const;
  [[nodiscard]] bool has_gross_error() const;
};

// No way of rounding explains an error of this many levels.
inline constexpr int kGrossError = 8;

// A need of the kernel's that was not declared, and under which some of its failure goes away.
struct Precondition {
  std::string flags;
  std::string breach;        // "on an empty row"
  bool then_passes = false;  // in the parts that were run again under it
};

double seconds_of(const auto& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Of all failing samples, a report shows these two.
enum class Example : std::uint8_t { smallest, worst };
inline const Names kExampleNames{"smallest", "worst"};

struct Counterexample {
  Example kind = Example::smallest;
  std::vector<std::pair<std::string, int>> inputs;
  Params params;  // where they differ from the entry's
  std::string channel;
  std::string exact;
  Sample sample;
  std::string replay;
  Order order{};
  std::string setting{};  // what else it needs, if the inputs alone do not show it
  // Under --same-as.
  std::optional<int> twin_level{};
  std::string pattern{};  // a sentence on where in a row it shows
};

// What lies behind each pixel of a window of an ImagePair.
struct Closeup {
  static constexpr int kSide = 256;  // at most

  Rect window;
  std::vector<float> exact{};  // r, g, b and a of each pixel; NaN where that is not judged
  // As rgba, where the op reads them. For a scale, the source pixel under the sample point.
  std::optional<Image> src{};
  std::optional<Image> dst{};
  std::vector<int> opacity{};   // of each row, for a blend that has one
  std::vector<float> across{};  // a scale's sample points, for each column
  std::vector<float> down{};
  std::optional<Image> mask{};  // as rgba
};

// Both are rgba, with the stored levels. Samples that are not judged are equal in both.
struct ImagePair {
  Image expected;
  Image actual;
  bool alpha_judged = false;
  std::string caption;
  std::optional<Image> source{};  // where the oracle made it up
  Closeup closeup{};              // around the worst sample
  Order order{};
};

struct PropertyOutcome {
  std::string name;
  std::size_t cases = 0;
  std::string failure{};    // empty if it held
  std::string test_case{};  // C, for the shrunk failure
};

// A blend that should change nothing, done again and again.
struct Drift {
  std::string blend;        // "white at alpha 8 over white"
  std::vector<int> levels;  // the right one, and then the result of each round
};

// Colour errors of a seeded sample. Bin i is centred on (i - kMiddle)/kPerLevel, and the two at
// the ends also hold all beyond.
struct FineHistogram {
  static constexpr int kPerLevel = 16;
  static constexpr int kMiddle = 40;

  std::array<std::uint64_t, 2 * kMiddle + 1> counts{};

  void add(double error);
  [[nodiscard]] std::uint64_t samples() const;
};

// What direct questions to the kernel showed. It follows from the job, the seed and the smallest
// counterexample alone, so a merged run takes that of the shard which found the smallest.
struct Diagnosis {
  std::vector<PropertyOutcome> properties;
  std::vector<Finding> findings;
  std::vector<std::string> notices;  // evidence that has no kind of its own
  std::string suggested_flags;       // of a convention that fits better
  std::optional<Drift> drift;
  FineHistogram errors;
};

// What was found for one kernel or image.
struct Entry {
  enum class Kind : std::uint8_t { blend_kernel, scale_kernel, blended_image, scaled_image, diff };

  Kind kind = Kind::blend_kernel;
  std::string subject;
  std::string op;
  Params params;
  std::string target;
  std::string contract;
  bool exhaustive = false;
  bool judged_any = true;
  std::vector<Part> parts;
  ChannelTallies channels;
  std::vector<Counterexample> counterexamples;
  std::vector<Finding> findings;  // that the parts saw directly: of memory and of the process
  Diagnosis diagnosis;
  std::vector<std::string> notices;  // what was left unjudged, and why
  std::string replay;
  std::optional<HeatMap> heat_map;
  std::optional<ImagePair> images;
  bool is_formula = false;  // a formula, to be ranked among the others
  int rank = 0;             // from 1
  // "file:line" of each branch that no input took. Not set where that was not measured.
  std::optional<std::vector<std::string>> unreached{};
  std::string why_no_coverage{};  // in a few words, for a user's kernel
  bool requires_coverage = false;
  bool was_too_slow = false;  // for the largest images, which were then left out
  std::string cpu{};          // none for an image, or in a shard of version 0.1
  bool is_portable = false;   // it is built in, and gives the same bytes on any CPU
  Params assumed{};           // the preconditions that every call met
  std::optional<Precondition> precondition{};
  std::string twin{};     // whose bytes it has to give, in place of the exact ones
  Pixel tops = kAllOnes;  // the highest level of each channel of the destination
  int since = 1;          // 2 for a library's kernel that version 0.1 did not have

  [[nodiscard]] std::string id() const;
  [[nodiscard]] bool passed() const;
  [[nodiscard]] bool is_image() const {
    return kind != Kind::blend_kernel && kind != Kind::scale_kernel;
  }
  // By a crash or a timeout, so that it has no counts.
  [[nodiscard]] bool stopped_early() const { return parts.empty(); }
  [[nodiscard]] bool is_grey() const {
    return !channels.empty() && channels[0].first == Channel::gray;
  }
  // "smallest" or "worst"; but "first" where failures are ordered by their place in an image.
  [[nodiscard]] std::string label_of(const Counterexample& example) const;
  // The params that a command would have to name.
  [[nodiscard]] Params named_params() const;
  // Both include those of the diagnosis. Each kind of finding comes once.
  [[nodiscard]] std::vector<Finding> all_findings() const;
  [[nodiscard]] std::vector<std::string> all_notices() const;
  [[nodiscard]] bool is_nondeterministic() const;
  [[nodiscard]] bool has_accident() const;
  [[nodiscard]] bool has_gross_error() const;
  // "it fails only on an empty row", or nothing.
  [[nodiscard]] std::string precondition_text() const;
  // Those of a precondition, and then those of a convention that fits better.
  [[nodiscard]] std::string suggested_flags() const;
  // From the twin: in all parts; in a blend's sweep, or all parts of a scaler; and the latter
  // unless they are none.
  [[nodiscard]] Differences all_differences() const;
  [[nodiscard]] Differences counted_differences() const;
  [[nodiscard]] Differences refereed_differences() const;
  // The first that failed and has a test case.
  [[nodiscard]] const PropertyOutcome* shrunk_failure() const;
  [[nodiscard]] Tally all_channels() const;
  // Alpha stands in where no colour is stored.
  [[nodiscard]] Tally colour_channels() const;
  [[nodiscard]] bool fails_only_on_ties() const {
    const auto is_a_tie = [](const Counterexample& example) { return example.sample.tie_down; };
    return contract == "exact" && twin.empty() && !counterexamples.empty() &&
           std::ranges::all_of(counterexamples, is_a_tie) && headline().misrounded() == 0 &&
           headline().largest_error() <= 0.5;
  }
  // Whether it had only the few inputs of --brief.
  [[nodiscard]] bool is_brief() const {
    return contains(params, Params::value_type{"brief", true});
  }
  // One of its `images`, with the levels of a narrow format widened so that it can be looked at.
  [[nodiscard]] Image shown(const Image& levels) const {
    if (tops == kAllOnes) return levels;
    return changed(levels, [&](const Pixel& pixel) { return rescaled(pixel, tops, kAllOnes); });
  }
  // The same as all_channels(), but its least and greatest error are those of any part.
  [[nodiscard]] Tally headline() const;
  // Whether a part's own figures tell something that the entry's do not.
  [[nodiscard]] bool stands_out(const Part& part) const;
  // Whether there is anything to see: a failure, or a byte that is not the expected one.
  [[nodiscard]] bool differs() const;
};

// What a run was asked for, which says what it should have found in a baseline.
struct Scope {
  std::vector<std::string> subjects;  // each with all beneath it
  std::string op;                     // empty for any
  std::string target = "all";
  Params options;                           // that were named
  std::vector<std::string> lacked_targets;  // by the CPU
  std::uint32_t code_checksum = 0;          // of the files that were named

  bool operator==(const Scope&) const = default;
};

// How a run stands to a baseline.
struct Gate {
  enum class Status : std::uint8_t { same, better, changed, added, skipped, worse, vanished };

  // A part or a finding that the baseline is too old to hold.
  struct Unrecorded {
    std::string name;
    bool is_failing_part = false;
  };

  struct Item {
    std::string id;
    Status status;
    std::vector<std::string> changes{};
    std::vector<Unrecorded> unrecorded{};
    bool output_changed = false;
    std::string cpu{};  // of a record that did not run

    [[nodiscard]] std::string status_name() const;
    [[nodiscard]] std::vector<std::string> unrecorded_lines() const;
  };

  std::string file;
  bool updated = false;       // to this run, which is then accepted
  std::vector<Item> items{};  // one for each entry, and then those that did not run
  bool frozen = false;        // any change in the output fails

  [[nodiscard]] bool accepts(const Item& item) const {
    return updated || (item.status < Status::worse && !(frozen && item.output_changed));
  }
};

struct Result {
  Effort effort = Effort::normal;
  std::uint64_t seed = 1;
  Shard shard;
  std::vector<Entry> entries;
  Scope scope{};
  std::optional<Gate> gate{};

  // Under a baseline, whether nothing got worse.
  [[nodiscard]] bool passed() const;
  [[nodiscard]] bool accepts(std::size_t entry) const;
};

}  // namespace pixoracle
