// Correctly rounded scaling, with blending in the same step.
//
//   pixoracle::scale(thumbnail, photo, {.filter = pixoracle::Filter::lanczos, .antialias = true});
//   pixoracle::scale(canvas, icon, {.zoom = {{{3, 2}, {3, 2}}},
//                                   .translate = {{40}, {25, 2}},
//                                   .edge = pixoracle::Edge::extend,
//                                   .blend = pixoracle::ScaleBlend::over});
//
// Every byte is the exact value of docs/scaling.md, rounded once and half up, so all CPUs agree.
#ifndef PIXORACLE_SCALE_H_
#define PIXORACLE_SCALE_H_

#include <array>
#include <cstdint>
#include <optional>

#include <pixoracle/fraction.h>
#include <pixoracle/image.h>

namespace pixoracle {

enum class Filter : std::uint8_t {
  nearest,
  area,
  bilinear,
  cubic,
  lanczos,
  pixops_bilinear,  // bilinear on an axis that is enlarged, else area
  pixops_hyper,
  hyper,
  trilinear,  // builds a chain of mipmaps, a third of the source's size in all
  bc,         // the cubics of Mitchell and Netravali, with any B and C
  mitchell,   // B = C = 1/3
  b_spline,   // B = 1, C = 0
  box,        // equal weights for the pixels whose centres it covers, unlike `area`
  hamming,
  gaussian,
  mks2013,  // Magic Kernel Sharp
};

enum class Align : std::uint8_t {
  center,  // the outer edges of the images meet
  corner,  // their first pixels meet
  ends,    // their first and last pixels meet; takes no zoom or translation
};

enum class Edge : std::uint8_t {
  // These write every pixel. A tap outside the source...
  clamp,        // reads the nearest edge pixel
  renormalize,  // is dropped
  zero,         // reads (0,0,0,0)
  // These skip pixels outside the source. One whose filter only reaches outside...
  no_write,    // is skipped too
  fill_zero,   // takes a source pixel of zero bytes
  op_nearest,  // takes the nearest source pixel
  extend,      // is filtered with clamped taps
  padded,      // is skipped, as is one within `Scale::padding`
  // These write every pixel too. The source a b c goes on as...
  wrap,     // a b c a b c
  reflect,  // a b c c b a
  mirror,   // a b c b a
};

enum class Light : std::uint8_t {
  stored,  // the bytes are filtered as they are
  linear,  // colours are decoded as sRGB, filtered and encoded again; only with the blend `src`
};

enum class AlphaMode : std::uint8_t {
  straight,     // colours are weighted by their alpha
  independent,  // each channel is filtered alone, which is right for premultiplied pixels
};

enum class ScaleBlend : std::uint8_t {
  src,         // replaces the destination; over black where that has no alpha
  over,        // goes over it
  over_clear,  // the same, but gives all zeros where both are clear
};

struct FractionXY {
  Fraction x;
  Fraction y;
};

// In source pixels, inside the image.
struct Padding {
  int left = 0;
  int top = 0;
  int right = 0;
  int bottom = 0;
};

// An opaque board whose square at (-x, -y) has the first colour.
struct Checker {
  int size = 8;
  std::array<std::uint32_t, 2> colours{0x999999, 0x666666};  // 0xRRGGBB
  int x = 0;
  int y = 0;
};

struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
};

// A filter with its parameters, which are those of a Scale.
struct EnlargeFilter {
  Filter filter = Filter::bilinear;  // any but `trilinear`
  Fraction cubic_a{-1, 2};
  int lanczos_lobes = 3;
  Fraction bc_b{1, 3};
  Fraction bc_c{1, 3};
};

struct Scale {
  Filter filter = Filter::bilinear;
  Fraction cubic_a{-1, 2};  // from -3 to 3
  int lanczos_lobes = 3;    // from 1 to 16
  bool antialias = false;   // when reducing, widens a filter of fixed width such as cubic

  Align align = Align::center;
  std::optional<FractionXY> zoom{};  // the ratio of the sizes, unless set
  FractionXY translate{};            // in destination pixels
  std::optional<Rect> rect{};        // only these pixels are written, as a crop of the whole

  Edge edge = Edge::clamp;
  Padding padding{};

  AlphaMode alpha = AlphaMode::straight;
  ScaleBlend blend = ScaleBlend::src;
  std::uint8_t opacity = 255;        // `src` ignores it
  std::optional<Checker> checker{};  // blend over this instead of the destination; not with `src`

  Fraction bc_b{1, 3};  // each from -3 to 3
  Fraction bc_c{1, 3};
  // On an axis whose zoom is above 1, these take the place of `filter` and `align`.
  std::optional<EnlargeFilter> enlarge_filter{};
  std::optional<Align> enlarge_align{};
  Light light = Light::stored;
};

// Scales `src` into `dst`. The two do not overlap. Throws std::invalid_argument, before anything
// is allocated or written, if a view is empty or past kMaxSide or kMaxPixels, or if an option is
// out of its range.
void scale(const ImageView& dst, const ConstImageView& src, const Scale& how);

}  // namespace pixoracle

#endif  // PIXORACLE_SCALE_H_
