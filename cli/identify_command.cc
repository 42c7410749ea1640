#include <stdexcept>

#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/image_inputs.h"
#include "cli/options.h"
#include "cli/subjects.h"
#include "reports/identities.h"
#include "reports/image_files.h"

namespace pixoracle {
namespace {

Identity identify_files(const Arguments& arguments, const Selection& selection) {
  if (!arguments.has("--src") || !arguments.has("--actual") || !arguments.words.empty() ||
      names_user_code(arguments)) {
    throw std::invalid_argument(
        "identify takes a subject, or --src and --actual; see 'pixoracle identify --help'");
  }
  const std::string& path = arguments.flags.at("--actual");
  const FormatPair formats = chosen_formats(selection, std::nullopt);
  const std::optional<Size> size =
      selection.from ? selection.size : size_of_dumps(arguments, blend_paths(arguments));
  Image actual = load_image(path, formats.dst, size);
  const Blending blend = chosen_blending({}, selection);
  const bool as_scale = selection.op.value_or("scale") == "scale" && !blend.has_mask() &&
                        !blend.is_solid && (selection.op || formats.since() == 1);
  const Scale base = as_scale ? scale_from(selection) : Scale{};
  Arguments sized = arguments;
  if (is_raw_file(arguments.flags.at("--src")))
    sized.flags.try_emplace("--from", actual.size_text());
  OwnedCall files = as_scale ? load_scale_case(sized, base, formats, actual.size())
                             : load_blend_images(arguments, blend, formats, actual.size());
  const bool as_blend = selection.op != "scale" && files.src.size_text() == actual.size_text();
  Identity identity{path, "file", files.src.size_text() + " to " + actual.size_text(), {}, formats};
  if (as_blend && !arguments.has("--dst"))
    identity.hint = "If it was blended onto another image, name that with --dst.";
  for (const char* flag :
       {"--filter", "--antialias", "--align", "--light", "--enlarge-filter", "--enlarge-align"}) {
    if (arguments.has(flag))
      fmt::print(stderr, "pixoracle: note: identify tries every choice of {}, and not only yours\n",
                 flag);
  }
  Observations seen;
  seen.push_back({std::move(files), std::move(actual)});
  identity.fit = identify_image(seen, {as_blend, as_scale, arguments.has("--dst"), base, blend});
  return identity;
}

}  // namespace

int run_identify(const Arguments& arguments) {
  Selection selection = selection_from(arguments);
  std::vector<Identity> identities;
  if (arguments.has("--src") || arguments.has("--actual") ||
      (arguments.words.empty() && !names_user_code(arguments))) {
    identities = {identify_files(arguments, selection)};
  } else {
    selection.target = arguments.value("--target").value_or("best");
    selection.every_filter = false;
    // A formula's inputs are the same under any op, and this one takes every byte.
    if (!arguments.all("--expr").empty() && !selection.op) selection.op = "over-mixed";
    const Chosen chosen = choose(arguments, arguments.words, "", selection);
    for (const Job& job : chosen.jobs) {
      for (Identity& identity : identify_subject(job, settings_from(arguments)))
        identities.push_back(std::move(identity));
    }
  }
  const std::vector<std::string> plots = write_filter_plots(report_folder(arguments), identities);
  fmt::print("{}", arguments.has("--json") ? identities_json(identities, plots)
                                           : identities_text(identities, plots));
  return kExitPassed;
}

}  // namespace pixoracle
