#include "oracle/subjects/selection.h"

#include "optimized/scale/request.h"

namespace pixoracle {

const Names& op_names() {
  static const Names names = [] {
    Names list = names_of<BlendOp>();
    list.emplace_back("scale");
    return list;
  }();
  return names;
}

Scale chosen_scale(const Selection& selection) {
  Scale how = with_flags({}, selection.scale);
  how.opacity = to_byte(selection.opacity.value_or(Levels{}).last);
  optimized::check_options(how, chosen_formats(selection, std::nullopt).dst);
  return how;
}

FormatPair chosen_formats(const Selection& selection, std::optional<BlendOp> op) {
  FormatPair formats;
  const Format wanted_dst = selection.dst_format.value_or(formats.dst);
  formats.src =
      selection.format.value_or(info_of(wanted_dst).is_grey() ? wanted_dst : Format::rgba);
  formats.dst =
      selection.dst_format.value_or(op ? default_dst_format(*op, formats.src) : formats.src);
  if (!formats.is_legal()) {
    throw std::invalid_argument("the format gray pairs only with gray; drop --dst-format");
  }
  return formats;
}

}  // namespace pixoracle
