// Our own kernels as a user's table, to be built for another CPU and checked through a runner.
#include <string>
#include <vector>

#include "model/c_request.h"
#include "optimized/targets.h"

namespace {

int run(const pixoracle_request* request, const void* /*context*/) {
  using namespace pixoracle;
  const Call call = to_call(*request);
  if (const Scale* how = call.how.scale()) {
    scale(call.dst, call.src, *how);
  } else {
    composite(call.dst, call.src, call.composite());
  }
  return PIXORACLE_DONE;
}

// Those of version 1 and the scalers, or with -DFAST_PATHS the forms that composite-inl.h serves.
std::vector<std::string> declarations() {
  using namespace pixoracle;
  std::vector<std::string> lines;
#ifdef FAST_PATHS
  for (const OpInfo& op : kTable<BlendOp>) {
    const std::string name = "op=" + std::string(op.name);
    const bool is_weighted = op.since == 1 && op.takes_opacity() && !op.has(kStraightResult);
    const bool is_plain =
        op.kind == OpKind::premul && op.composes && op.composes < Operator::color_dodge;
    for (const char* formats : {" name=bytes", " name=words dst_format=rgb565"}) {
      if (is_weighted || is_plain)
        lines.push_back(name + formats + (is_weighted ? " takes=mask,solid" : ""));
    }
  }
  lines.insert(
      lines.end(),
      {"op=plus-premul name=a8 format=a8 takes=mask", "op=in-premul name=a8 format=a8 takes=mask",
       "op=lerp name=gray format=gray mask=a8", "op=lerp name=565 format=rgb565 mask=a8"});
#else
  for (const BlendOp op : values_of<BlendOp>(1))
    lines.push_back("takes=all op=" + std::string(info_of(op).name));
  lines.emplace_back("takes=all op=scale");
  // `takes=all` never brings a later filter, so each of those is declared by name.
  for (const auto& filter : kTable<Filter>) {
    if (filter.since == 1) continue;
    lines.emplace_back("op=scale takes=antialias,alpha,blend,light,enlarge_filter filter=");
    lines.back().append(filter.name).append(" name=").append(filter.name);
    lines.back().append(" edge=").append(std::array{"wrap", "reflect", "mirror"}[lines.size() % 3]);
  }
#endif
  for (std::string& line : lines)
    line.append(" target=").append(optimized::supported_targets().front().name);
  return lines;
}

}  // namespace

const pixoracle_table* pixoracle_subjects() {
  static const std::vector<std::string> lines = declarations();
  static std::vector<pixoracle_kernel> kernels;
  if (kernels.empty()) {
    for (const std::string& line : lines) kernels.push_back({line.c_str(), run, nullptr});
  }
  static const pixoracle_table table{PIXORACLE_SUBJECT_VERSION,
                                     static_cast<std::int32_t>(kernels.size()), kernels.data()};
  return &table;
}
