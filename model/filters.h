// The filters of a scale.
#pragma once

#include <pixoracle/scale.h>
#include <pixoracle/subject.h>

#include "model/table.h"

namespace pixoracle {

// Whether a filter takes in more source pixels as the image is reduced.
enum class Widening : std::uint8_t {
  never,
  if_antialiased,
  always,
  by_footprint,  // it averages over the destination pixel, whatever its size
};

// An irrational filter's ties are decided within 1e-9.
enum class Weights : std::uint8_t { rational, irrational };

struct FilterInfo {
  Filter id;
  pixoracle_filter c_value;
  int since;
  std::string_view name;
  Widening widening;
  Weights weights = Weights::rational;
  std::string_view usual_parameters{};  // that `identify` tries first, after the name and a colon

  [[nodiscard]] constexpr bool is_irrational() const { return weights == Weights::irrational; }
  [[nodiscard]] constexpr bool can_antialias() const {
    return widening == Widening::if_antialiased;
  }
  [[nodiscard]] constexpr bool is_stretched(bool antialias) const {
    return widening == Widening::always || (antialias && can_antialias());
  }
};

// clang-format off
template <>
inline constexpr auto kTable<Filter> = std::to_array<FilterInfo>({
    {Filter::nearest, PIXORACLE_FILTER_NEAREST, 1, "nearest", Widening::never},
    {Filter::area, PIXORACLE_FILTER_AREA, 1, "area", Widening::by_footprint},
    {Filter::bilinear, PIXORACLE_FILTER_BILINEAR, 1, "bilinear", Widening::if_antialiased},
    {Filter::cubic, PIXORACLE_FILTER_CUBIC, 1, "cubic", Widening::if_antialiased, Weights::rational, "-1/2 -3/4 -1"},
    {Filter::lanczos, PIXORACLE_FILTER_LANCZOS, 1, "lanczos", Widening::if_antialiased, Weights::irrational, "2 3 4"},
    {Filter::pixops_bilinear, PIXORACLE_FILTER_PIXOPS_BILINEAR, 1, "pixops-bilinear", Widening::by_footprint},
    {Filter::pixops_hyper, PIXORACLE_FILTER_PIXOPS_HYPER, 1, "pixops-hyper", Widening::by_footprint},
    {Filter::hyper, PIXORACLE_FILTER_HYPER, 1, "hyper", Widening::always, Weights::irrational},
    {Filter::trilinear, PIXORACLE_FILTER_TRILINEAR, 1, "trilinear", Widening::never},
});
// clang-format on
static_assert(is_whole_table<Filter>(9));

}  // namespace pixoracle
