#include "cli/commands.h"
#include "cli/image_inputs.h"
#include "cli/options.h"
#include "cli/subjects.h"
#include "oracle/hosting/isolation.h"
#include "oracle/hosting/placed_call.h"
#include "reports/image_files.h"

namespace pixoracle {

int run_render(const Arguments& arguments) {
  const Selection selection = selection_from(arguments);
  // Both refuse what makes no sense for one image.
  if (selection.op == "scale") {
    scale_from(selection);
  } else {
    const BlendDomain blend = blend_domain_from(selection);
    require_destination(arguments, blend.at(blend.opacity.first));
  }
  Selection of_kernel = selection;
  if (selection.op != "scale") of_kernel.size.reset();
  const Chosen chosen = choose_one(arguments, of_kernel);
  const Job& job = chosen.jobs.front();

  OwnedCall call = job.how.blend() != nullptr
                       ? load_blend_images(arguments, *job.how.blend(), job.formats,
                                           size_of_dumps(arguments, blend_paths(arguments)))
                       : load_scale_case(arguments, *job.how.scale(), job.formats, selection.size);
  const auto render = [&] {
    if (job.how.scale() != nullptr) return run_placed(*job.subject, call).actual;
    job.subject->run(call.onto(call.dst));
    return std::move(call.dst);
  };
  write_image(arguments.flags.at("--output"),
              run_safely(*job.subject, render, settings_from(arguments).timeout));
  return kExitPassed;
}

}  // namespace pixoracle
