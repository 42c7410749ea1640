#include "reports/identities.h"

#include <fmt/format.h>

#include "reports/json_values.h"
#include "reports/plots.h"
#include "reports/png.h"
#include "reports/report.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

// "--edge wrap or reflect; --alpha independent"
std::string alike_text(const std::vector<std::string>& alike) {
  std::string text;
  for (std::string last; const std::string& flags : alike) {
    const std::string flag = flags.substr(0, flags.find(' '));
    text += std::exchange(last, flag) == flag ? " or" + flags.substr(flag.size())
                                              : (text.empty() ? "" : "; ") + flags;
  }
  return text;
}

std::string shape_text(const FilterShape& shape) {
  using Point = FilterShape::Point;
  const double peak = std::ranges::max(shape.points, {}, &Point::measured).measured;
  const Point lowest = std::ranges::min(shape.points, {}, &Point::measured);
  double reach = 0;
  for (const Point& point : shape.points) {
    if (std::abs(point.measured) > 0.015 * peak) reach = std::max(reach, std::abs(point.distance));
  }
  return fmt::format(
      "{}: the largest weight is {:.3f}, and they fade out {:.1f} source pixels from the sample "
      "point; {}",
      shape.caption, peak, reach,
      lowest.measured > -0.015 * peak ? "none is negative"
                                      : fmt::format("the lowest is {:.3f}, at {:.1f}",
                                                    lowest.measured, std::abs(lowest.distance)));
}

std::string misfit_text(const ScaleFit& fit) {
  if (fit.matches.front().how.blend() != nullptr) return "";
  if (!fit.is_other_filter && fit.rest <= 1)
    return "  Other weights would not explain it: some pixels are further off than rounding takes "
           "them.\n";
  if (!fit.is_other_filter)
    return fmt::format(
        "  Even weights of any shape leave a typical error of {:.2f} levels, so it does more than "
        "filter.\n",
        fit.rest);
  std::string text = fmt::format(
      "  Weights that none of our filters has fit better, and leave a typical error of {:.2f} "
      "levels.\n",
      fit.rest);
  for (const FilterShape& shape : fit.shapes) text += "    " + shape_text(shape) + "\n";
  return text;
}

}  // namespace

std::vector<std::string> write_filter_plots(const std::filesystem::path& folder,
                                            const std::vector<Identity>& identities) {
  std::vector<std::string> paths;
  std::set<std::string> taken;
  for (const Identity& identity : identities) {
    paths.emplace_back();
    if (identity.fit.shapes.empty()) continue;
    prepare_report(folder);
    paths.back() = folder / (file_name("filter " + identity.subject, taken) + ".png");
    write_png(paths.back(), plot_filter(identity));
  }
  return paths;
}

std::string identities_text(const std::vector<Identity>& identities,
                            const std::vector<std::string>& plots) {
  static constexpr std::string_view kRow = "  {:>8}  {:>8}  {:<10} {}{}\n";
  std::string text;
  for (std::size_t i = 0; i < identities.size(); ++i) {
    const Identity& identity = identities[i];
    const Match& first = identity.fit.matches.front();
    text +=
        fmt::format("{}{}{}{}{}\n", i == 0 ? "" : "\n", first.fits ? "" : "Nothing we know fits ",
                    one_line(identity.subject), identity.sizes.empty() ? "" : ", ", identity.sizes);
    if (!first.fits)
      text +=
          misfit_text(identity.fit) + "  The nearest conventions, none of which is the answer:\n";
    text += fmt::format(kRow, "largest", "typical", "rounding", "convention", "");
    for (const Match& match : identity.fit.matches) {
      text += fmt::format(kRow, fmt::format("{:.3f}", match.errors.largest_shown),
                          fmt::format("{:.3f}", match.errors.rms()), match.errors.rounding_name(),
                          match.flags(identity.formats),

                          (match.fits ? "  (fits)" : ""));
    }
    if (first.errors.rms() > 3 && !first.fits)
      text += "  Nothing fits well: even the first is only the least far off.\n";
    if (first.is_shifted())
      text += "  That --translate is in output pixels. It moves each sample point by " +
              first.shift_text() + " source pixels.\n";
    if (!first.fits && !identity.hint.empty()) text += "  " + identity.hint + "\n";
    if (!first.alike.empty())
      text += "  These pixels cannot tell the first from " + alike_text(first.alike) + ".\n";
    for (const Finding& finding : first.findings)
      text += fmt::format("  {}: {}\n", name_of(finding.kind), finding.message);
    if (!plots[i].empty()) text += "  The filter's shape: " + one_line(plots[i]) + "\n";
  }
  return text;
}

std::string identities_json(const std::vector<Identity>& identities,
                            const std::vector<std::string>& plots) {
  Json matches = Json::array();
  for (std::size_t i = 0; i < identities.size(); ++i) {
    for (int rank = 1; const Match& match : identities[i].fit.matches) {
      Json item{{"subject", identities[i].subject},
                {"target", identities[i].target},
                {"rank", rank++},
                {"op", match.op_name()}};
      item.update(json_of(match.params()));
      if (const Scale* how = match.how.scale())
        item.update({{"light", name_of(how->light)},
                     {"alike", match.alike},
                     {"shift_x", match.shift_x + 0.0},
                     {"shift_y", match.shift_y + 0.0},
                     {"sizes", identities[i].sizes}});
      item.update({{"max_error", rounded(match.errors.largest_shown)},
                   {"rms_error", rounded(match.errors.rms())},
                   {"mean_error", rounded(match.errors.mean())},
                   {"rounding", match.errors.rounding_name()},
                   {"flags", match.flags(identities[i].formats)},
                   {"fits", match.fits},
                   {"findings", Json::array()}});
      for (const Finding& finding : match.findings)
        item["findings"].push_back({{"kind", name_of(finding.kind)}, {"message", finding.message}});
      if (!plots[i].empty()) item["plot"] = plots[i];
      matches.push_back(std::move(item));
    }
  }
  return to_text(Json{{"schema", kSchema}, {"matches", matches}});
}

}  // namespace pixoracle
