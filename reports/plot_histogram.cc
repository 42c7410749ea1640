#include <algorithm>
#include <cmath>
#include <vector>

#include <fmt/format.h>

#include "oracle/support/numbers.h"
#include "reports/canvas.h"
#include "reports/plots.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

constexpr int kBarsLeft = 110;
constexpr int kBarsWidth = 1040;
constexpr int kBarsHeight = 200;
constexpr int kBarsPitch = kBarsHeight + 96;
constexpr int kSingleBins = 5;  // either side of 0; a wider spread gets bins that grow outward

struct Bin {
  int first;
  int last;

  [[nodiscard]] std::string label() const {
    return first == last ? signed_level(first) : fmt::format("{:+}..{:+}", first, last);
  }
};

// From the lowest deviation in `tally` to the highest, and at least from -2 to 2.
std::vector<Bin> bins_for(const Tally& tally) {
  std::vector<Bin> bins{{0, 0}};
  int reach = 0;
  for (int size = 1; size <= Tally::kMaxDeviation; ++size) {
    if (tally.count(size) + tally.count(-size) > 0) reach = size;
  }
  const int singles = reach <= kSingleBins ? kSingleBins : 2;
  for (int first = 1; first <= std::max(reach, 2);) {
    const int last = first <= singles ? first : std::min(4 * (first - 1), Tally::kMaxDeviation);
    bins.insert(bins.begin(), {-last, -first});
    bins.push_back({first, last});
    first = last + 1;
  }
  return bins;
}

void draw_panel(Canvas& canvas, int top, const std::string& title, const Tally& tally,
                const std::vector<Bin>& bins) {
  const Box box{kBarsLeft, top, kBarsWidth, kBarsHeight};
  canvas.text(box.x, box.y - 10, title + ": " + tally_phrase(tally));
  // Bars are to scale, so that the shape tells the truth; their labels give the rare counts.
  constexpr int kFull = kBarsHeight - 36;
  for (int share = 0; share <= 100; share += 25) {
    const int y = box.y + kBarsHeight - kFull * share / 100;
    canvas.fill({box.x, y, kBarsWidth, 1}, mixed(kPaper, kRule, 0.6));
    canvas.text(box.x - 8, y + 4, fmt::format("{}%", share), {Anchor::right, 12});
  }
  const int slot = kBarsWidth / static_cast<int>(bins.size());
  for (int index = 0; const Bin& bin : bins) {
    std::uint64_t count = 0;
    for (int deviation = bin.first; deviation <= bin.last; ++deviation)
      count += tally.count(deviation);
    const int centre = box.x + index++ * slot + slot / 2;
    canvas.text(centre, box.y + kBarsHeight + 17, bin.label(),
                {Anchor::centre, slot < 80 ? 11 : 13});
    if (count == 0) continue;
    const double share = static_cast<double>(count) / static_cast<double>(tally.samples());
    const int height = std::max(2, static_cast<int>(std::lround(kFull * share)));
    const int bar_top = box.y + kBarsHeight - height;
    const Pixel colour = bin.first == 0 ? kFaintInk : bin.first < 0 ? kLowColour : kHighColour;
    canvas.fill({centre - slot * 2 / 5, bar_top, slot * 4 / 5, height}, colour);
    const std::string exact = with_commas(count);
    canvas.text(centre, bar_top - 19, percent(count, tally.samples()), {Anchor::centre, 12});
    canvas.text(
        centre, bar_top - 5,
        text_width(exact, 11) < slot ? exact : fmt::format("{:.2e}", static_cast<double>(count)),
        {Anchor::centre, 11, kFaintInk});
  }
  canvas.frame(box);
  canvas.label_axes(box, "got - expected, in levels", "share of samples", 60);
}

}  // namespace

Image plot_histogram(const Entry& entry) {
  constexpr int kTop = 96;
  const bool has_alpha = entry.channels.back().first == Channel::a;
  Canvas canvas(kBarsLeft + kBarsWidth + 30, kTop + (has_alpha ? 2 : 1) * kBarsPitch - 40);
  canvas.heading(entry_title(entry), "Distance from the correctly rounded level");
  const std::vector<Bin> bins = bins_for(entry.all_channels());
  draw_panel(canvas, kTop, "colour", entry.colour_channels(), bins);
  if (has_alpha) draw_panel(canvas, kTop + kBarsPitch, "alpha", entry.channels.back().second, bins);
  return canvas.image();
}

}  // namespace pixoracle
