#include "reports/timings.h"

#include <fmt/format.h>

#include "reports/json_values.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

double speed_of(const Timing& timing, const BenchResult& result) {
  return static_cast<double>(result.size.pixels()) / timing.quantile(0.5) / 1e6;
}

// Between the quartiles, as a share of the median.
double spread_of(const Timing& timing) {
  return (timing.quantile(0.75) - timing.quantile(0.25)) / timing.quantile(0.5);
}

// Where its work is not that of the first subject.
Params differences(const Timing& timing, const BenchResult& result) {
  const Params& first = result.timings.front().params;
  Params own = timing.params;
  std::erase_if(own, [&](const auto& param) {
    return std::find(first.begin(), first.end(), param) != first.end();
  });
  return own;
}

}  // namespace

std::string timings_text(const BenchResult& result, const std::string& picture) {
  static constexpr std::string_view kRow = "  {:<{}}  {:<7} {:>9} {:>7} {:>7}  {:>10} {:>8} {}\n";
  const Timing& first = result.timings.front();
  std::size_t width = 7;
  for (const Timing& timing : result.timings)
    width = std::max(width, one_line(timing.subject).size());
  std::string text =
      fmt::format("{}{}, {}{}, on one thread\n", first.op, to_flags(first.params),
                  first.op == "scale" ? result.from.text() + " to " : "", result.size.text());
  const Timing* leader = nullptr;
  for (const Timing& timing : result.timings) {
    if (leader == nullptr || leader->is_picture != timing.is_picture) {
      leader = &timing;
      text += fmt::format("\n{}, median of {} rounds\n",
                          !timing.is_picture ? "noise" : one_line(picture), timing.seconds.size());
      text += fmt::format(kRow, "subject", width, "target", "Mpixel/s", "spread", "time",
                          "misrounded", "error", "");
    }
    const Tally& errors = timing.errors;
    const bool is_judged = errors.samples() > 0;
    std::string marks = to_flags(differences(timing, result));
    for (const auto& [name, value] : differences(timing, result))
      marks += name == "antialias" && !std::get<bool>(value) ? " (not antialiased)" : "";
    text += fmt::format(
        kRow, one_line(timing.subject), width, one_line(timing.target),
        fmt::format("{:.{}f}", speed_of(timing, result), speed_of(timing, result) < 10 ? 2 : 0),
        fmt::format("{:.0f}%", 100 * spread_of(timing)),
        fmt::format("{:.2f}x", timing.quantile(0.5) / leader->quantile(0.5)),
        is_judged ? percent(errors.misrounded(), errors.samples()) : "",
        is_judged ? fmt::format("{:.3f}", errors.largest_error()) : "",
        marks + (timing.includes_pipe ? " (its pipe is inside the clock)" : ""));
    text.erase(text.find_last_not_of(" \n") + 1) += '\n';
  }
  for (const std::string& notice : result.notices) text += "note: " + one_line(notice) + "\n";
  return text;
}

std::string timings_json(const BenchResult& result, const std::string& picture) {
  Json results = Json::array();
  for (const Timing& timing : result.timings) {
    Json item{{"subject", timing.subject},
              {"op", timing.op},
              {"params", json_of(timing.params)},
              {"target", timing.target},
              {"content", timing.is_picture ? "picture" : "noise"},
              {"mpixels_per_s", rounded(speed_of(timing, result))},
              {"spread", rounded(spread_of(timing))},
              {"rounds", timing.seconds.size()},
              {"differs", json_of(differences(timing, result))},
              {"includes_pipe", timing.includes_pipe}};
    if (const Tally& errors = timing.errors; errors.samples() > 0)
      item.update({{"samples", errors.samples()},
                   {"misrounded", errors.misrounded()},
                   {"max_error", rounded(errors.largest_error())}});
    results.push_back(std::move(item));
  }
  return to_text(Json{{"schema", kSchema},
                      {"from", result.from.text()},
                      {"size", result.size.text()},
                      {"picture", picture},
                      {"results", results},
                      {"notices", result.notices}});
}

}  // namespace pixoracle
