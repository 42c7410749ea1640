#include "oracle/subjects/built_in.h"

#include "optimized/targets.h"
#include "oracle/results/scale_flags.h"
#include "reference/blend.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

const std::set<std::string> kBlendOptions{"fade", "mask", "opacity", "solid"};
const Subject kDouble{"reference/double", "scalar", "the reference, evaluated in double", {}, {}};

void add_every_op(std::vector<Subject>& subjects, Subject subject, const auto& blend,
                  const auto& scale) {
  subject.takes = kBlendOptions;
  subject.run = blend;
  for (const OpInfo& op : kTable<BlendOp>) {
    subject.convention = Blending{op.id};
    subjects.push_back(subject);
  }
  subject.takes = all_scale_options();
  subject.run = calling<Scale>(scale);
  subject.convention = Scale{};
  subjects.push_back(subject);
}

std::vector<Subject> list_subjects() {
  std::vector<Subject> subjects;
  for (const optimized::Target& target : optimized::supported_targets()) {
    add_every_op(
        subjects,
        {"optimized", std::string(target.name), "our fixed-point and SIMD kernels", {}, {}},
        [target](const Call& call) {
          optimized::composite_on(target, call.dst, call.src, call.composite());
        },
        std::bind_front(optimized::scale_on, target));
  }
  add_every_op(subjects, kDouble, &reference::blend_in_double, &reference::scale_exactly);
  subjects.back().is_the_judge = true;
  for (const auto& historic : {historic_blends(), historic_scalers()})
    subjects.insert(subjects.end(), historic.begin(), historic.end());
  return subjects;
}

}  // namespace

Subject reference_for(const Ideal& ideal) {
  Subject subject = kDouble;
  subject.convention = Blending{.op = kUnlistedOp, .ideal = &ideal};
  subject.run = reference::blend_in_double;
  subject.takes = kBlendOptions;
  return subject;
}

std::vector<BlendDomain> sampled_combinations() {
  using enum BlendOp;
  using enum Format;
  std::vector<BlendDomain> all;
  for (const BlendOp op : {lerp, over_opaque, over_mixed, over_premul}) {
    for (const Format dst : {default_dst_format(op, rgba), rgb565}) {
      all.push_back({{op, 255, Mask::a8}, {rgba, dst}});
      all.push_back({{op, 255, Mask::a8, Fade::source, true}, {rgba, dst}});
    }
  }
  for (const BlendOp op : {convert, over_opaque, over_premul})
    all.push_back({{op}, {rgba, rgb565}});
  for (const BlendOp op : {in_premul, plus_premul}) {
    for (const Mask mask : {Mask::none, Mask::a8}) all.push_back({{op, 255, mask}, {a8, a8}});
  }
  all.push_back({{over_premul, 255, Mask::none, Fade::source, true}});
  for (const Format format : {gray, rgb565})
    all.push_back({{lerp, 255, Mask::a8}, {format, format}});
  all.push_back({{over_premul, 255, Mask::per_channel}});
  all.push_back({{over_straight, 255, Mask::a8}});
  all.push_back({{plus_straight, 255, Mask::a8, Fade::result}});
  return all;
}

const std::vector<Subject>& built_in_subjects() {
  static const std::vector<Subject> subjects = list_subjects();
  return subjects;
}

}  // namespace pixoracle
