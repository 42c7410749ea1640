// Rectangles, pictures and text on a white sheet.
#pragma once

#include <cstdint>
#include <string_view>

#include "oracle/support/image.h"

namespace pixoracle {

// Blue for too low and orange for too high, a pair that colour-blind readers can tell apart.
inline constexpr Pixel kLowColour{5, 80, 160, 255};
inline constexpr Pixel kHighColour{200, 85, 0, 255};
inline constexpr Pixel kInk{30, 30, 30, 255};
inline constexpr Pixel kFaintInk{110, 110, 110, 255};
inline constexpr Pixel kRule{205, 205, 205, 255};
inline constexpr Pixel kPaper{255, 255, 255, 255};

Pixel mixed(const Pixel& from, const Pixel& to, double share);

struct Box {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
};

enum class Anchor : std::uint8_t { left, centre, right };

struct TextStyle {
  Anchor anchor = Anchor::left;
  int size = 13;
  Pixel colour = kInk;
  bool upward = false;  // turned to read from bottom to top
};

int text_width(std::string_view text, int size);

// What falls outside the sheet is left out.
class Canvas {
 public:
  Canvas(int width, int height);

  void fill(const Box& box, const Pixel& colour);
  // A line just outside the box.
  void frame(const Box& box);
  // (x, y) is on the baseline.
  void text(int x, int y, std::string_view text, const TextStyle& style = {});
  // Below a plot, and `room` to the left of it, past the numbers on that axis.
  void label_axes(const Box& box, std::string_view across, std::string_view up, int room);
  // Two lines at the top, each made small enough to fit.
  void heading(std::string_view title, std::string_view detail);

  [[nodiscard]] const Image& image() const { return image_; }

 private:
  void paint(int x, int y, const Pixel& colour, double share);

  Image image_;
};

}  // namespace pixoracle
