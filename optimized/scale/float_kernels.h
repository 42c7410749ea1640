// The line kernels of the first estimate, in float. A line is four planes, one for each channel,
// so that a lane is a pixel and no pass needs to know of channels.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include <pixoracle/image.h>

namespace pixoracle::optimized {

// Source rows are summed in groups of this many, which the prefetcher can follow, and which keeps
// the chain of roundings short.
inline constexpr std::size_t kRowGroup = 8;

// A load is cheaper than a conversion.
inline constexpr std::array<double, 256> kLevelsInDouble = [] {
  std::array<double, 256> levels{};
  for (std::size_t level = 0; level < levels.size(); ++level)
    levels[level] = static_cast<double>(level);
  return levels;
}();

struct Planes {
  float* first;
  std::size_t pitch;
};

struct SourceRows {
  const std::uint8_t* first;
  std::ptrdiff_t stride;
  std::size_t count;
  std::size_t pixels;
  std::size_t readable;        // pixels, to the end of the row
  const FormatLayout* layout;  // of one, three or four bytes
  bool straight;               // colours are multiplied by their alpha
  std::ptrdiff_t ahead;        // in bytes, to what will be read next
};

// Where a sum of source rows goes, and their weights.
struct WeightedSums {
  static WeightedSums of_one_row(Planes planes) {
    static constexpr float kWhole = 1;
    return {planes, &kWhole};
  }

  Planes planes;
  const float* weights;
};

// The source pixels that make one pixel of the destination, and their weights.
struct PixelTaps {
  const std::uint8_t* corner;
  std::ptrdiff_t stride;
  std::span<const double> across;
  std::span<const double> down;
  const FormatLayout* layout;
  bool straight;
};

// Every pixel has the same number of taps, some of weight 0.
struct FloatTaps {
  // What holds all the taps of one vector of pixels.
  enum class Reach : std::uint8_t { one_vector, two_vectors, further };

  Reach reach;
  std::size_t pixels;
  std::size_t taps;  // a multiple of the lanes, if they reach further
  const std::int32_t* first;
  // Tap by tap for each vector of pixels; or, if they reach further, pixel by pixel.
  const float* weights;
};

// One row of four-byte pixels, where no pixel has more than two taps, and their weights are whole
// numbers of 15 bits. Such sums are exact in integers, and one instruction makes each.
struct PairedRow {
  const std::uint8_t* first;
  std::size_t readable;  // pixels
  const FormatLayout* layout;
  std::ptrdiff_t ahead;
  const std::int32_t* weights;  // a pixel's two in one word
};

// A value plus `raise` lies in [256, 512), where a float's low bits are the level and then
// kFractionBits more. So no conversion is needed.
inline constexpr int kFractionBits = 15;

// The level of a light from 0.79 to 255 is nearly this quotient of polynomials in its root, less
// kLevelBelowCurve. No term is negative, so each of 16 roundings is a share of the result.
inline constexpr std::array<float, 5> kCurveTop{1.20222807F, 33.406971F, 31.7442455F, 4.04056311F,
                                                0.0524271987F};
inline constexpr std::array<float, 4> kCurveBottom{1, 1.38532043F, 0.244754046F, 0.0050032842F};
inline constexpr float kLevelBelowCurve = 255 * 0.055F;
// Those roundings of up to 270, and 1.6e-4 for the fit, which a test measures.
inline constexpr float kCurveError = 16 * 270 * 0x1p-24F + 1.6e-4F;

struct FloatFinish {
  enum class Kind : std::uint8_t {
    plain,
    clamped,
    premultiplied_over,
    straight,
    onto_opaque,
    straight_over,
    // These work out a margin for each sample, from `error`.
    straight_with_lobes,
    in_light,
    straight_in_light
  };

  Kind kind = Kind::plain;
  float raise = 0;          // 256, a half and the margin
  std::int32_t doubt = 0;   // a fraction below this is too near a half to call; 0 if none is
  float opaque_from = 512;  // but an alpha above this leaves no doubt
  bool alpha_is_sure = false;
  float opacity = 1;
  bool clears = false;
  float error = 0;           // of each sum
  bool is_positive = false;  // so an alpha sum of 0 is exact
  bool over_black = false;
};

struct FloatLine {
  std::uint8_t* out;  // no byte past its pixels is written
  const std::uint8_t* dst;
  const float* const* rows;  // of planes, to be summed
  const float* weights;
  std::size_t count;
  std::size_t pitch;
  std::size_t pixels;
  std::ptrdiff_t ahead;  // in bytes, to a line of the destination that will soon be needed
};

struct FloatKernels {
  std::size_t (*lanes)();
  // Makes one or two sums of the same rows. `adds` keeps what they hold.
  void (*sum_rows)(std::span<const WeightedSums> sums, const SourceRows& rows, bool adds);
  // One row of any format in linear light, each colour times its share of alpha if it is straight.
  void (*decode_row)(Planes lights, const SourceRows& row);
  void (*filter_across)(Planes sums, Planes cells, const FloatTaps& taps);
  // Both of those at once. Only the weights of the row are read, not those of `taps`.
  void (*sum_pairs)(Planes sums, const PairedRow& row, const FloatTaps& taps);
  // Lists the doubtful pixels, in room for all and a vector more, and returns their count.
  std::size_t (*finish)(const FloatLine& line, const FloatFinish& finish, std::uint32_t* doubtful);
  // The four sums of one pixel, as the kernels in double have them. It reads four bytes for each
  // tap, also where a pixel has three.
  void (*sum_pixel)(double* sums, const PixelTaps& taps);
  // The weighted sum of levels, for a format of one byte.
  double (*sum_plane_pixel)(const PixelTaps& taps);
};

}  // namespace pixoracle::optimized
