#include "reports/diff_image.h"

#include <algorithm>
#include <cstdlib>

#include <fmt/format.h>

namespace pixoracle {
namespace {

// Below this, single levels would be invisible beside one large error, which saturates instead.
constexpr int kLeastGain = 16;
constexpr int kMostGain = 96;

DiffImage diff_of(const ImagePair& images, std::size_t first_channel, Format format) {
  const ConstImageView expected = images.expected.view();
  const ConstImageView actual = images.actual.view();
  DiffImage diff{Image(expected.width, expected.height, format)};
  const ImageView out = diff.image.view();
  const std::size_t channels = colour_count(format);
  const auto for_each_difference = [&](const auto& visit) {
    for (int y = 0; y < out.height; ++y) {
      for (std::size_t x = 0; x < static_cast<std::size_t>(out.width); ++x) {
        for (std::size_t i = 0; i < channels; ++i) {
          const std::size_t at = 4 * x + first_channel + i;
          visit(out.row(y)[x * channels + i], actual.row(y)[at] - expected.row(y)[at]);
        }
      }
    }
  };
  for_each_difference([&](std::uint8_t& /*shown*/, int difference) {
    diff.largest = std::max(diff.largest, std::abs(difference));
  });
  diff.gain = std::clamp(120 / std::max(diff.largest, 1), kLeastGain, kMostGain);
  for_each_difference([&](std::uint8_t& shown, int difference) {
    shown = static_cast<std::uint8_t>(std::clamp(128 + diff.gain * difference, 0, 255));
  });
  return diff;
}

}  // namespace

std::string DiffImage::legend() const {
  return fmt::format("128 + {} * (actual - expected): mid-grey is no error, darker is too low",
                     gain);
}

DiffImage colour_diff(const ImagePair& images) { return diff_of(images, 0, Format::rgb); }
DiffImage alpha_diff(const ImagePair& images) { return diff_of(images, kAlpha, Format::gray); }

}  // namespace pixoracle
