#include <algorithm>
#include <cstdlib>

#include <fmt/format.h>

#include "reports/canvas.h"
#include "reports/plots.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

constexpr int kPanel = 256;
constexpr int kGap = 20;
constexpr int kPanelTop = 92;

// A whole factor, up or down, so that pixels stay sharp.
struct Factor {
  int zoom;
  int stride;

  Factor(int length, int room)
      : zoom(std::max(room / length, 1)), stride((length + room - 1) / room) {}
  [[nodiscard]] int shown(int length) const { return (length + stride - 1) / stride * zoom; }
  [[nodiscard]] int source(int place) const { return place / zoom * stride; }
};

// Pixels stay square, unless that would leave a sliver.
Factor fit(int length, int other_length) {
  constexpr int kThinnest = 24;
  const Factor square(std::max(length, other_length), kPanel);
  return square.shown(length) >= kThinnest ? square : Factor(length, 2 * kThinnest);
}

// In a reduced diff each block shows its largest difference, so that none is lost.
Pixel strongest_in_block(const Image& diff, const Box& block) {
  Pixel strongest{128, 128, 128, 255};
  for (int y = block.y; y < std::min(block.y + block.height, diff.height()); ++y) {
    for (int x = block.x; x < std::min(block.x + block.width, diff.width()); ++x) {
      const Pixel pixel = diff.at(x, y);
      for (std::size_t i = 0; i < kAlpha; ++i) {
        if (std::abs(pixel[i] - 128) > std::abs(strongest[i] - 128)) strongest[i] = pixel[i];
      }
    }
  }
  return strongest;
}

Pixel over_checkers(const Pixel& pixel, int x, int y) {
  const Pixel board = (x / 8 + y / 8) % 2 == 0 ? kPaper : kRule;
  return mixed(board, pixel, pixel[kAlpha] / 255.0);
}

void draw_panel(Canvas& canvas, int index, const std::string& label, const Image& image,
                bool is_diff) {
  const Factor across = fit(image.width(), image.height());
  const Factor down = fit(image.height(), image.width());
  const Box box{kGap + index * (kPanel + kGap), kPanelTop, across.shown(image.width()),
                down.shown(image.height())};
  canvas.text(box.x, box.y - 8, is_diff ? label : picture_label(label, image));
  for (int y = 0; y < box.height; ++y) {
    for (int x = 0; x < box.width; ++x) {
      const Box block{across.source(x), down.source(y), across.stride, down.stride};
      canvas.fill({box.x + x, box.y + y, 1, 1},
                  is_diff ? strongest_in_block(image, block)
                          : over_checkers(image.at(block.x, block.y), x, y));
    }
  }
  canvas.frame(box);
}

// The ends of a key that is too short stand for all beyond them.
std::string key_label(int difference, int reach, const DiffImage& diff) {
  const bool is_cut = diff.largest > reach && std::abs(difference) == reach;
  return (!is_cut ? "" : difference < 0 ? "<=" : ">=") + signed_level(difference);
}

// The greys of the differences that fit under a panel.
void draw_key(Canvas& canvas, int index, int top, const DiffImage& diff) {
  const int reach = std::clamp(diff.largest, 1, 128 / diff.gain);
  const int cell = std::min(kPanel / (2 * reach + 1), 36);
  for (int difference = -reach; difference <= reach; ++difference) {
    const auto grey = static_cast<std::uint8_t>(std::clamp(128 + diff.gain * difference, 0, 255));
    const Box box{kGap + index * (kPanel + kGap) + (difference + reach) * cell, top, cell, 12};
    canvas.fill(box, {grey, grey, grey, 255});
    canvas.frame(box);
    if (cell > 24 || difference % reach == 0) {
      canvas.text(box.x + cell / 2, top + 27, key_label(difference, reach, diff),
                  {Anchor::centre, 12});
    }
  }
}

}  // namespace

Image plot_overview(const Entry& entry, const ImagePair& images, const DiffImage& colour,
                    const std::optional<DiffImage>& alpha) {
  const int width = images.actual.width();
  const int height = images.actual.height();
  const int bottom = kPanelTop + fit(height, width).shown(height);
  Canvas canvas(kGap + (alpha ? 4 : 3) * (kPanel + kGap), bottom + 72);
  canvas.heading(entry_title(entry), colour_caption(entry));
  draw_panel(canvas, 0, entry.twin.empty() ? "expected" : "the twin", entry.shown(images.expected),
             false);
  draw_panel(canvas, 1, "actual", entry.shown(images.actual), false);
  draw_panel(canvas, 2, fmt::format("colour difference, gain {}", colour.gain), colour.image, true);
  draw_key(canvas, 2, bottom + 10, colour);
  if (alpha) {
    draw_panel(canvas, 3, fmt::format("alpha difference, gain {}", alpha->gain), alpha->image,
               true);
    draw_key(canvas, 3, bottom + 10, *alpha);
  }
  std::string note =
      entry.twin.empty()
          ? "Mid-grey is no error, darker is too low, a tint is an error in some channels only."
          : "Mid-grey is the twin's level, darker is lower, a tint is a difference in some "
            "channels only.";
  if (std::max(width, height) > kPanel) note += " Reduced, keeping the largest.";
  canvas.text(kGap, bottom + 22,
              images.caption.empty() ? images.actual.size_text() : images.caption);
  canvas.text(kGap, bottom + 60, note, {.size = 12, .colour = kFaintInk});
  return canvas.image();
}

}  // namespace pixoracle
