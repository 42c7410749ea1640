#include <stdexcept>

#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/explain.h"
#include "cli/image_inputs.h"
#include "cli/options.h"
#include "cli/subjects.h"
#include "oracle/support/numbers.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

std::array<int, 2> read_place(const Arguments& arguments, const Image& dst) {
  std::array<int, 2> place{-1, -1};
  for (const std::string& word : arguments.words) {
    const auto pieces = split(word, '=');
    const std::size_t axis = find_name(pieces[0], {"x", "y"}, "input");
    const int length = axis == 0 ? dst.width() : dst.height();
    place[axis] = static_cast<int>(parse_integer(
        word.substr(std::min(pieces[0].size() + 1, word.size())), pieces[0], 0, length - 1));
  }
  if (arguments.words.size() != 2 || place[0] < 0 || place[1] < 0) {
    throw std::invalid_argument("a scale is explained at one output pixel; write it like x=3 y=0");
  }
  return place;
}

}  // namespace

int explain_scale(const Arguments& arguments, const Selection& selection) {
  if (!arguments.has("--src"))
    throw std::invalid_argument("a scale needs its source; name it with --src");
  if (!arguments.all("--subject").empty() || names_user_code(arguments)) {
    throw std::invalid_argument(
        "--subject explains blends alone; for a scale, use 'render' and 'compare'");
  }
  const Scale how = scale_from(selection);
  const FormatPair formats = chosen_formats(selection, std::nullopt);
  const OwnedCall call = load_scale_case(arguments, how, formats, selection.size);
  const auto [x, y] = read_place(arguments, call.dst);
  const reference::ScalePlan plan(call.src.view(), call.dst.width(), call.dst.height(), formats.dst,
                                  how);
  reference::ScaledRows rows(plan, call.dst.view());
  rows.compute(y);
  if (!rows.is_written(x)) fmt::print("This pixel is left unwritten.\n");
  const bool hidden = rows.is_written(x) && how.alpha == AlphaMode::straight &&
                      plan.dst_has_alpha && rows.exact(x, kAlpha).level == 0;
  for (std::size_t channel = 0; channel < colour_count(formats.dst); ++channel) {
    print_exact(channel_name(channel, formats.dst), rows.exact(x, channel), hidden);
  }
  if (plan.dst_has_alpha) print_exact("a", rows.exact(x, kAlpha), false);
  for (const reference::ScaledPixel& other : rows.other_choices(x)) {
    const auto& [red, green, blue, alpha] = other.level;
    fmt::print("{}: 'nearest' also takes ({},{},{},{})\n",
               plan.levels.empty() ? "The sample point is between source pixels"
                                   : "A source pixel is on the filter's edge",
               red, green, blue, alpha);
  }
  return kExitPassed;
}

}  // namespace pixoracle
