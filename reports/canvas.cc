#include "reports/canvas.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "reports/font.h"

namespace pixoracle {
namespace {

// Malformed UTF-8 gives wrong glyphs, and nothing worse.
std::u32string letters_of(std::string_view text) {
  std::u32string letters;
  for (const char raw : text) {
    const auto byte = static_cast<unsigned char>(raw);
    const int lead = std::countl_one(byte);
    if (lead == 1 && !letters.empty()) {
      letters.back() = (letters.back() << 6 | (byte & 0x3FU)) & 0x1FFFFFU;
    } else {
      letters.push_back(byte & (0x7FU >> lead));
    }
  }
  return letters;
}

}  // namespace

Pixel mixed(const Pixel& from, const Pixel& to, double share) {
  Pixel result{};
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = static_cast<std::uint8_t>(std::lround(from[i] + (to[i] - from[i]) * share));
  }
  return result;
}

int text_width(std::string_view text, int size) {
  int width = 0;
  for (const char32_t letter : letters_of(text)) width += glyph_of(letter, size).advance;
  return width;
}

Canvas::Canvas(int width, int height) : image_(width, height, Format::rgb) {
  fill({0, 0, width, height}, kPaper);
}

void Canvas::fill(const Box& box, const Pixel& colour) {
  for (int y = std::max(box.y, 0); y < std::min(box.y + box.height, image_.height()); ++y) {
    for (int x = std::max(box.x, 0); x < std::min(box.x + box.width, image_.width()); ++x) {
      image_.set(x, y, colour);
    }
  }
}

void Canvas::frame(const Box& box) {
  fill({box.x - 1, box.y - 1, box.width + 2, 1}, kFaintInk);
  fill({box.x - 1, box.y + box.height, box.width + 2, 1}, kFaintInk);
  fill({box.x - 1, box.y, 1, box.height}, kFaintInk);
  fill({box.x + box.width, box.y, 1, box.height}, kFaintInk);
}

void Canvas::text(int x, int y, std::string_view text, const TextStyle& style) {
  int pen = -text_width(text, style.size) * static_cast<int>(style.anchor) / 2;
  for (const char32_t letter : letters_of(text)) {
    const Glyph& glyph = glyph_of(letter, style.size);
    for (int i = 0; const std::uint8_t coverage : glyph.coverage) {
      const int along = pen + glyph.left + i % glyph.width;
      const int below = glyph.top + i++ / glyph.width;
      paint(style.upward ? x + below : x + along, style.upward ? y - along : y + below,
            style.colour, coverage / 255.0);
    }
    pen += glyph.advance;
  }
}

void Canvas::label_axes(const Box& box, std::string_view across, std::string_view up, int room) {
  text(box.x + box.width / 2, box.y + box.height + 38, across, {Anchor::centre});
  text(box.x - room, box.y + box.height / 2, up, {.anchor = Anchor::centre, .upward = true});
}

void Canvas::heading(std::string_view title, std::string_view detail) {
  constexpr int kMargin = 20;
  const auto fitting = [&](std::string_view line, int size) {
    while (size > 9 && text_width(line, size) > image_.width() - 2 * kMargin) --size;
    return size;
  };
  text(kMargin, 30, title, {.size = fitting(title, 18)});
  text(kMargin, 52, detail, {.size = fitting(detail, 14)});
}

void Canvas::paint(int x, int y, const Pixel& colour, double share) {
  if (x < 0 || y < 0 || x >= image_.width() || y >= image_.height()) return;
  image_.set(x, y, mixed(image_.at(x, y), colour, share));
}

}  // namespace pixoracle
