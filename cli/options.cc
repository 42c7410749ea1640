#include "cli/options.h"

#include <stdexcept>

#include <fmt/core.h>

#include "oracle/support/numbers.h"
#include "oracle/support/parallel.h"

namespace pixoracle {

namespace {

// Any of them implies --op scale.
void read_scale_flags(const Arguments& arguments, Selection& selection) {
  std::string given;
  const auto value_of = [&](const std::string& name) {
    if (arguments.has("--" + name)) given = name;
    return arguments.value("--" + name);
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
        fmt::format("--{} is for --op scale; drop it for {}", given, *selection.op));
  }
  selection.op = "scale";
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
    selection.op = op_names()[find_name(*text, op_names(), "op")];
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
  read_scale_flags(arguments, selection);
  return selection;
}

BlendDomain blend_domain_from(const Selection& selection) {
  if (!selection.op)
    throw std::invalid_argument("no op was given; name one with --op, from " +
                                join(op_names(), ", "));

  const auto op = parse_enum<BlendOp>(*selection.op, op_names(), "op");
  require_one_opacity(selection);
  const Levels opacity = selection.opacity.value_or(Levels{});
  if (opacity != Levels{} && !info_of(op).takes_opacity()) {
    throw std::invalid_argument(fmt::format("{} has no opacity; drop --opacity", info_of(op).name));
  }
  return {op, chosen_formats(selection, op), opacity};
}

Scale scale_from(const Selection& selection) {
  require_one_opacity(selection);
  return chosen_scale(selection);
}

}  // namespace pixoracle
