// Everything that says what a blend computes, but for the formats.
#pragma once

#include "model/ideal.h"

namespace pixoracle {

enum class Mask : std::uint8_t { none, a8, per_channel };

template <class Enum>
struct NamedValue {
  Enum id;
  int c_value;
  int since;
  std::string_view name;
};

template <>
inline constexpr auto kTable<Mask> = std::to_array<NamedValue<Mask>>({
    {Mask::none, PIXORACLE_MASK_NONE, 1, "none"},
    {Mask::a8, PIXORACLE_MASK_A8, 2, "a8"},
    {Mask::per_channel, PIXORACLE_MASK_PER_CHANNEL, 2, "per-channel"},
});
template <>
inline constexpr auto kTable<Fade> = std::to_array<NamedValue<Fade>>({
    {Fade::source, PIXORACLE_FADE_SOURCE, 1, "source"},
    {Fade::result, PIXORACLE_FADE_RESULT, 2, "result"},
});
static_assert(is_whole_table<Mask>(1) && is_whole_table<Fade>(1));

// The op of a kernel that has none but its ideal.
inline constexpr auto kUnlistedOp = static_cast<BlendOp>(255);

struct Blending {
  BlendOp op = BlendOp::over_straight;
  std::uint8_t opacity = 255;
  Mask mask = Mask::none;
  Fade fade = Fade::source;
  bool is_solid = false;
  const Ideal* ideal = nullptr;  // is judged by in place of the op. It lives as long as the program

  [[nodiscard]] const OpInfo& info() const { return ideal != nullptr ? ideal->info : info_of(op); }
  [[nodiscard]] bool has_mask() const { return mask != Mask::none; }
  [[nodiscard]] Blending at(int level) const {
    Blending other = *this;
    other.opacity = static_cast<std::uint8_t>(level);
    return other;
  }
  // The first version that could ask for it.
  [[nodiscard]] int since(const FormatPair& formats) const {
    return has_mask() || is_solid || fade != Fade::source ? 2
                                                          : std::max(info().since, formats.since());
  }

  // Those that the formula of a colour, or of alpha, names.
  [[nodiscard]] unsigned inputs(std::size_t channel) const {
    const OpInfo& row = info();
    unsigned named = channel == kAlpha ? row.alpha_inputs : row.colour_inputs;
    if (ideal != nullptr || named == 0) return named;
    const bool fades_result = fade == Fade::result && (has_mask() || opacity < 255);
    if (fades_result) named |= channel == kAlpha ? kDa : row.has(kStraightResult) ? kD | kDa : kD;
    return has_mask() && (fades_result || (named & (kS | kSa)) != 0) ? named | kM : named;
  }
  [[nodiscard]] bool reads_destination() const {
    return ((inputs(0) | inputs(kAlpha)) & (kD | kDa)) != 0;
  }
  // Whether the opacity is always given, and all of its levels are swept unless one is named.
  [[nodiscard]] bool needs_opacity() const {
    return ideal != nullptr ? info().takes_opacity() : info().has(kMixesByOpacity) && !has_mask();
  }
  // Whether an opacity or a mask of 0 leaves the destination as it is.
  [[nodiscard]] bool keeps_at_zero() const {
    return fade == Fade::result || info().has(kKeepsUnderClear) || info().has(kMixesByOpacity);
  }

  // Empty if there is a formula for it.
  [[nodiscard]] std::string why_undefined(const FormatPair& formats) const {
    const OpInfo& row = info();
    const std::string name(row.name);
    if (has_mask() && ideal == nullptr && !row.takes_opacity())
      return name + " has no weight that a mask could weaken";
    if (fade == Fade::result && !row.composes)
      return "only an op named OPERATOR-KIND can fade its result, and " + name + " is none";
    if (mask != Mask::per_channel) return "";
    if (row.has(kStraightResult))
      return "a per-channel mask gives each colour an alpha of its own, which the straight result "
             "of " +
             name + " cannot hold";
    return colour_count(formats.src) < 3
               ? "a per-channel mask follows the source's three colours, and " +
                     std::string(info_of(formats.src).name) + " lacks them"
               : "";
  }

  // A per-channel mask has the source's order, from its lowest bits up, with any `x` as alpha.
  [[nodiscard]] Format mask_format(Format src) const {
    if (mask != Mask::per_channel) return Format::a8;
    const auto& [red, green, blue, alpha] = info_of(src).channels;
    if (std::min(red.shift, blue.shift) > 0)
      return red.shift < blue.shift ? Format::argb : Format::abgr;
    return red.shift < blue.shift ? Format::rgba : Format::bgra;
  }

  bool operator==(const Blending&) const = default;
};

}  // namespace pixoracle
