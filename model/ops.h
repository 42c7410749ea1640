// The blend ops, and the inputs of their formulas.
#pragma once

#include <bit>
#include <optional>

#include <pixoracle/blend.h>

#include "model/formats.h"
#include "model/operators.h"

namespace pixoracle {

// The level that stands for 1 in each stored input. A result has the destination's.
struct Tops {
  int s = 255;
  int sa = 255;
  int d = 255;
  int da = 255;

  bool operator==(const Tops&) const = default;
};

constexpr Tops tops_of(const FormatPair& formats, std::size_t channel) {
  const FormatInfo& src = info_of(formats.src);
  const FormatInfo& dst = info_of(formats.dst);
  return {src.top(channel), src.top(kAlpha), dst.top(channel), dst.top(kAlpha)};
}

// What one channel of a blend is computed from, as stored.
struct BlendInputs {
  int s = 0;   // a colour of the source
  int sa = 0;  // its alpha
  int d = 0;   // the same colour of the destination
  int da = 0;
  int k = 255;  // opacity
  int m = 255;  // the mask
  Tops tops{};

  [[nodiscard]] constexpr int result_top(std::size_t channel) const {
    return channel == kAlpha ? tops.da : tops.d;
  }
};

// The inputs, as bits of a set.
enum Input : std::uint8_t { kS = 1, kSa = 2, kD = 4, kDa = 8, kK = 16, kM = 32 };

struct InputInfo {
  Input input;
  std::string_view name;
  std::string_view meaning;
  int BlendInputs::*member;
};

inline constexpr std::array<InputInfo, 6> kInputs{{
    {kS, "s", "source colour", &BlendInputs::s},
    {kSa, "sa", "source alpha", &BlendInputs::sa},
    {kD, "d", "destination colour", &BlendInputs::d},
    {kDa, "da", "destination alpha", &BlendInputs::da},
    {kK, "k", "opacity", &BlendInputs::k},
    {kM, "m", "mask", &BlendInputs::m},
}};

constexpr const InputInfo& info_of(Input input) {
  return kInputs[static_cast<std::size_t>(std::countr_zero(unsigned{input}))];
}

// What a row can claim of its op. judging/traits_test.cc holds each claim to the reference.
enum OpTrait : std::uint8_t {
  kStraightResult = 1,    // so a colour is hidden where its alpha rounds to 0
  kCopiesOpaque = 2,      // an opaque source at full opacity comes out as it is
  kGoesOver = 4,          // it is one of the four `over` ops
  kMixesByOpacity = 8,    // it has no weight but the opacity and the mask
  kLinear = 16,           // a colour is p*s + q*d, where p and q follow from sa, da and k
  kWeightsSumToOne = 32,  // and p + q = 1
  kKeepsUnderClear = 64,  // a clear source changes nothing
};
inline constexpr unsigned kPlainOver = kCopiesOpaque | kGoesOver | kLinear | kKeepsUnderClear;

struct OpInfo {
  BlendOp id{};
  int since = 2;
  std::string_view name;
  std::string_view summary;
  // Without a mask, and with the source faded. Blending::inputs() has those of any call.
  unsigned colour_inputs = 0;
  unsigned alpha_inputs = 0;   // none where the op has no alpha result
  unsigned premultiplied = 0;  // the colours that may not exceed their alpha
  unsigned traits = 0;
  std::optional<Operator> composes{};
  OpKind kind = OpKind::premul;  // of that operator

  [[nodiscard]] constexpr bool has(OpTrait trait) const { return (traits & trait) != 0; }
  [[nodiscard]] constexpr bool takes_opacity() const {
    return ((colour_inputs | alpha_inputs) & kK) != 0;
  }
  // Its values can be irrational, so it has the rule for ties of the irrational filters.
  [[nodiscard]] constexpr bool has_root() const { return composes == Operator::soft_light; }
  // Where its alpha is exactly 0, its colour has no value.
  [[nodiscard]] constexpr bool has_void_colours() const {
    return has(kStraightResult) && since > 1;
  }
};

namespace op_rows {

// "dst-over-premul" and so on. A row's name points into this.
inline constexpr auto kNames = [] {
  std::array<std::array<std::array<char, 24>, kKindNames.size()>, kTable<Operator>.size()> names{};
  for (std::size_t op = 0; op < names.size(); ++op) {
    for (std::size_t kind = 0; kind < kKindNames.size(); ++kind) {
      auto end = std::ranges::copy(kTable<Operator>[op].name, names[op][kind].begin()).out;
      *end++ = '-';
      std::ranges::copy(kKindNames[kind], end);
    }
  }
  return names;
}();

// The inputs that one image's term names: its own, and the other's alpha unless that is not needed.
constexpr unsigned term_inputs(Shows shows, unsigned own, unsigned other_alpha) {
  if (shows == Shows::nowhere || (shows == Shows::outside && other_alpha == 0)) return 0;
  return own | (shows == Shows::everywhere ? 0 : other_alpha);
}

constexpr OpInfo composed(std::size_t number, const OperatorInfo& op, OpKind kind) {
  const auto inputs = [&](unsigned source, unsigned destination, unsigned otherwise) {
    const unsigned named =
        term_inputs(op.source, source, kind == OpKind::opaque ? 0U : unsigned{kDa}) |
        term_inputs(op.destination, destination, kSa);
    return (named == 0 ? otherwise : named) | kK;
  };
  const bool copies =
      (op.destination == Shows::nowhere || op.destination == Shows::outside) &&
      (op.source == Shows::everywhere || (op.source == Shows::inside && kind == OpKind::opaque));
  const bool keeps = op.destination != Shows::nowhere && op.destination != Shows::inside;
  return {
      static_cast<BlendOp>(number),
      2,
      kNames[static_cast<std::size_t>(op.id)][static_cast<std::size_t>(kind)].data(),
      op.summary,
      inputs(kind == OpKind::premul ? kS : kS | kSa, kind == OpKind::straight ? kD | kDa : kD, kD),
      kind == OpKind::opaque ? 0 : inputs(kSa, kDa, kDa),
      kind == OpKind::premul  ? unsigned{kS | kD}
      : kind == OpKind::mixed ? unsigned{kD}
                              : 0U,
      (kind == OpKind::straight ? unsigned{kStraightResult} : 0U) |
          (copies ? unsigned{kCopiesOpaque} : 0U) | (keeps ? unsigned{kKeepsUnderClear} : 0U),
      op.id,
      kind};
}

// clang-format off
inline constexpr auto kNamed = std::to_array<OpInfo>({
    {BlendOp::modulate, 1, "modulate", "source times destination", kS | kD, kSa | kDa},
    {BlendOp::premultiply, 1, "premultiply", "straight alpha to premultiplied",
     kS | kSa, kSa, 0, kCopiesOpaque},
    {BlendOp::unpremultiply, 1, "unpremultiply", "premultiplied alpha to straight",
     kS | kSa, kSa, kS, kCopiesOpaque | kStraightResult},
    {BlendOp::lerp, 1, "lerp", "from destination to source, by the opacity and any mask",
     kS | kD | kK, kSa | kDa | kK, 0, kCopiesOpaque | kMixesByOpacity | kLinear | kWeightsSumToOne},
    {BlendOp::over_opaque, 1, "over-opaque", "straight alpha onto RGB or RGBx",
     kS | kSa | kD | kK, 0, 0, kPlainOver | kWeightsSumToOne, Operator::over, OpKind::opaque},
    {BlendOp::over_mixed, 1, "over-mixed", "straight alpha onto premultiplied",
     kS | kSa | kD | kK, kSa | kDa | kK, 0, kPlainOver | kWeightsSumToOne, Operator::over, OpKind::mixed},
    {BlendOp::over_premul, 1, "over-premul", "premultiplied onto premultiplied",
     kS | kSa | kD | kK, kSa | kDa | kK, kS | kD, kPlainOver, Operator::over, OpKind::premul},
    {BlendOp::over_straight, 1, "over-straight", "straight alpha onto straight",
     kS | kSa | kD | kDa | kK, kSa | kDa | kK, 0, kPlainOver | kWeightsSumToOne | kStraightResult,
     Operator::over, OpKind::straight},
    {BlendOp::convert, 2, "convert", "the source, in the destination's format", kS, kSa, 0, kCopiesOpaque},
});
// clang-format on

}  // namespace op_rows

// The named ops, and then the four kinds of each operator but `over`.
template <>
inline constexpr auto kTable<BlendOp> = [] {
  std::array<OpInfo, op_rows::kNamed.size() + kKindNames.size() * (kTable<Operator>.size() - 1)>
      rows{};
  std::ranges::copy(op_rows::kNamed, rows.begin());
  std::size_t number = op_rows::kNamed.size();
  for (const OperatorInfo& op : kTable<Operator>) {
    for (std::size_t kind = 0; kind < kKindNames.size() && op.id != Operator::over;
         ++kind, ++number)
      rows[number] = op_rows::composed(number, op, static_cast<OpKind>(kind));
  }
  return rows;
}();
static_assert(is_whole_table<BlendOp>(8));

// The destination's format, unless one is named: the source's, with an `x` byte for its alpha where
// the op has no alpha result and there is such a format in version 1.
constexpr Format default_dst_format(BlendOp op, Format src) {
  if (!is_known(op) || info_of(op).alpha_inputs != 0) return src;
  return src == Format::rgba ? Format::rgbx : src == Format::bgra ? Format::bgrx : src;
}

}  // namespace pixoracle
