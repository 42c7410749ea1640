// One thing to check: a kernel with its options settled.
#pragma once

#include <limits>
#include <vector>

#include "oracle/subjects/subject.h"

namespace pixoracle {

// The inputs that a blend can be given.
struct BlendDomain {
  Blending how;  // at any opacity
  FormatPair formats{};
  Levels opacity{};
  bool writes_alpha = true;

  [[nodiscard]] const OpInfo& op() const { return how.info(); }
  [[nodiscard]] bool judges_alpha() const {
    return writes_alpha && op().alpha_inputs != 0 && info_of(formats.dst).has_alpha();
  }
  // Whether version 0.1 could check it. Its inputs then stay as they were, for its baselines.
  [[nodiscard]] bool is_of_version_1() const { return how.since(formats) == 1; }
  [[nodiscard]] unsigned inputs(std::size_t channel) const {
    return at(opacity.first).inputs(channel);
  }
  // The values that an input can take in these formats. No colour has more than green.
  [[nodiscard]] Levels levels_of(Input input, std::size_t channel = 1) const;
  // The inputs that run across and down its pictures.
  [[nodiscard]] std::pair<Input, Input> axes() const;
  [[nodiscard]] Params params() const;
  [[nodiscard]] Blending at(int level) const { return how.at(level); }
};

Params format_params(const FormatPair& formats);
// Its mask, fade, solid source and ideal, where they are not the usual ones.
Params blending_params(const Blending& how);

// Which samples of a sweep's row bring new inputs.
struct Counting {
  unsigned channels;  // as bits
  Differences& into;
  std::size_t columns = 1;  // the first so many of every `period` pixels
  std::size_t period = 1;   // a power of two
  bool asks_which_is_nearer = true;
};

struct Job {
  const Subject* subject = nullptr;
  Operation how;  // at the highest of `opacity`
  FormatPair formats;
  Levels opacity;
  // What the kernel takes and the user did not name. Small cases vary these.
  std::vector<FormatPair> other_formats{};
  std::set<std::string> open_options{};
  bool has_open_parameter = false;  // of its filter
  // What the user named of a scaler's images.
  std::optional<Size> from{};
  std::optional<Size> size{};
  std::optional<std::string> only_case{};
  std::string given_flags{};  // all that the user named, to replay the job

  bool is_brief = false;  // it gets a small sample, and no more

  // Under --same-as: the kernel whose bytes it has to give, and how the user named that.
  const Subject* twin = nullptr;
  std::string same_as{};
  std::function<void(const Call&, const Counting&)> sweep_both{};  // is set by a TwinWatch

  // What has stopped the kernel before, and is left out when the check starts again.
  std::set<std::string> skipped_parts{};
  std::int64_t too_many_pixels = std::numeric_limits<std::int64_t>::max();

  // A level of 0 to 255 itself, or one that stands for it if the job has only a range of them.
  [[nodiscard]] int opacity_for(int level) const {
    return opacity.count() == 1 || opacity.holds(level) ? level
                                                        : opacity.first + level % opacity.count();
  }
  // For a blend.
  [[nodiscard]] BlendDomain domain() const {
    return {std::get<Blending>(how), formats, opacity, subject->writes_alpha};
  }
  void sweep(const Call& call, const Counting& counting) const {
    if (sweep_both) return sweep_both(call, counting);
    subject->run(call);
  }
  [[nodiscard]] Params params() const;
  [[nodiscard]] std::string command(const Settings& settings) const {
    return "pixoracle check" + subject->selector() + given_flags + settings.flags();
  }
};

}  // namespace pixoracle
