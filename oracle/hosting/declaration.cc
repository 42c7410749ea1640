#include "oracle/hosting/declaration.h"

#include <map>
#include <stdexcept>

#include <fmt/core.h>

#include "optimized/scale/request.h"
#include "oracle/hosting/runner/abi_check.h"
#include "oracle/subjects/selection.h"
#include "oracle/support/numbers.h"
#include "oracle/support/process.h"

namespace pixoracle {
namespace {

class Declaration {
 public:
  explicit Declaration(std::string_view line) {
    Names keys{"name",  "op",           "target",  "about",   "format", "dst_format",
               "takes", "alpha_result", "opacity", "guarded", "cpu",    "abi_note"};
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
    if (!values_.contains("op"))
      throw std::invalid_argument("it has no op; add one, such as op=over-premul");
    const std::size_t op = find_name(text("op"), op_names(), "op");
    const std::optional<BlendOp> blend =
        op < kTable<BlendOp>.size() ? std::optional(static_cast<BlendOp>(op)) : std::nullopt;
    std::set<std::string> takes = open_options();
    std::optional<FormatPair> formats;
    if (takes.erase("format") == 0) {
      Selection named;
      if (values_.contains("format")) named.format = parse_name<Format>(text("format"), "format");
      if (values_.contains("dst_format"))
        named.dst_format = parse_name<Format>(text("dst_format"), "format");
      formats = chosen_formats(named, blend);
    }
    Subject subject{text("name"), lower_case(text("target", "native")), text("about"), formats,
                    Blend{blend.value_or(BlendOp{})}};
    if (!blend) subject.convention = convention(formats.value_or(FormatPair{}).dst);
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
    const Names names(all.begin(), all.end());
    std::set<std::string> takes;
    for (const std::string_view name : split(list, ',')) {
      if (!list.empty()) takes.emplace(names[find_name(name, names, "option")]);
    }
    return takes;
  }

  [[nodiscard]] Scale convention(Format dst_format) const {
    ScaleFlags flags(values_.begin(), values_.end());
    if (!is_yes("antialias", false)) flags.erase("antialias");
    const Scale how = with_flags({}, flags);
    optimized::check_options(how, dst_format);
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
