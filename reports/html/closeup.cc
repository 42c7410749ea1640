#include "reports/html/closeup.h"

#include <algorithm>
#include <cstdlib>

#include <fmt/format.h>

#include "reports/html/markup.h"
#include "reports/html/pixel_data.h"
#include "reports/html/shades.h"
#include "reports/png.h"
#include "reports/wording.h"

namespace pixoracle::html {
namespace {

constexpr Steps kDifferenceSteps{{1, 2, 4, 16}};

// The largest difference among some channels. diff.png's tints would need red told from green.
std::string difference_png(const Image& expected, const Image& actual, std::size_t first_channel,
                           std::size_t last_channel) {
  const Image picture = drawn(actual.width(), actual.height(), Format::rgb, [&](int x, int y) {
    const Pixel want = expected.at(x, y);
    const Pixel got = actual.at(x, y);
    int largest = 0;
    for (std::size_t channel = first_channel; channel <= last_channel; ++channel) {
      const int difference = got[channel] - want[channel];
      if (std::abs(difference) > std::abs(largest)) largest = difference;
    }
    return kDifferenceSteps.signed_shade(largest);
  });
  return small_png_bytes(picture, true);
}

std::string pane(std::string_view title, const std::string& png) {
  return fmt::format("<figure><figcaption>{}</figcaption><div class=\"pane\">{}</div></figure>\n",
                     title, png_element(png, title));
}

std::string picture_pane(std::string_view name, const Image& shown) {
  return pane(picture_label(name, shown), small_png_bytes(shown));
}

std::string description(const ImagePair& images) {
  const Rect& window = images.closeup.window;
  std::string text = images.caption.empty() ? "" : images.caption + ". ";
  if (window.width == images.actual.width() && window.height == images.actual.height())
    return text + "All " + images.actual.size_text() + " pixels are shown.";
  return text + fmt::format(
                    "This is a {}x{} window at x={} y={} of a {} image. The PNG files in the "
                    "report's folder hold all of it.",
                    window.width, window.height, window.x, window.y, images.actual.size_text());
}

}  // namespace

std::string closeup_viewer(const Entry& entry) {
  if (!entry.images || entry.images->closeup.exact.empty()) return "";
  const ImagePair& images = *entry.images;
  const Rect& window = images.closeup.window;
  const Image expected = cropped(images.expected, window);
  const Image actual = cropped(images.actual, window);
  std::string panes =
      picture_pane(entry.twin.empty() ? "Expected" : "The twin", entry.shown(expected)) +
      picture_pane("Actual", entry.shown(actual)) +
      pane("Diff of colour", difference_png(expected, actual, 0, 2));
  if (images.alpha_judged)
    panes += pane("Diff of alpha", difference_png(expected, actual, kAlpha, kAlpha));
  const bool gray = entry.is_grey();
  // A pane keeps some height for a line of pixels, to zoom into.
  const double aspect = std::clamp(static_cast<double>(window.width) / window.height, 1.0, 2.0);
  return fmt::format(
      "<h3>Pixels</h3><p class=\"aside\">{}</p>\n"
      "<div class=\"viewer\" data-window=\"{} {} {} {}\" data-channels=\"{}\" data-expected=\"{}\" "
      "data-pixels=\"{}\">\n"
      "<div class=\"panes\" style=\"--aspect:{:.3f}\">\n{}</div>\n"
      "<div class=\"key\">{}<p class=\"aside\">A diff shows the channel that is furthest from its "
      "expected level. White: as expected, or not judged.</p></div></div>\n",
      escaped(description(images)), window.x, window.y, window.width, window.height,
      gray ? "gray" : "r g b a", entry.twin.empty() ? "expected" : "twin", pixel_data(images),
      aspect, panes, kDifferenceSteps.signed_legend());
}

}  // namespace pixoracle::html
