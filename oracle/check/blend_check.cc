// The parts of a blend's check.
#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "oracle/check/coverage.h"
#include "oracle/check/kernel_check.h"
#include "oracle/check/layout.h"
#include "oracle/check/sweep.h"
#include "oracle/check/tuple_sweep.h"
#include "oracle/diagnosis/surroundings.h"
#include "oracle/inputs/blend_cases.h"
#include "oracle/inputs/second_calls.h"
#include "oracle/judging/closeup.h"
#include "oracle/judging/compare_blend.h"
#include "oracle/judging/draw_plane.h"

namespace pixoracle {
namespace {

// The inputs as `explain` takes them. Empty for a failure that also needs a neighbour, a lane or
// another channel, and that it would not show.
std::string inputs_that_show(const Counterexample& example, const BlendWitness& witness, Job job) {
  BlendInputs inputs{0, 255, 0, 255, 255};
  std::string words;
  for (const auto& [name, value] : example.inputs) {
    inputs.*std::ranges::find(kInputs, name, &InputInfo::name)->member = value;
    words += fmt::format(" {}={}", name, value);
  }
  job.formats = witness.given.formats;
  if (run_one_pixel(job, inputs)[witness.channel] != witness.sample.got) return "";
  return words;
}

// ", with 255 in the destination's x byte", for those that are not 0.
std::string x_bytes_text(const Failure& failure) {
  std::string text;
  for (const auto& [image, name] :
       {std::pair(&failure.call.src, "source"), std::pair(&failure.call.dst, "destination")}) {
    const FormatInfo& format = info_of(image->format());
    const int byte = format.x_byte();
    const int level = byte < 0 ? 0 : image->bytes_at(failure.x, failure.y)[byte] & format.x_bits();
    if (level != 0) text += fmt::format(", with {} in the {}'s x byte", level, name);
  }
  return text;
}

OwnedCall call_of(const Job& job, const BlendPixels& given) {
  return given.row(job.domain().how, job.subject->width_from(1));
}

class BlendCheck final : public KernelCheck {
 public:
  BlendCheck(const Job& job, const Settings& settings)
      : job_(job),
        settings_(settings),
        judge_(job.domain(), settings.contract),
        probe_(job, settings) {}

  std::vector<PlannedPart> plan(Entry& entry) override {
    const std::uint64_t tuples = domain_size(job_.domain());
    const std::uint64_t bound = sweep_bound(job_, settings_);
    std::vector<PlannedPart> parts{
        {"sweep", (job_.is_brief ? 0 : 0x1p24) + static_cast<double>(std::min(tuples, bound)),
         [=, this](Part& part, const Advance& advance) {
           part.exhaustive = tuples <= bound;
           if (job_.open_options.contains("opacity") && !job_.is_brief)
             part.covers = fmt::format("at opacity {}", job_.opacity.last);
           const auto earlier = std::exchange(judge_.failures, {});
           sweep_blend(job_, settings_, judge_, advance);
           part.digest = judge_.digest;
           if (job_.twin != nullptr) part.differences = judge_.differences;
           part.order = judge_.failures.worst_order();
           judge_.failures.merge(earlier);
         }}};
    const auto add_part = [&](const CaseSet& set) {
      parts.push_back(case_part(
          set.name, set.pixels, [set](Part& /*part*/) { return CaseSet(set); }, entry));
    };
    if (job_.is_brief) {
      add_part(blend_brief_cases(job_));
      return parts;
    }
    // The guarded calls run first, since they can say most about a crash.
    if (!job_.subject->is_formula)
      parts.push_back({"layout", 0, small_images(check_layouts, entry), 1});
    if (!job_.open_options.empty() || !job_.other_formats.empty())
      parts.push_back({"options", 0, small_images(check_other_options, entry)});
    // A formula is a function of one channel in a loop of ours, so it has no other path.
    if (job_.subject->is_formula) return parts;

    const auto on_paths =
        static_cast<double>(std::min(tuples, settings_.effort == Effort::max ? bound : 1 << 24));
    parts.push_back(path_part("tails", 30 * on_paths, Path::tails,
                              "short rows, and the pixels before an aligned address", entry));
    if (!job_.how.is_solid())
      parts.push_back(path_part("source-runs", 5 * on_paths, Path::source_runs,
                                "runs of 320 of one source pixel", entry));
    if (job_.how.blend()->reads_destination())
      parts.push_back(path_part("destination-runs", 5 * on_paths, Path::destination_runs,
                                "runs of 320 of one destination pixel", entry));
    if (job_.how.has_mask())
      parts.push_back(path_part("mask-runs", 5 * on_paths, Path::mask_runs,
                                "runs of 320 or more of one mask", entry));
    const std::vector<CaseSet> sets{blend_content_cases(job_, settings_),
                                    blend_shape_cases(job_, settings_)};
    std::ranges::for_each(sets, add_part);
    // Only a user's kernel is loaded afresh for its check.
    if (job_.subject->is_external) {
      add_part(blend_first_call(job_));
      parts.back().urgency = 2;
      add_part(second_calls(job_, settings_));
    }
    if (!job_.subject->instrumented) return parts;
    const auto search = [this, sets, &entry](Part& part) {
      part.follows_code = true;
      return coverage_cases(job_, settings_, sets, entry);
    };
    parts.push_back(case_part("coverage", 1e8, search, entry));
    return parts;
  }

  std::optional<OwnedCall> sum_up(Entry& entry) override {
    entry.exhaustive = entry.parts.front().exhaustive;
    entry.channels = judge_.channels();
    if (declined_small_ > 0)
      entry.notices.push_back(fmt::format("the kernel declined {} small images", declined_small_));
    for (const auto& [kind, witness] : judge_.failures.examples())
      entry.counterexamples.push_back(described(kind, witness, entry));
    // Another shard may need this one's share of the map.
    if (settings_.shard.count > 0) entry.heat_map = judge_.heat_map;
    const auto& smallest = judge_.failures.smallest;
    if (!smallest) return std::nullopt;
    const std::optional<Failure> located =
        shows_alone(*smallest) ? std::nullopt : locate(*smallest);
    // The diagnosis asks about single calls.
    if (located && located->call.earlier) return std::nullopt;
    return located ? located->call : call_of(job_, smallest->given);
  }

  void draw(Entry& entry) override {
    const auto& worst = judge_.failures.worst;
    entry.images = draw_plane(job_, judge_, worst ? worst->given : ordinary_pixels(job_.domain()));
    // The plane is made of long rows, which may not show a fault of another path.
    if (worst &&
        !shows_as_much(*entry.images, std::abs(worst->sample.got - worst->sample.expected)))
      entry.images = draw_in_its_call(*worst).value_or(*entry.images);
    if (worst) entry.tops = tops_of(info_of(worst->given.formats.dst));
    entry.images->order = worst ? entry.counterexamples.back().order : Order{1};
    entry.heat_map = std::move(judge_.heat_map);
  }

 private:
  // A part whose calls can be made again.
  struct Source {
    std::string name;
    std::function<OwnedCall(const Origin&)> call_at{};
  };

  void record(const BlendEvidence& evidence, Part& part) {
    const BlendJudge& own = evidence.judge;
    part.failed_samples = own.failed_samples;
    part.digest = own.digest;
    part.order = own.failures.worst_order();
    part.channels = job_.other_formats.empty() || part.exhaustive
                        ? own.channels()
                        : stored_channels(own.tallies, Format::rgba, true);
    judge_.failures.merge(own.failures);
  }

  decltype(PlannedPart::run) small_images(decltype(&check_layouts) check, Entry& entry) {
    return [this, check, &entry](Part& part, const Advance& /*advance*/) {
      BlendEvidence evidence{BlendJudge(job_.domain(), settings_.contract)};
      check(job_, settings_.seed, evidence);
      record(evidence, part);
      part.is_repeated = true;
      declined_small_ += evidence.declined;
      if (evidence.worst_call) worst_small_calls_.emplace(part.name, *evidence.worst_call);
      for (const Finding& finding : evidence.findings) add_finding(entry.findings, finding);
    };
  }

  // `run` is given the part's number, and sets the call_at of that source.
  PlannedPart later_part(
      const std::string& name, double weight, Entry& entry,
      const std::function<BlendEvidence(Part&, std::size_t number, const Advance&)>& run) {
    sources_.push_back({name});
    const auto run_and_explain = [this, run, number = sources_.size(), &entry](
                                     Part& part, const Advance& advance) {
      const BlendEvidence evidence = run(part, number, advance);
      record(evidence, part);
      part.findings = evidence.findings;
      part.exhaustive = part.exhaustive && evidence.declined == 0;
      part.unjudged_calls = evidence.declined + evidence.too_large;
      // Without a count, which would differ from shard to shard.
      if (evidence.declined > 0)
        entry.notices.push_back("the kernel declined some images of " + part.name +
                                ", which were not judged");
      const auto& worst = evidence.judge.failures.worst;
      if (!worst) return;
      part.order = confirmed(*worst, job_.domain(), Example::worst).order;
      const auto located = locate(*worst);
      if (!located) return;
      if (!located->call.earlier) {
        part.explanation = explain_by_surroundings(probe_, *located);
      } else if (const auto finding = explain_by_earlier_call(probe_, located->call)) {
        part.explanation = {*finding};
      }
    };
    return {name, weight, run_and_explain, 0, 2};
  }

  PlannedPart path_part(const std::string& name, double weight, Path path, const char* covers,
                        Entry& entry) {
    return later_part(
        name, weight, entry, [=, this](Part& part, std::size_t number, const Advance& advance) {
          const auto tiles = std::make_shared<const PathTiles>(job_, path, settings_);
          sources_[number - 1].call_at = [tiles](const Origin& origin) {
            return tiles->arranged(tiles->tile(origin.index),
                                   tiles->arrangements(origin.index).at(origin.variant));
          };
          part.exhaustive = tiles->is_exhaustive();
          part.covers = covers;
          return run_path(job_, settings_, *tiles, number, advance);
        });
  }

  PlannedPart case_part(const std::string& name, double weight,
                        const std::function<CaseSet(Part&)>& make, Entry& entry) {
    return later_part(name, weight, entry,
                      [=, this](Part& part, std::size_t number, const Advance& advance) {
                        const CaseSet cases = make(part);
                        sources_[number - 1].call_at = [=, this](const Origin& origin) {
                          return cases.call(origin.index, settings_.seed, number);
                        };
                        part.covers = cases.covers;
                        return run_cases(job_, settings_, cases, number, advance);
                      });
  }

  [[nodiscard]] const std::string& source_name(const BlendWitness& witness) const {
    return sources_[witness.origin.part - 1].name;
  }

  [[nodiscard]] std::optional<ImagePair> draw_in_its_call(const BlendWitness& witness) const {
    if (const auto located = locate(witness)) return draw_around(*located, source_name(witness));
    for (const auto& [part, call] : worst_small_calls_) {
      if (const auto located = locate_in(call, witness)) return draw_around(*located, part);
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<ImagePair> draw_around(const Failure& failure,
                                                     const std::string& part) const {
    constexpr int kSide = 48;
    const OwnedCall& call = failure.call;
    const std::optional<Image> output = probe_.output(call);
    if (!output) return std::nullopt;
    const Rect window = closeup_window(*output, failure.x, failure.y, kSide);
    std::optional<ImagePair> images = compare_blend(call.window(window), cropped(*output, window),
                                                    settings_, job_.subject->writes_alpha)
                                          .images;
    if (images)
      images->caption =
          fmt::format("from x={} y={} of {}, in {}", window.x, window.y, call.sizes(), part);
    return images;
  }

  [[nodiscard]] bool shows_alone(const BlendWitness& witness) const {
    const auto output = probe_.output(call_of(job_, witness.given));
    return output && output->at(0, 0)[witness.channel] == witness.sample.got;
  }

  // Nothing for the parts that keep no calls, or if the failure does not come again.
  [[nodiscard]] std::optional<Failure> locate(const BlendWitness& witness) const {
    if (witness.origin.part == 0) return std::nullopt;
    return locate_in(sources_[witness.origin.part - 1].call_at(witness.origin), witness);
  }

  [[nodiscard]] std::optional<Failure> locate_in(OwnedCall call,
                                                 const BlendWitness& witness) const {
    const std::optional<Image> output = probe_.output(call);
    for (int y = 0; output && y < output->height(); ++y) {
      for (int x = 0; x < output->width(); ++x) {
        if (output->at(x, y)[witness.channel] == witness.sample.got &&
            call.src.at(x, y) == witness.given.src && call.dst.at(x, y) == witness.given.dst &&
            call.mask_at(x, y) == witness.given.mask)
          return Failure{std::move(call), x, y, witness.channel, witness.sample.got};
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Counterexample described(Example kind, const BlendWitness& witness,
                                         const Entry& entry) const {
    Counterexample example = confirmed(witness, job_.domain(), kind);
    const Subject& subject = *job_.subject;
    if (const std::string words = inputs_that_show(example, witness, job_); !words.empty()) {
      example.replay = fmt::format(
          "pixoracle explain{}{}{} --contract {}{}", subject.selector("--subject "),
          subject.formats && subject.family.empty() && witness.given.formats.since() == 1
              ? ""
              : to_flags(format_params(witness.given.formats)),
          to_flags(blending_params(job_.domain().how)), entry.contract, words);
      return example;
    }
    example.replay = entry.replay;
    example.setting = witness.given.text(job_.domain().how);
    if (shows_alone(witness)) return example;
    const std::optional<Failure> located = locate(witness);
    if (located) example.setting += x_bytes_text(*located);
    example.setting += located ? fmt::format(", at x={} y={} of {} in {}", located->x, located->y,
                                             located->call.sizes(), source_name(witness))
                       : witness.origin.part == 0
                           ? ", in a row of other pixels"
                           : fmt::format(", in {}, but not when that call is made again by itself",
                                         source_name(witness));
    return example;
  }

  const Job& job_;
  const Settings& settings_;
  BlendJudge judge_;  // has the counts of the sweep, and the failures of every part
  Probe probe_;
  std::vector<Source> sources_;
  std::map<std::string, OwnedCall> worst_small_calls_;  // by part
  std::size_t declined_small_ = 0;
};

}  // namespace

std::unique_ptr<KernelCheck> blend_check(const Job& job, const Settings& settings) {
  return std::make_unique<BlendCheck>(job, settings);
}

Pixel run_one_pixel(const Job& job, const BlendInputs& inputs) {
  OwnedCall call = grey_pixels(inputs, job.formats).row(job.domain().how, 1);
  job.subject->run(call.onto(call.dst));
  return call.dst.at(0, 0);
}

}  // namespace pixoracle
