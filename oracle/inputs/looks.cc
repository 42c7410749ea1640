#include "oracle/inputs/looks.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "oracle/support/names.h"

namespace pixoracle {
namespace {

class Painter {
 public:
  Painter(Look look, Random& random)
      : look_(look), random_(random), first_(any_pixel()), second_(any_pixel()) {
    constexpr std::array kSpreads{2, 2, 3, 4, 8, 16, 128};
    constexpr std::array kBesideEnds{1, 2, 127, 128, 253, 254};
    spread_ = kSpreads[random.next() % kSpreads.size()];
    beside_an_end_ = kBesideEnds[random.next() % kBesideEnds.size()];
  }

  Pixel at(int x, int y) {
    const Pixel any = any_pixel();
    const Pixel colour = colour_at(x, y, any);
    return with_alpha(colour, alpha_at(x, any[kAlpha], colour[0]));
  }

 private:
  Pixel any_pixel() { return std::bit_cast<Pixel>(static_cast<std::uint32_t>(random_.next())); }

  [[nodiscard]] Pixel colour_at(int x, int y, Pixel any) const {
    const auto each = [](const Pixel& pixel, const auto& change) {
      return Pixel{to_byte(change(pixel[0])), to_byte(change(pixel[1])), to_byte(change(pixel[2]))};
    };
    using enum Look::Colours;
    switch (look_.colours) {
      case noise: break;
      case black: return grey(0);
      case white: return grey(255);
      case one_colour: return first_;
      case one_grey: return grey(first_[0]);
      case one_primary: return each(first_, [](int level) { return level < 128 ? 0 : 255; });
      case greys: return grey(any[0]);
      case one_channel_at_an_end: any[first_[0] % kAlpha] = first_[1] < 128 ? 0 : 255; break;
      case dark: return each(any, [&](int level) { return level % spread_; });
      case bright: return each(any, [&](int level) { return 255 - level % spread_; });
      case gradient:
        return each(first_, [&](int level) { return level + (x + y) / (spread_ - 1); });
      case two_in_turn: return x % 2 == 0 ? first_ : second_;
    }
    return any;
  }

  [[nodiscard]] int alpha_at(int x, int any, int red) const {
    using enum Look::Alphas;
    switch (look_.alphas) {
      case noise: break;
      case clear: return 0;
      case opaque: return 255;
      case one_alpha: return first_[kAlpha];
      case one_beside_an_end: return beside_an_end_;
      case nearly_opaque: return 255 - any % spread_;
      case nearly_clear: return any % spread_;
      case clear_or_opaque: return any < 128 ? 0 : 255;
      case as_red: return red;
      case gradient: return first_[kAlpha] + x;
    }
    return any;
  }

  Look look_;
  Random& random_;
  Pixel first_;
  Pixel second_;
  int spread_;
  int beside_an_end_;
};

bool is_flat(Look look) {
  using Colours = Look::Colours;
  using Alphas = Look::Alphas;
  return contains(std::array{Colours::black, Colours::white, Colours::one_colour, Colours::one_grey,
                             Colours::one_primary},
                  look.colours) &&
         contains(std::array{Alphas::clear, Alphas::opaque, Alphas::one_alpha,
                             Alphas::one_beside_an_end, Alphas::as_red},
                  look.alphas);
}

// Most large images are noise, and this is many times as fast as a Painter.
Image noise_bytes(Size size, Format format, Random& random) {
  Image image(size.width, size.height, format);
  std::uint8_t* data = image.view().data;
  std::ptrdiff_t left = image.view().stride * size.height;
  for (; left >= 8; left -= 8, data += 8) {
    const std::uint64_t bits = random.next();
    std::memcpy(data, &bits, 8);
  }
  std::generate_n(data, left, [&] { return random.byte(); });
  return image;
}

}  // namespace

Image paint(Look look, Size size, Format format, Random& random) {
  if (look.colours == Look::Colours::noise && look.alphas == Look::Alphas::noise)
    return noise_bytes(size, format, random);
  Painter painter(look, random);
  if (is_flat(look)) return filled(size.width, size.height, format, painter.at(0, 0));
  return drawn(size.width, size.height, format, [&](int x, int y) { return painter.at(x, y); });
}

Image paint_dither(Size size, Format format, int odd_one_in, Random& random) {
  Pixel low = grey(0);
  for (std::size_t i = 0; i < kAlpha; ++i) low[i] = to_byte(random.between(232, 254));
  return drawn(size.width, size.height, format, [&](int x, int y) {
    const bool is_odd = odd_one_in > 0 && 2 * x > size.width && random.below(odd_one_in) == 0;
    const int more = (x + y + (is_odd ? 1 : 0)) % 2;
    return Pixel{to_byte(low[0] + more), to_byte(low[1] + 1 - more), to_byte(low[2] + more), 255};
  });
}

Pixel translucent_grey(Random& random) {
  const int alpha = random.between(96, 223);
  return grey(random.between(32, 96), alpha);
}

Image paint_patches(Size size, Format format, Random& random) {
  const Size patch{random.between(3, 80), random.between(2, 24)};
  const int across = size.width / patch.width + 1;
  std::vector<Painter> painters;
  for (int i = across * (size.height / patch.height + 1); i > 0; --i)
    painters.emplace_back(Look::numbered(random.next() % Look::kCount), random);
  return drawn(size.width, size.height, format, [&](int x, int y) {
    const int index = y / patch.height * across + x / patch.width;
    return painters[static_cast<std::size_t>(index)].at(x, y);
  });
}

}  // namespace pixoracle
