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

}  // namespace

const pixoracle_table* pixoracle_subjects() {
  static std::vector<std::string> lines;
  static std::vector<pixoracle_kernel> kernels;
  if (lines.empty()) {
    const std::string start =
        "takes=all target=" + std::string(pixoracle::optimized::supported_targets().front().name) +
        " op=";
    for (const auto& op : pixoracle::kTable<pixoracle::BlendOp>)
      lines.push_back(start + std::string(op.name));
    lines.push_back(start + "scale");
    // `takes=all` never brings a later filter, so each of those is declared by name.
    for (const auto& filter : pixoracle::kTable<pixoracle::Filter>) {
      if (filter.since == 1) continue;
      lines.push_back(start + "scale takes=antialias,edge,alpha,blend filter=");
      lines.back().append(filter.name).append(" name=").append(filter.name);
    }
    for (const std::string& line : lines) kernels.push_back({line.c_str(), run, nullptr});
  }
  static const pixoracle_table table{PIXORACLE_SUBJECT_VERSION,
                                     static_cast<std::int32_t>(kernels.size()), kernels.data()};
  return &table;
}
