#include "reports/identities.h"

#include <fmt/core.h>

#include "reports/json_values.h"
#include "reports/plots.h"
#include "reports/png.h"
#include "reports/report.h"
#include "reports/wording.h"

namespace pixoracle {

std::vector<std::string> write_filter_plots(const std::filesystem::path& folder,
                                            const std::vector<Identity>& identities) {
  std::vector<std::string> paths;
  std::set<std::string> taken;
  for (const Identity& identity : identities) {
    paths.emplace_back();
    if (identity.shapes.empty()) continue;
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
    text += fmt::format("{}{}{}{}\n", i == 0 ? "" : "\n", one_line(identity.subject),
                        identity.sizes.empty() ? "" : ", ", identity.sizes);
    text += fmt::format(kRow, "largest", "typical", "rounding", "convention", "");
    for (const Match& match : identity.matches) {
      text += fmt::format(kRow, fmt::format("{:.3f}", match.errors.largest()),
                          fmt::format("{:.3f}", match.errors.rms()), match.errors.rounding_name(),
                          match.flags(),
                          match.is_shifted() ? ", shifted by " + match.shift_text() : "");
    }
    if (identity.matches.front().errors.rms() > 3)
      text += "  Nothing fits well: even the first is only the least far off.\n";
    if (!plots[i].empty()) text += "  The filter's shape: " + one_line(plots[i]) + "\n";
  }
  return text;
}

std::string identities_json(const std::vector<Identity>& identities,
                            const std::vector<std::string>& plots) {
  Json matches = Json::array();
  for (std::size_t i = 0; i < identities.size(); ++i) {
    for (int rank = 1; const Match& match : identities[i].matches) {
      Json item{{"subject", identities[i].subject},
                {"target", identities[i].target},
                {"rank", rank++},
                {"op", match.op_name()}};
      item.update(json_of(match.params()));
      if (std::holds_alternative<Scale>(match.how))
        item.update({{"shift_x", match.shift_x + 0.0},
                     {"shift_y", match.shift_y + 0.0},
                     {"sizes", identities[i].sizes}});
      item.update({{"max_error", rounded(match.errors.largest())},
                   {"rms_error", rounded(match.errors.rms())},
                   {"mean_error", rounded(match.errors.mean())},
                   {"rounding", match.errors.rounding_name()},
                   {"flags", match.flags()}});
      if (!plots[i].empty()) item["plot"] = plots[i];
      matches.push_back(std::move(item));
    }
  }
  return to_text(Json{{"schema", kSchema}, {"matches", matches}});
}

}  // namespace pixoracle
