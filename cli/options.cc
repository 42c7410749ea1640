#include "cli/options.h"

#include <stdexcept>

#include <fmt/format.h>

#include "oracle/hosting/ideal_build.h"
#include "oracle/support/numbers.h"
#include "oracle/support/parallel.h"

namespace pixoracle {

namespace {

// Any of them implies --op scale.
void read_scale_flags(const Arguments& arguments, Selection& selection) {
  std::string given;
  const auto value_of = [&](const std::string& name) {
    // In a command on files, a size may only be that of a dump.
    const bool is_of_files =
        name == "size" && selection.op.value_or("") != "scale" &&
        (arguments.has("--src") || arguments.command == "diff") &&
        (selection.op || arguments.command == "identify" || arguments.command == "diff");
    if (arguments.has(flag_of(name)) && !is_of_files) given = flag_of(name);
    return arguments.value(flag_of(name));
  };
  for (const ScaleOption& option : scale_options()) {
    if (const auto text = value_of(option.name)) selection.scale[option.name] = *text;
  }
  if (const auto text = value_of("from")) selection.from = parse_size(*text, "--from");
  if (const auto text = value_of("size")) selection.size = parse_size(*text, "--size");
  if (const auto text = value_of("case")) selection.only_case = lower_case(*text);
  if (given.empty()) return;
  if (selection.op.value_or("scale") != "scale") {
    throw std::invalid_argument(
        fmt::format("{} is for --op scale; drop it for {}", given, *selection.op));
  }
  selection.op = "scale";
}

void read_blend_flags(const Arguments& arguments, Selection& selection) {
  if (const auto text = arguments.value("--mask")) selection.mask = parse_name<Mask>(*text, "mask");
  if (const auto text = arguments.value("--fade")) selection.fade = parse_name<Fade>(*text, "fade");
  if (arguments.has("--solid")) selection.solid = true;
  selection.is_brief = arguments.has("--brief");
  if (arguments.has("--mask-image")) {
    if (selection.mask == Mask::none)
      throw std::invalid_argument("--mask none takes no --mask-image; drop one");
    selection.mask = selection.mask.value_or(Mask::a8);
  }
  std::optional<std::string> colour = arguments.value("--ideal");
  std::string alpha = arguments.value("--alpha-ideal").value_or("");
  // Where only alpha is stored, either flag can only be meant for that.
  if (selection.dst_format.value_or(selection.format.value_or(Format::rgba)) == Format::a8 &&
      (colour || !alpha.empty()))
    colour = alpha = alpha.empty() ? colour.value_or("") : alpha;
  if (!colour && arguments.has("--alpha-ideal"))
    throw std::invalid_argument("--alpha-ideal goes with --ideal, which says what the colours are");
  if (!colour) return;
  selection.ideal = &built_ideal(*colour, alpha);
  selection.op = selection.op.value_or(std::string(kIdealName));
  if (names_mask(*selection.ideal)) selection.mask = selection.mask.value_or(Mask::a8);
}

Shard parse_shard_flag(const std::string& text) {
  const auto terms = split(text, '/');
  if (terms.size() != 2)
    throw std::invalid_argument(fmt::format("--shard is '{}'; write it as K/N, such as 1/4", text));
  const auto count = parse_integer(terms[1], "the N of --shard K/N", 1, Shard::kMaxCount);
  return {static_cast<int>(parse_integer(terms[0], "the K of --shard K/N", 1, count)),
          static_cast<int>(count)};
}

void require_one_opacity(const Selection& selection) {
  if (selection.opacity && selection.opacity->count() > 1) {
    throw std::invalid_argument(
        fmt::format("--opacity {} is for 'check' of a blend; give a number from 0 to 255",
                    selection.opacity->text()));
  }
}

}  // namespace

Settings settings_from(const Arguments& arguments) {
  // Every JSON reader holds a seed of this size exactly.
  constexpr std::int64_t kMaxSeed = (std::int64_t{1} << 53) - 1;

  Settings settings;
  settings.threads = hardware_threads();
  if (const auto text = arguments.value("--contract")) settings.contract = parse_contract(*text);
  if (const auto text = arguments.value("--effort")) {
    settings.effort = parse_enum<Effort>(*text, effort_names(), "effort");
  }
  if (const auto text = arguments.value("--seed")) {
    settings.seed = static_cast<std::uint64_t>(parse_integer(*text, "--seed", 0, kMaxSeed));
  }
  if (const auto text = arguments.value("--threads")) {
    settings.threads = static_cast<int>(parse_integer(*text, "--threads", 1, kMaxThreads));
  }
  settings.threads = threads_that_fit(settings.threads);
  if (const auto text = arguments.value("--timeout")) {
    const Fraction seconds = parse_fraction(*text, "--timeout");
    if (seconds.numerator <= 0)
      throw std::invalid_argument("--timeout is not positive; give some seconds");
    settings.timeout = static_cast<double>(seconds.numerator) / seconds.denominator;
  }
  settings.require_coverage = arguments.has("--require-coverage");
  if (const auto text = arguments.value("--shard")) settings.shard = parse_shard_flag(*text);
  return settings;
}

std::string report_folder(const Arguments& arguments) {
  return arguments.value("--out").value_or("pixoracle-report");
}

Selection selection_from(const Arguments& arguments) {
  Selection selection;
  if (const auto text = arguments.value("--op")) {
    selection.op = parse_op(*text);
  }
  if (const auto text = arguments.value("--format")) {
    selection.format = parse_name<Format>(*text, "format");
  }
  if (const auto text = arguments.value("--dst-format")) {
    selection.dst_format = parse_name<Format>(*text, "format");
  }
  if (const auto text = arguments.value("--opacity"))
    selection.opacity = parse_levels(*text, "--opacity");
  selection.same_as = arguments.value("--same-as");
  selection.target = arguments.value("--target").value_or("all");
  read_blend_flags(arguments, selection);
  read_scale_flags(arguments, selection);
  for (const char* flag : {"--mask", "--mask-image", "--fade", "--solid", "--ideal"}) {
    if (arguments.has(flag) && selection.op == "scale")
      throw std::invalid_argument(fmt::format("{} is for a blend; drop it for a scale", flag));
  }
  return selection;
}

BlendDomain blend_domain_from(const Selection& selection) {
  if (!selection.op)
    throw std::invalid_argument("no op was given; name one with --op, from " + op_choices());
  const BlendOp op = selection.op == kIdealName
                         ? kUnlistedOp
                         : parse_enum<BlendOp>(*selection.op, op_names(), "op");
  require_one_opacity(selection);
  const Levels opacity = selection.opacity.value_or(Levels{});
  const BlendDomain blend{chosen_blending({op}, selection), chosen_formats(selection, op), opacity};
  if (opacity != Levels{} && !blend.op().takes_opacity())
    throw std::invalid_argument(fmt::format("{} has no opacity; drop --opacity", blend.op().name));
  require_defined(blend);
  return blend;
}

Scale scale_from(const Selection& selection) {
  require_one_opacity(selection);
  return chosen_scale(selection);
}

}  // namespace pixoracle
