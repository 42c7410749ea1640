#include "reports/wording.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "oracle/hosting/runner/abi_check.h"
#include "oracle/support/numbers.h"

namespace pixoracle {

std::string percent(std::uint64_t part, std::uint64_t whole) {
  if (part == 0) return "0%";
  const double share = 100 * static_cast<double>(part) / static_cast<double>(whole);
  if (share < 0.001) return "<0.001%";
  return part < whole && share > 99.9 ? ">99.9%" : fmt::format("{:.3g}%", share);
}

std::string signed_level(double error) {
  // An error just past a half must not read as a half.
  const double past_half = std::abs(std::abs(error) - 0.5);
  std::string text = fmt::format("{:+.{}f}", error, past_half < 0.001 ? 8 : 3);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text.substr(1) == "0" ? "0" : text;
}

std::string tally_phrase(const Tally& tally) {
  std::string text = fmt::format("{} of {} misrounded", with_commas(tally.misrounded()),
                                 with_commas(tally.samples()));
  if (tally.misrounded() > 0) text += " (" + percent(tally.misrounded(), tally.samples()) + ")";
  if (tally.ties_down() > 0) text += ", " + with_commas(tally.ties_down()) + " ties down";
  return text + fmt::format(", error {} to {}, bias {}", signed_level(tally.min_error()),
                            signed_level(tally.max_error()), signed_level(tally.mean_error()));
}

std::string picture_label(std::string_view name, const Image& shown) {
  for (int y = 0; y < shown.height(); ++y) {
    for (int x = 0; x < shown.width(); ++x) {
      if (shown.at(x, y)[kAlpha] != 0) return std::string(name);
    }
  }
  return fmt::format("{} (all transparent)", name);
}

std::string twin_phrase(const Entry& entry) {
  const Differences counts = entry.refereed_differences();
  return fmt::format("{} of {} samples differ from {}", with_commas(counts.all_differing()),
                     with_commas(counts.all_compared()), one_line(entry.twin));
}

std::string twin_rule(const Entry& entry, Quoting quoted) {
  const Contract contract = parse_contract(entry.contract);
  return fmt::format("to {} of {}",
                     contract.allows(1, 1) ? "within " + to_text(contract.limit) : "the bytes",
                     quoted(entry.twin));
}

std::string target_label(const Entry& entry) {
  if (entry.cpu.empty() || entry.cpu == PIXORACLE_CPU) return entry.target;
  return one_line(entry.target == "native" ? entry.cpu : entry.target + " on " + entry.cpu);
}

std::string precondition_phrase(const Entry& entry) {
  return entry.precondition ? entry.precondition_text() + "; try " + entry.precondition->flags : "";
}

std::string colour_caption(const Entry& entry) {
  if (!entry.twin.empty()) return twin_phrase(entry);
  const bool is_more =
      std::ranges::any_of(entry.parts, [&](const Part& part) { return entry.stands_out(part); });
  const char* where =
      entry.kind == Entry::Kind::blend_kernel ? " in the sweep alone" : " in the first parts alone";
  return fmt::format("colour{}: {}", is_more ? where : "", tally_phrase(entry.colour_channels()));
}

bool only_breaks_ties_low(const Entry& entry) {
  if (entry.fails_only_on_ties()) return true;
  const Tally all = entry.all_channels();
  const auto misrounds = [](const Part& part) { return part.all_channels().misrounded() > 0; };
  return entry.kind == Entry::Kind::scale_kernel && entry.contract == "exact" &&
         entry.twin.empty() && !entry.passed() && entry.all_findings().empty() &&
         all.ties_down() > 0 && all.misrounded() == 0 &&
         std::ranges::none_of(entry.parts, misrounds);
}

std::string drift_phrase(const Drift& drift) {
  return fmt::format(
      "{}, {} times: {} becomes {}. That blend should change nothing, so each round "
      "starts from the last one's error, and they add up",
      drift.blend, drift.levels.size() - 1, drift.levels.front(), drift.levels.back());
}

std::string entry_title(const Entry& entry) {
  return one_line(entry.subject) + "  " + entry.op + to_flags(entry.named_params());
}

std::string held_opacity(const Entry& entry) {
  if (entry.kind != Entry::Kind::blend_kernel || entry.stopped_early()) return "";
  return entry.parts.front().covers;
}

std::vector<Finding> shown_findings(const Entry& entry) {
  const std::vector<Finding> whole = entry.all_findings();
  std::vector<Finding> findings = whole;
  for (std::size_t i = 1; i < whole.size(); ++i) {
    const std::string& earlier = whole[i - 1].message;
    std::string& message = findings[i].message;
    const std::size_t end = message.find(". That ");
    if (end == std::string::npos || !earlier.starts_with(message.substr(0, end + 2))) continue;
    // Advice that serves both comes once, after both.
    const std::string advice = earlier.substr(earlier.rfind(". "));
    std::string& shown = findings[i - 1].message;
    if (message.ends_with(advice) && shown.ends_with(advice))
      shown.erase(shown.size() - advice.size());
    message.replace(0, end + std::string_view(". That").size(), "that also");
  }
  return findings;
}

std::string one_line(std::string_view text) {
  std::string line;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    line += code < 0x20 || code == 0x7F ? fmt::format("\\x{:02x}", code) : std::string(1, letter);
  }
  return line;
}

}  // namespace pixoracle
