// Puts single calls to one job's kernel, and judges them sample by sample.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "oracle/inputs/blend_tuples.h"
#include "oracle/inputs/contents.h"
#include "oracle/judging/closeup.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// Samples are numbered 4 * (y * width + x) + channel.
struct Judged {
  OwnedCall call;
  Image actual;
  Image expected;             // the actual byte, where a sample is not judged
  std::vector<double> exact;  // NaN where it is not
  std::vector<bool> failing;  // under the contract, decided exactly
  bool strayed = false;       // it touched memory outside its images, which explains any value

  [[nodiscard]] int x_of(std::size_t sample) const {
    return static_cast<int>(sample / 4) % actual.width();
  }
  [[nodiscard]] int y_of(std::size_t sample) const {
    return static_cast<int>(sample / 4) / actual.width();
  }
  [[nodiscard]] int level_in(const Image& image, std::size_t sample) const {
    return image.at(x_of(sample), y_of(sample))[sample % 4];
  }
  // For a blend.
  [[nodiscard]] BlendInputs inputs_of(std::size_t sample) const {
    return pixels_at(call, x_of(sample), y_of(sample)).inputs(sample % 4);
  }
  [[nodiscard]] int got(std::size_t sample) const { return level_in(actual, sample); }
  [[nodiscard]] double error(std::size_t sample) const { return got(sample) - exact[sample]; }
  [[nodiscard]] double largest_error() const;
  [[nodiscard]] std::optional<std::size_t> first_failure() const;
  // "s=1 sa=2 d=3, channel r, gives 2 for 3"
  [[nodiscard]] std::string describe(std::size_t sample, bool with_place = true) const;
};

// Whether two samples should be equal, are not, and one of them is past the contract.
bool disagree(const Judged& left, std::size_t left_sample, const Judged& right,
              std::size_t right_sample);
// The first such sample of two outputs of one size.
std::optional<std::size_t> disagreement(const Judged& left, const Judged& right);

struct Spot;

class Probe {
 public:
  Probe(Job job, const Settings& settings) : job_(std::move(job)), contract_(settings.contract) {}

  // Both give nothing for a call that the kernel declines, whose sizes or opacity the user ruled
  // out, or whose solid source has several colours.
  [[nodiscard]] std::optional<Image> output(const OwnedCall& call) const;
  [[nodiscard]] std::optional<Judged> judge(const OwnedCall& call) const;
  // For a scale of any size, since judge() keeps 40 bytes for each output pixel. False if there is
  // no output, or if the kernel strayed.
  bool for_each_failure(const OwnedCall& call,
                        const std::function<void(const Spot&, const Image& actual)>& visit) const;

  // With the job's options, at the nearest sizes that the kernel may be given. A blend has `to`.
  [[nodiscard]] OwnedCall noise(Size from, Size to, Content content, Random& random) const;
  [[nodiscard]] Size source_size(Size wanted) const {
    return job_.from.value_or(
        Size{std::max(wanted.width, job_.subject->terms.min_width), wanted.height});
  }
  [[nodiscard]] Size output_size(Size wanted) const;
  // The same, but under `nearest` where this is under `exact`.
  [[nodiscard]] Probe allowing_ties() const;
  // From here on, noise() has the options and formats of this call.
  void follow(const OwnedCall& call);

  // Whether a call has the formats, and a scale the options, that noise() gives.
  [[nodiscard]] bool has_own_options(const OwnedCall& call) const;

  [[nodiscard]] const Job& job() const { return job_; }
  [[nodiscard]] const Blending* blend() const { return job_.how.blend(); }
  [[nodiscard]] const Scale* scale() const { return job_.how.scale(); }
  [[nodiscard]] const FormatPair& formats() const { return job_.formats; }
  [[nodiscard]] Levels opacity() const { return job_.opacity; }
  [[nodiscard]] bool judges_alpha(Format dst_format) const;
  [[nodiscard]] const Contract& contract() const { return contract_; }
  // The first memory fault of each kind in any call so far.
  [[nodiscard]] const std::vector<Finding>& memory_findings() const { return memory_findings_; }

 private:
  void judge_blend(Judged& judged) const;
  void judge_scale(Judged& judged) const;

  Job job_;
  Contract contract_;
  mutable std::vector<Finding> memory_findings_;
  mutable bool last_call_strayed_ = false;
};

}  // namespace pixoracle
