// The blend formulas in double, on many pixels at once.
#pragma once

#include <algorithm>

#include "model/call.h"
#include "model/pixel.h"

namespace pixoracle::reference {

class BlendPiece {  // NOLINT(clang-analyzer-optin.performance.Padding): one line of its 13 kB
 public:
  static constexpr std::size_t kMostPixels = 256;
  // Its values are trusted this far, in levels. traits_test.cc holds every op to a hundredth of it.
  static constexpr double kMargin = 0x1p-20;

  template <class Item>
  using Row = std::array<Item, kMostPixels>;

  // Takes the pixels of that row from `first` on. The destination's are those of `before`.
  void load(const Call& call, const ConstImageView& before, int y, int first);
  // Calls `visit` with each piece of the call loaded, and with the place of its first pixel.
  void for_each(const Call& call, const ConstImageView& before, const auto& visit) {
    for (int y = 0; y < before.height; ++y) {
      for (int first = 0; first < before.width; first += static_cast<int>(kMostPixels)) {
        load(call, before, y, first);
        visit(first, y);
      }
    }
  }
  // In the destination's levels, and clamped.
  void estimate(std::size_t channel, Row<double>& values);

  [[nodiscard]] BlendInputs inputs(std::size_t x, std::size_t channel) const {
    const auto level = [&](const Row<std::uint32_t>& row, std::size_t i) {
      return static_cast<int>(row[x] >> (8 * i) & 255);
    };
    return {level(src, channel), level(src, kAlpha),   level(dst, channel),      level(dst, kAlpha),
            how.opacity,         level(mask, channel), tops_of(formats, channel)};
  }

  Blending how;
  FormatPair formats;
  std::size_t size = 0;
  // The bytes of a word are the levels of red, green, blue and alpha.
  alignas(64) Row<std::uint32_t> src, dst, mask;

 private:
  alignas(64) Row<double> s_, sa_, d_, da_, g_;
  bool has_shared_planes_ = false;
};

// As a BlendPiece holds them.
void load_words(std::uint32_t* words, const ConstImageView& image, int y, int first,
                std::size_t count);

}  // namespace pixoracle::reference
