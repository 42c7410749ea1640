// The blend ops, and the inputs of their formulas.
#pragma once

#include <bit>

#include <pixoracle/blend.h>

#include "model/formats.h"

namespace pixoracle {

// What one channel of a blend is computed from, in levels.
template <class Number>
struct BlendValues {
  Number s{};   // a colour of the source
  Number sa{};  // its alpha
  Number d{};   // the same colour of the destination
  Number da{};
  Number k{255};  // opacity
};
using BlendInputs = BlendValues<int>;

// The inputs, as bits of a set.
enum Input : std::uint8_t { kS = 1, kSa = 2, kD = 4, kDa = 8, kK = 16 };

struct InputInfo {
  Input input;
  std::string_view name;
  std::string_view meaning;
  int BlendInputs::*member;
};

inline constexpr std::array<InputInfo, 5> kInputs{{
    {kS, "s", "source colour", &BlendInputs::s},
    {kSa, "sa", "source alpha", &BlendInputs::sa},
    {kD, "d", "destination colour", &BlendInputs::d},
    {kDa, "da", "destination alpha", &BlendInputs::da},
    {kK, "k", "opacity", &BlendInputs::k},
}};

constexpr const InputInfo& info_of(Input input) {
  return kInputs[static_cast<std::size_t>(std::countr_zero(unsigned{input}))];
}

// What a row can claim of its op. judging/traits_test.cc holds each claim to the reference.
enum OpTrait : std::uint8_t {
  kStraightResult = 1,    // so a colour is hidden where its alpha rounds to 0
  kCopiesOpaque = 2,      // an opaque source at full opacity comes out as it is
  kGoesOver = 4,          // a clear source changes nothing, and an opaque destination stays so
  kMixesByOpacity = 8,    // the opacity is the only weight, so it is always given
  kLinear = 16,           // a colour is p*s + q*d, where p and q follow from sa, da and k
  kWeightsSumToOne = 32,  // and p + q = 1
};
inline constexpr unsigned kPlainOver = kCopiesOpaque | kGoesOver | kLinear;

struct OpInfo {
  BlendOp id;
  pixoracle_op c_value;
  int since;
  std::string_view name;
  std::string_view summary;
  unsigned colour_inputs;
  unsigned alpha_inputs;   // none where the op has no alpha result
  unsigned premultiplied;  // the colours that may not exceed their alpha
  unsigned traits;
  Input across = kS;  // the axes of its pictures
  Input down = kSa;

  [[nodiscard]] constexpr bool has(OpTrait trait) const { return (traits & trait) != 0; }
  [[nodiscard]] constexpr bool takes_opacity() const { return (colour_inputs & kK) != 0; }
  [[nodiscard]] constexpr bool reads_destination() const { return (colour_inputs & kD) != 0; }
};

// clang-format off
template <>
inline constexpr auto kTable<BlendOp> = std::to_array<OpInfo>({
    {BlendOp::modulate, PIXORACLE_OP_MODULATE, 1, "modulate", "source times destination",
     kS | kD, kSa | kDa, 0, 0, kS, kD},
    {BlendOp::premultiply, PIXORACLE_OP_PREMULTIPLY, 1, "premultiply", "straight alpha to premultiplied",
     kS | kSa, kSa, 0, kCopiesOpaque},
    {BlendOp::unpremultiply, PIXORACLE_OP_UNPREMULTIPLY, 1, "unpremultiply", "premultiplied alpha to straight",
     kS | kSa, kSa, kS, kCopiesOpaque | kStraightResult},
    {BlendOp::lerp, PIXORACLE_OP_LERP, 1, "lerp", "from destination to source, by the opacity",
     kS | kD | kK, kSa | kDa | kK, 0, kCopiesOpaque | kMixesByOpacity | kLinear | kWeightsSumToOne, kS, kK},
    {BlendOp::over_opaque, PIXORACLE_OP_OVER_OPAQUE, 1, "over-opaque", "straight alpha onto RGB or RGBx",
     kS | kSa | kD | kK, 0, 0, kPlainOver | kWeightsSumToOne},
    {BlendOp::over_mixed, PIXORACLE_OP_OVER_MIXED, 1, "over-mixed", "straight alpha onto premultiplied",
     kS | kSa | kD | kK, kSa | kDa | kK, 0, kPlainOver | kWeightsSumToOne},
    {BlendOp::over_premul, PIXORACLE_OP_OVER_PREMUL, 1, "over-premul", "premultiplied onto premultiplied",
     kS | kSa | kD | kK, kSa | kDa | kK, kS | kD, kPlainOver},
    {BlendOp::over_straight, PIXORACLE_OP_OVER_STRAIGHT, 1, "over-straight", "straight alpha onto straight",
     kS | kSa | kD | kDa | kK, kSa | kDa | kK, 0, kPlainOver | kWeightsSumToOne | kStraightResult, kDa, kSa},
});
// clang-format on
static_assert(is_whole_table<BlendOp>(8));

// The destination's format, unless one is named: the source's, with an `x` byte for its alpha where
// the op has no alpha result and there is such a format in version 1.
constexpr Format default_dst_format(BlendOp op, Format src) {
  if (info_of(op).alpha_inputs != 0) return src;
  return src == Format::rgba ? Format::rgbx : src == Format::bgra ? Format::bgrx : src;
}

}  // namespace pixoracle
