// check, merge, compare and diff: the commands that end in a verdict and a report.
#include <stdexcept>

#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/guess_op.h"
#include "cli/image_inputs.h"
#include "cli/options.h"
#include "cli/publish.h"
#include "cli/subjects.h"
#include "fuzz/property_tester.h"
#include "oracle/check/check.h"
#include "oracle/gate/merge.h"
#include "oracle/judging/compare_blend.h"
#include "oracle/judging/compare_scale.h"
#include "oracle/judging/diff.h"
#include "reports/progress_bar.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

int publish_image(const Arguments& arguments, const std::string& path, Entry entry) {
  entry.subject = path;
  entry.target = "file";
  entry.replay = "pixoracle " + arguments.command;
  Params given;
  for (const auto& [flag, value] : arguments.flags) {
    if (flag == "--out" || flag == "--json" || flag == "--threads" || flag == "--junit" ||
        flag == "--frozen" || flag.ends_with("baseline"))
      continue;
    given.emplace_back(flag.substr(2), value);
    if (value.empty()) given.back().second = true;
  }
  entry.replay += to_flags(given);
  for (const std::string& word : arguments.words) {
    entry.replay += fmt::format(" {}{}", word.starts_with('-') ? "./" : "", shell_quoted(word));
  }
  for (Counterexample& example : entry.counterexamples) {
    if (example.replay.empty()) example.replay = entry.replay;
  }
  Result result;
  result.entries.push_back(std::move(entry));
  return Publisher(arguments).publish(std::move(result));
}

// `actual` has the stored levels.
void name_causes(Entry& entry, const OwnedCall& call, const ConstImageView& actual) {
  if (!entry.passed()) entry.diagnosis = diagnose_image(call, relaid(actual, call.dst.format()));
}

Entry compare_blended_file(const Arguments& arguments, const Selection& selection,
                           const Settings& settings, const std::string& path) {
  const BlendDomain blend = blend_domain_from(selection);
  if (selection.ideal != nullptr && selection.op != kIdealName)
    throw std::invalid_argument("--ideal takes the place of --op; drop one of them");
  const Blending how = blend.at(blend.opacity.first);
  require_destination(arguments, how);
  const std::optional<Size> size = size_of_dumps(arguments, blend_paths(arguments));
  Image actual = load_image(path, blend.formats.dst, size);
  OwnedCall call =
      load_blend_images(arguments, how, blend.formats, how.is_solid ? actual.size() : size);
  require_same_size(call.src, arguments.flags.at("--src"), actual, path);
  Entry entry = compare_blend(call, actual, settings);
  name_causes(entry, call, actual.view());
  return entry;
}

Entry compare_scaled_file(const Arguments& arguments, const Selection& selection,
                          const Settings& settings, const std::string& path) {
  const Scale how = scale_from(selection);
  const FormatPair formats = chosen_formats(selection, std::nullopt);
  Image actual = load_image(path, formats.dst, selection.size);
  const Size size{actual.width(), actual.height()};
  if (selection.size && *selection.size != size) {
    throw std::invalid_argument(fmt::format("'{}' is {} but --size is {}; drop --size", path,
                                            size.text(), selection.size->text()));
  }
  OwnedCall call = load_scale_case(arguments, how, formats, size);
  Entry entry = compare_scale(call, std::move(actual), settings);
  add_notices(call, entry);
  add_closeup(call, settings.contract, entry);
  if (entry.images) name_causes(entry, call, entry.images->actual.view());
  Params inputs{{"src", arguments.flags.at("--src")}, {"size", size.text()}};
  if (selection.from) inputs.emplace_back("from", selection.from->text());
  if (const auto dst = arguments.value("--dst")) inputs.emplace_back("dst", *dst);
  for (Counterexample& example : entry.counterexamples) {
    example.replay =
        "pixoracle explain --op scale" + to_flags(inputs) + to_flags(entry.named_params());
    for (const auto& [name, value] : example.inputs)
      example.replay += fmt::format(" {}={}", name, value);
  }
  return entry;
}

Result check_with_progress(const std::vector<Job>& jobs, const Settings& settings) {
  ProgressBar bar;
  return check(jobs, settings, property_tester(),
               [&](const std::string& running, double done) { bar.show(running, done); });
}

}  // namespace

int run_check(const Arguments& arguments) {
  suggest_missing_op(arguments);
  Settings settings = settings_from(arguments);
  Selection selection = selection_from(arguments);
  selection.samples_newer_ops = settings.effort != Effort::max;
  const Chosen chosen = choose(arguments, arguments.words, "optimized", selection);
  // A formula that is right needs no picture, and drawing one would double its time.
  settings.always_draw = chosen.jobs.size() == 1 && !chosen.jobs.front().subject->is_formula;
  const Publisher publisher(arguments);
  publisher.expect(settings);
  Result result = check_with_progress(chosen.jobs, settings);
  result.scope = chosen.scope;
  return publisher.publish(std::move(result));
}

int run_merge(const Arguments& arguments) {
  Merger merger;
  for (const std::string& path : arguments.words) merger.add(read_shard(path), path);
  Result result = merger.finish();
  return Publisher(arguments).publish(std::move(result));
}

int run_compare(const Arguments& arguments) {
  const Settings settings = settings_from(arguments);
  const Selection selection = selection_from(arguments);
  const std::string& path = arguments.flags.at("--actual");
  const auto compare = selection.op == "scale" ? compare_scaled_file : compare_blended_file;
  return publish_image(arguments, path, compare(arguments, selection, settings, path));
}

int run_diff(const Arguments& arguments) {
  const Settings settings = settings_from(arguments);
  if (arguments.words.size() != 2) {
    throw std::invalid_argument(
        "diff takes two images; write: pixoracle diff EXPECTED.png ACTUAL.png");
  }
  const Format format = selection_from(arguments).format.value_or(Format::rgba);
  const std::optional<Size> size = size_of_dumps(arguments, arguments.words);
  const Image expected = load_image(arguments.words[0], format, size);
  const Image actual = load_image(arguments.words[1], format, size);
  require_same_size(expected, arguments.words[0], actual, arguments.words[1]);
  return publish_image(arguments, arguments.words[1],
                       diff_images(expected, actual, settings.contract));
}

}  // namespace pixoracle
