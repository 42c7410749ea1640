#include "oracle/subjects/selection.h"

#include "optimized/scale/request.h"
#include "reference/blend.h"

namespace pixoracle {

const Names& op_names() {
  static const Names names = [] {
    Names list = names_of<BlendOp>();
    list.emplace_back("scale");
    return list;
  }();
  return names;
}

std::string op_choices() {
  Names plain;
  for (const OpInfo& op : kTable<BlendOp>) {
    if (!op.composes) plain.push_back(op.name);
  }
  return join(plain, ", ") + ", scale, or OPERATOR-KIND, as in over-premul. The operators are " +
         join(names_of<Operator>(), ", ") + "; the kinds are " +
         join({kKindNames.begin(), kKindNames.end()}, ", ");
}

std::string parse_op(std::string_view text) {
  std::string name = lower_case(text);
  if (contains(op_names(), name)) return name;
  const std::string hint = contains(names_of<Operator>(), name)
                               ? "add its kind, as in '" + name + "-premul'"
                               : suggestion(text, op_names());
  throw std::invalid_argument("unknown op '" + std::string(text) + "'; " +
                              (hint.empty() ? "choose from " + op_choices() : hint));
}

Blending chosen_blending(Blending how, const Selection& selection) {
  how.mask = selection.mask.value_or(how.mask);
  how.fade = selection.fade.value_or(how.fade);
  how.is_solid = selection.solid.value_or(how.is_solid);
  if (selection.ideal != nullptr) how.ideal = selection.ideal;
  return how;
}

void require_defined(const BlendDomain& blend) {
  if (const std::string why = blend.how.why_undefined(blend.formats); !why.empty())
    throw std::invalid_argument(why);
  if (!info_of(blend.formats.dst).has_colour() && !blend.judges_alpha()) {
    throw std::invalid_argument("a8 stores only alpha, and " + std::string(blend.op().name) +
                                " has no alpha result here");
  }
  if (!blend.op().has_void_colours() || blend.judges_alpha()) return;
  const auto middle = [&](Input input) {
    return (blend.levels_of(input).first + blend.levels_of(input).last + 1) / 2;
  };
  for (const int sa : {blend.levels_of(kSa).first, middle(kSa)}) {
    const BlendInputs inputs{
        0, sa, 0, middle(kDa), middle(kK), middle(kM), tops_of(blend.formats, kAlpha)};
    if (reference::estimated_value(blend.how, kAlpha, inputs) > 0) return;
  }
  throw std::invalid_argument("in these formats the alpha of " + std::string(blend.op().name) +
                              " is always 0, so its colours have no value");
}

Scale chosen_scale(const Selection& selection) {
  Scale how = with_flags({}, selection.scale);
  if (selection.format && info_of(*selection.format).is_narrow() &&
      !selection.scale.contains("filter"))
    how.filter = Filter::nearest;
  how.opacity = to_byte(selection.opacity.value_or(Levels{}).last);
  optimized::check_options(how, chosen_formats(selection, std::nullopt));
  return how;
}

FormatPair chosen_formats(const Selection& selection, std::optional<BlendOp> op) {
  FormatPair formats;
  const Format wanted_dst = selection.dst_format.value_or(formats.dst);
  formats.src =
      selection.format.value_or(info_of(wanted_dst).is_grey() ? wanted_dst : Format::rgba);
  formats.dst =
      selection.dst_format.value_or(op ? default_dst_format(*op, formats.src) : formats.src);
  if (!formats.is_legal())
    throw std::invalid_argument(std::string(FormatPair::kRule) + "; drop --dst-format");
  return formats;
}

}  // namespace pixoracle
