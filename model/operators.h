// The compositing operators. Each makes four ops, one of each kind.
#pragma once

#include <array>
#include <cstdint>

#include "model/table.h"

namespace pixoracle {

// clang-format off
enum class Operator : std::uint8_t {
  clear, src, dst, over, dst_over, in, dst_in, out, dst_out, atop, dst_atop, exclusive_or, plus,
  multiply, screen, darken, lighten, difference, exclusion, hard_light, overlay, color_dodge,
  color_burn, soft_light,
};
// clang-format on

// How the two images hold their alpha. docs/compositing.md has the table.
enum class OpKind : std::uint8_t { premul, mixed, straight, opaque };
inline constexpr std::array<std::string_view, 4> kKindNames{"premul", "mixed", "straight",
                                                            "opaque"};

// Where one image shows in the result, in terms of the other. This says which inputs an op has.
enum class Shows : std::uint8_t { nowhere, everywhere, inside, outside, blended };

struct OperatorInfo {
  Operator id;
  int since;
  std::string_view name;
  Shows source;
  Shows destination;
  std::string_view summary;

  [[nodiscard]] constexpr bool is_blend_mode() const { return source == Shows::blended; }
};

// clang-format off
template <>
inline constexpr auto kTable<Operator> = [] {
  using enum Shows;
  return std::to_array<OperatorInfo>({
      {Operator::clear, 2, "clear", nowhere, nowhere, "neither image"},
      {Operator::src, 2, "src", everywhere, nowhere, "the source alone"},
      {Operator::dst, 2, "dst", nowhere, everywhere, "the destination alone"},
      {Operator::over, 2, "over", everywhere, outside, "the source over the destination"},
      {Operator::dst_over, 2, "dst-over", outside, everywhere, "the destination over the source"},
      {Operator::in, 2, "in", inside, nowhere, "the source, where the destination is"},
      {Operator::dst_in, 2, "dst-in", nowhere, inside, "the destination, where the source is"},
      {Operator::out, 2, "out", outside, nowhere, "the source, where the destination is not"},
      {Operator::dst_out, 2, "dst-out", nowhere, outside, "the destination, where the source is not"},
      {Operator::atop, 2, "atop", inside, outside, "over, but only where the destination is"},
      {Operator::dst_atop, 2, "dst-atop", outside, inside, "dst-over, but only where the source is"},
      {Operator::exclusive_or, 2, "xor", outside, outside, "each, where the other is not"},
      {Operator::plus, 2, "plus", everywhere, everywhere, "their sum, up to white"},
      {Operator::multiply, 2, "multiply", blended, blended, "the product of the colours"},
      {Operator::screen, 2, "screen", blended, blended, "multiply, on the negatives"},
      {Operator::darken, 2, "darken", blended, blended, "the darker colour"},
      {Operator::lighten, 2, "lighten", blended, blended, "the lighter colour"},
      {Operator::difference, 2, "difference", blended, blended, "the distance between the colours"},
      {Operator::exclusion, 2, "exclusion", blended, blended, "difference, with less contrast"},
      {Operator::hard_light, 2, "hard-light", blended, blended, "multiply or screen, by the source"},
      {Operator::overlay, 2, "overlay", blended, blended, "multiply or screen, by the destination"},
      {Operator::color_dodge, 2, "color-dodge", blended, blended, "brightens by a division"},
      {Operator::color_burn, 2, "color-burn", blended, blended, "darkens by a division"},
      {Operator::soft_light, 2, "soft-light", blended, blended, "a gentler hard-light"},
  });
}();
// clang-format on
static_assert(is_whole_table<Operator>(0));

}  // namespace pixoracle
