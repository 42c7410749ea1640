#include "reports/html/charts.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "oracle/support/numbers.h"
#include "reports/canvas.h"
#include "reports/html/markup.h"
#include "reports/html/shades.h"
#include "reports/wording.h"

namespace pixoracle::html {
namespace {

// The plot within a chart's view box.
constexpr int kLeft = 42;
constexpr int kTop = 18;
constexpr int kWidth = 324;
constexpr int kHeight = 140;
constexpr int kBottom = kTop + kHeight;

double share_of(std::uint64_t part, std::uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

std::string side_colour(int side) {
  return css_colour(side == 0 ? kFaintInk : side < 0 ? kLowColour : kHighColour);
}

struct Bin {
  int first;
  int last;
};

// As far out as the samples reach, in bins that grow outward.
std::vector<Bin> bins_for(const Tally& tally) {
  int reach = 1;
  for (int size = 1; size <= Tally::kMaxDeviation; ++size) {
    if (tally.count(size) + tally.count(-size) > 0) reach = size;
  }
  std::vector<Bin> bins{{0, 0}};
  for (int first = 1; first <= reach; first = bins.back().last + 1) {
    const int last =
        reach <= 5 || first <= 2 ? first : std::min(4 * (first - 1), Tally::kMaxDeviation);
    bins.insert(bins.begin(), {-last, -first});
    bins.push_back({first, last});
  }
  return bins;
}

std::string level_histogram(std::string_view name, const Tally& tally) {
  if (tally.samples() == 0) return "";
  std::string rows;
  for (const auto& [first, last] : bins_for(tally)) {
    std::uint64_t count = 0;
    for (int deviation = first; deviation <= last; ++deviation) count += tally.count(deviation);
    const std::string bar =
        count == 0 ? ""
                   : fmt::format(R"(<i style="width:{:.1f}%;background:{}"></i>)",
                                 100 * share_of(count, tally.samples()), side_colour(first));
    rows += fmt::format(
        "<tr><th>{}<td class=\"bar\">{}{}{}\n",
        first == last ? signed_level(first) : fmt::format("{:+}..{:+}", first, last), bar,
        element("td", percent(count, tally.samples())), element("td", with_commas(count)));
  }
  return fmt::format(
      "<figure class=\"levels\"><figcaption>{}: got &minus; expected, in levels</figcaption>"
      "<table>\n{}</table></figure>\n",
      name, rows);
}

std::string label(int x, int y, std::string_view anchor, std::string_view text) {
  return fmt::format(R"(<text x="{}" y="{}" text-anchor="{}">{}</text>)", x, y, anchor,
                     escaped(text));
}

std::string level_line(int y, std::string_view text) {
  return fmt::format(R"(<path d="M{} {}h{}" stroke="{}"/>)", kLeft, y, kWidth, css_colour(kRule)) +
         label(kLeft - 5, y + 4, "end", text);
}

std::string chart(std::string_view kind, std::string_view title, const std::string& shapes,
                  std::string_view note) {
  return fmt::format(
      "<figure class=\"{0}\"><figcaption>{1}</figcaption>"
      "<svg viewBox=\"0 0 382 180\" role=\"img\" aria-label=\"{1}\" font-size=\"11\">{2}</svg>"
      "<p class=\"aside\">{3}</p></figure>\n",
      kind, title, shapes, escaped(note));
}

FineHistogram closeup_errors(const ImagePair& images, std::size_t colours) {
  const Rect& window = images.closeup.window;
  const std::vector<float>& exact = images.closeup.exact;
  FineHistogram errors;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    if (i % 4 >= colours || std::isnan(exact[i])) continue;
    const auto pixel = static_cast<int>(i / 4);
    const Pixel got =
        images.actual.at(window.x + pixel % window.width, window.y + pixel / window.width);
    errors.add(got[i % 4] - double{exact[i]});
  }
  return errors;
}

std::string fine_shapes(const FineHistogram& errors) {
  constexpr int kPitch = kWidth / (2 * FineHistogram::kMiddle + 1);
  constexpr int kHalf = FineHistogram::kPerLevel / 2;
  const auto centre = [](int bin) {
    return kLeft + (bin + FineHistogram::kMiddle) * kPitch + kPitch / 2;
  };
  const std::uint64_t most = *std::max_element(errors.counts.begin(), errors.counts.end());
  std::string shapes = fmt::format(R"(<rect x="{}" y="{}" width="{}" height="{}" fill="#eee"/>)",
                                   centre(-kHalf), kTop, 2 * kHalf * kPitch, kHeight) +
                       level_line(kTop, percent(most, errors.samples())) +
                       level_line(kBottom, "0") +
                       label(centre(0), kTop - 6, "middle", "within 1/2") +
                       label(kLeft, kTop - 6, "start", "too low") +
                       label(kLeft + kWidth, kTop - 6, "end", "too high");
  for (int bin = -FineHistogram::kMiddle; const std::uint64_t count : errors.counts) {
    const std::string place = signed_level(static_cast<double>(bin) / FineHistogram::kPerLevel);
    if (bin % kHalf == 0) shapes += label(centre(bin), kBottom + 15, "middle", place);
    if (count > 0) {
      const long height = std::max(1L, std::lround(kHeight * share_of(count, most)));
      shapes +=
          fmt::format(R"(<path d="M{} {}v-{}" stroke="{}" stroke-width="3">{}</path>)", centre(bin),
                      kBottom, height, side_colour(std::abs(bin) <= kHalf ? 0 : bin),
                      element("title", place + ": " + with_commas(count)));
    }
    ++bin;
  }
  return shapes;
}

}  // namespace

std::string level_histograms(const Entry& entry) {
  std::string figures = level_histogram("Colour", entry.colour_channels());
  for (const auto& [name, tally] : entry.channels) {
    if (name == Channel::a) figures += level_histogram("Alpha", tally);
  }
  return figures;
}

std::string fine_histogram(const Entry& entry) {
  FineHistogram errors = entry.diagnosis.errors;
  const bool seeded = errors.samples() > 0;
  // A diff's exact values are whole levels.
  if (!seeded && entry.images && entry.kind != Entry::Kind::diff) {
    errors = closeup_errors(*entry.images, entry.is_grey() ? 1 : 3);
  }
  if (errors.samples() == 0) return "";
  const std::string count = with_commas(errors.samples());
  const std::string origin = seeded ? "A seeded sample of " + count + " colour values"
                                    : "The " + count + " colour values of the pixels shown";
  return chart("fine", "Colour: got &minus; exact, in fractions of a level", fine_shapes(errors),
               fmt::format("{}, in bins of 1/{}. The end bins also hold all beyond.", origin,
                           FineHistogram::kPerLevel));
}

std::string drift_chart(const Entry& entry) {
  const std::optional<Drift>& drift = entry.diagnosis.drift;
  if (!drift || drift->levels.size() < 2) return "";
  const std::vector<int>& levels = drift->levels;
  const int low = *std::min_element(levels.begin(), levels.end());
  const int high = std::max(low + 1, *std::max_element(levels.begin(), levels.end()));
  const int rounds = static_cast<int>(levels.size()) - 1;
  std::string points;
  for (int round = 0; const int level : levels) {
    points += fmt::format("{} {} ", kLeft + kWidth * round++ / rounds,
                          kBottom - kHeight * (level - low) / (high - low));
  }
  const std::string shapes =
      level_line(kTop, std::to_string(high)) + level_line(kBottom, std::to_string(low)) +
      label(kLeft, kBottom + 15, "start", "0") +
      label(kLeft + kWidth, kBottom + 15, "end", fmt::format("{} rounds", rounds)) +
      fmt::format(R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="2"/>)", points,
                  side_colour(levels.back() - levels.front()));
  return chart("drift", "Drift: the level after each round", shapes, drift_phrase(*drift) + ".");
}

}  // namespace pixoracle::html
