#include "oracle/hosting/declaration.h"

#include <map>
#include <stdexcept>

#include <fmt/format.h>

#include "optimized/scale/request.h"
#include "oracle/hosting/ideal_build.h"
#include "oracle/hosting/runner/abi_check.h"
#include "oracle/subjects/fixed_step.h"
#include "oracle/subjects/selection.h"
#include "oracle/support/numbers.h"
#include "oracle/support/process.h"

namespace pixoracle {
namespace {

bool zooms_by_sizes_alone(const Operation& convention, const std::set<std::string>& takes) {
  const Scale* how = convention.scale();
  return how != nullptr && !how->zoom && !joins_ends(*how) && !takes.contains("zoom") &&
         !takes.contains("align") && !takes.contains("enlarge_align");
}

class Declaration {
 public:
  explicit Declaration(std::string_view line) {
    Names keys{"name",  "op",           "target",  "about",   "format",     "dst_format",
               "takes", "alpha_result", "opacity", "guarded", "cpu",        "abi_note",
               "mask",  "fade",         "solid",   "ideal",   "alpha_ideal"};
    keys.insert(keys.end(), kTermKeys.begin(), kTermKeys.end());
    for (const ScaleOption& option : scale_options()) keys.emplace_back(option.name);
    for (const std::string& word : split_words(line, "it")) {
      const std::size_t equals = word.find('=');
      if (equals == std::string::npos)
        throw std::invalid_argument(fmt::format("'{}' has no value; write key=value", word));
      values_[std::string(keys[find_name(word.substr(0, equals), keys, "key")])] =
          word.substr(equals + 1);
    }
  }

  [[nodiscard]] Subject subject() const {
    const std::optional<BlendOp> blend = op();
    std::set<std::string> takes = open_options();
    std::optional<FormatPair> formats;
    if (takes.erase("format") == 0) {
      Selection named;
      if (values_.contains("format")) named.format = parse_name<Format>(text("format"), "format");
      if (values_.contains("dst_format"))
        named.dst_format = parse_name<Format>(text("dst_format"), "format");
      formats = chosen_formats(named, blend);
    }
    Subject subject{
        text("name"), lower_case(text("target", "native")), text("about"), formats,
        blend ? Operation(blending(*blend)) : convention(formats.value_or(FormatPair{}))};
    for (const char* key : {"mask", "fade", "solid"}) {
      if (!blend && (values_.contains(key) || takes.contains(key)))
        throw std::invalid_argument(fmt::format("{} is for a blend; drop it", key));
    }
    if (takes.contains(kFixedStep) && !zooms_by_sizes_alone(subject.convention, takes))
      throw std::invalid_argument(
          "fixed_step is for a scaler whose step is the ratio of the sizes; drop it");
    subject.takes = takes;
    subject.version = 1;  // no table or greeting can say another
    subject.writes_alpha = is_yes("alpha_result", true);
    subject.terms = terms_from(values_, false);
    if (values_.contains("opacity")) subject.takes.insert("opacity");
    if (values_.contains("opacity") && (!blend || !subject.takes_opacity()))
      throw std::invalid_argument("opacity is for a blend that has one; drop it");
    subject.cpu = lower_case(text("cpu", PIXORACLE_CPU));
    subject.abi_note = text("abi_note");
    subject.is_external = true;
    subject.is_guarded = is_yes("guarded", false);
    return subject;
  }

 private:
  // Nothing for a scale.
  [[nodiscard]] std::optional<BlendOp> op() const {
    if (values_.contains("op") == values_.contains("ideal")) {
      throw std::invalid_argument(values_.contains("op")
                                      ? "an ideal takes the place of the op; drop one"
                                      : "it has no op; add one, such as op=over-premul");
    }
    if (values_.contains("ideal")) return kUnlistedOp;
    const std::size_t op = find_name(parse_op(text("op")), op_names(), "op");
    return op < kTable<BlendOp>.size() ? std::optional(static_cast<BlendOp>(op)) : std::nullopt;
  }

  [[nodiscard]] Blending blending(BlendOp op) const {
    const Ideal* ideal =
        op == kUnlistedOp ? &built_ideal(text("ideal"), text("alpha_ideal")) : nullptr;
    const char* usual_mask = ideal != nullptr && names_mask(*ideal) ? "a8" : "none";
    return {op,
            255,
            parse_name<Mask>(text("mask", usual_mask), "mask"),
            parse_name<Fade>(text("fade", "source"), "fade"),
            is_yes("solid", false),
            ideal};
  }

  [[nodiscard]] std::string text(const std::string& key, const std::string& otherwise = "") const {
    return values_.contains(key) ? values_.at(key) : otherwise;
  }

  [[nodiscard]] bool is_yes(const std::string& key, bool otherwise) const {
    return values_.contains(key) ? find_name(text(key), {"no", "yes"}, "value of " + key) == 1
                                 : otherwise;
  }

  [[nodiscard]] std::set<std::string> open_options() const {
    // Written out, since `all` may never grow: a kernel knows no option that came after it.
    std::set<std::string> all{"align",  "alpha",  "antialias", "blend", "checker",   "edge",
                              "filter", "format", "opacity",   "rect",  "translate", "zoom"};
    const std::string list = text("takes");
    if (list == "all") return all;
    Names names(all.begin(), all.end());
    names.insert(names.end(),
                 {"enlarge_align", "enlarge_filter", "fade", kFixedStep, "light", "mask", "solid"});
    std::set<std::string> takes;
    for (const std::string_view name : split(list, ',')) {
      if (!list.empty()) takes.emplace(names[find_name(name, names, "option")]);
    }
    return takes;
  }

  [[nodiscard]] Scale convention(const FormatPair& formats) const {
    ScaleFlags flags(values_.begin(), values_.end());
    if (!is_yes("antialias", false)) flags.erase("antialias");
    const Scale how = with_flags({}, flags);
    optimized::check_options(how, formats);
    return how;
  }

  std::map<std::string, std::string> values_;
};

}  // namespace

Subject declared_subject(std::string_view line) {
  try {
    return Declaration(line).subject();
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("in the declaration \"{}\": {}", line, error.what()));
  }
}

}  // namespace pixoracle
