#include <algorithm>
#include <filesystem>
#include <stdexcept>

#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/image_inputs.h"
#include "cli/options.h"
#include "cli/subjects.h"
#include "reports/timings.h"

namespace pixoracle {
namespace {

// From adwaita-icon-theme: a camera with a soft shadow, on a clear ground.
constexpr const char* kIcon = "/usr/share/icons/Adwaita/512x512/devices/camera-web.png";

Selection bench_selection(Arguments arguments) {
  // For a blend, --size is only that of the images.
  const bool is_blend = arguments.has("--op") ? lower_case(arguments.flags.at("--op")) != "scale"
                                              : arguments.has("--ideal");
  if (is_blend) arguments.flags.erase("--size");
  if (!is_blend && !arguments.has("--op") && !arguments.has("--from"))
    throw std::invalid_argument("no op was given; name one with --op, from " + op_choices());
  Selection selection = selection_from(arguments);
  if (is_blend && blend_domain_from(selection).how.needs_opacity() && !selection.opacity)
    selection.opacity = Levels{128, 128};
  if (!is_blend && !selection.from)
    throw std::invalid_argument("a scale needs the source's size; give --from WIDTHxHEIGHT");
  if (!is_blend) selection.scale.try_emplace("filter", "bilinear");
  selection.target = arguments.value("--target").value_or("best");
  selection.target_is_a_wish = true;
  return selection;
}

}  // namespace

int run_bench(const Arguments& arguments) {
  const Selection selection = bench_selection(arguments);
  const Size size = parse_size(arguments.flags.at("--size"), "--size");
  Chosen chosen = choose(arguments, arguments.words, "optimized", selection);
  // A kernel that also blends does other work than one that only scales.
  const auto does_other_work = [&](const Job& job) {
    const Scale* scale = job.how.scale();
    const Scale wanted = scale == nullptr ? Scale{} : scale_from(selection);
    return scale != nullptr && (scale->blend != wanted.blend ||
                                scale->checker.has_value() != wanted.checker.has_value());
  };
  if (!std::all_of(chosen.jobs.begin(), chosen.jobs.end(), does_other_work))
    std::erase_if(chosen.jobs, does_other_work);
  const std::string& target = chosen.scope.target;
  if (target != "best" && target != "all" &&
      std::none_of(chosen.jobs.begin(), chosen.jobs.end(),
                   [&](const Job& job) { return job.subject->target == target; }))
    throw std::invalid_argument(
        fmt::format("no kernel here has --target {}; see 'pixoracle list'", target));

  const std::string picture =
      arguments.value("--picture").value_or(std::filesystem::exists(kIcon) ? kIcon : "");
  const BenchResult result =
      bench(chosen.jobs,
            {selection.from.value_or(size), size,
             picture.empty() ? drawn_picture() : load_image(picture, Format::rgba)},
            settings_from(arguments));
  const std::string name = picture.empty() ? "drawn discs" : picture;
  fmt::print("{}",
             arguments.has("--json") ? timings_json(result, name) : timings_text(result, name));
  return result.had_crash ? kExitFailed : kExitPassed;
}

}  // namespace pixoracle
