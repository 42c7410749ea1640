#include "oracle/subjects/built_in.h"

#include "optimized/targets.h"
#include "oracle/results/scale_flags.h"
#include "reference/blend.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

void add_every_op(std::vector<Subject>& subjects, Subject subject, const auto& blend,
                  const auto& scale) {
  subject.takes = all_scale_options();
  subject.run = calling<Blend>(blend);
  for (const OpInfo& op : kTable<BlendOp>) {
    subject.convention = Blend{op.id};
    subjects.push_back(subject);
  }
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
        std::bind_front(optimized::blend_on, target), std::bind_front(optimized::scale_on, target));
  }
  add_every_op(subjects,
               {"reference/double", "scalar", "the reference, evaluated in double", {}, {}},
               &reference::blend_in_double, &reference::scale_exactly);
  subjects.back().is_the_judge = true;
  for (const auto& historic : {historic_blends(), historic_scalers()})
    subjects.insert(subjects.end(), historic.begin(), historic.end());
  return subjects;
}

}  // namespace

const std::vector<Subject>& built_in_subjects() {
  static const std::vector<Subject> subjects = list_subjects();
  return subjects;
}

}  // namespace pixoracle
