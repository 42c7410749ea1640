#include "oracle/check/joint_targets.h"

#include <algorithm>
#include <map>

#include "oracle/support/image.h"

namespace pixoracle {

std::vector<std::vector<std::size_t>> group_by_target(const std::vector<Job>& jobs) {
  std::vector<std::vector<std::size_t>> groups(jobs.size());
  std::map<std::string, std::size_t> firsts;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const Job& job = jobs[i];
    const std::string key =
        job.subject->name + " " + job.subject->op_name() + to_flags(job.params()) + job.given_flags;
    const bool is_alone = job.subject->is_external || job.twin != nullptr;
    groups[is_alone ? i : firsts.emplace(key, i).first->second].push_back(i);
  }
  return groups;
}

JointTargets::JointTargets(Job first, std::vector<const Subject*> subjects)
    : subjects_(std::move(subjects)), joint_(*first.subject), job_(std::move(first)) {
  joint_.run = [this](const Call& call) { run(call); };
  job_.subject = &joint_;
}

void JointTargets::run(const Call& call) {
  const std::ptrdiff_t stride = std::ptrdiff_t{call.dst.width} * info_of(call.dst.format).bytes;
  const std::ptrdiff_t size = stride * call.dst.height;
  thread_local std::vector<std::uint8_t> bytes;
  if (std::ssize(bytes) <= 3 * size) bytes.resize(static_cast<std::size_t>(3 * size + 1));
  const auto copy = [&](int number) {
    return ImageView{bytes.data() + number * size, call.dst.width, call.dst.height, stride,
                     call.dst.format};
  };
  const ImageView before = copy(0);
  const ImageView first = copy(1);
  const ImageView other = call.dst.stride == stride ? call.dst : copy(2);
  copy_rows(call.dst, before);
  subjects_.front()->run(call);
  copy_rows(call.dst, first);
  for (std::size_t i = 1; i < subjects_.size() && agree_; ++i) {
    copy_rows(before, call.dst);
    subjects_[i]->run(call);
    if (other.data != call.dst.data) copy_rows(call.dst, other);
    if (!std::equal(first.data, first.data + size, other.data)) agree_ = false;
  }
}

}  // namespace pixoracle
