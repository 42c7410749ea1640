// The filters of a scale.
#pragma once

#include <utility>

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
    {Filter::cubic, PIXORACLE_FILTER_CUBIC, 1, "cubic", Widening::if_antialiased, Weights::rational, "-1/2 -3/4 -1 -3/5 0"},
    {Filter::lanczos, PIXORACLE_FILTER_LANCZOS, 1, "lanczos", Widening::if_antialiased, Weights::irrational, "2 3 4"},
    {Filter::pixops_bilinear, PIXORACLE_FILTER_PIXOPS_BILINEAR, 1, "pixops-bilinear", Widening::by_footprint},
    {Filter::pixops_hyper, PIXORACLE_FILTER_PIXOPS_HYPER, 1, "pixops-hyper", Widening::by_footprint},
    {Filter::hyper, PIXORACLE_FILTER_HYPER, 1, "hyper", Widening::always, Weights::irrational},
    {Filter::trilinear, PIXORACLE_FILTER_TRILINEAR, 1, "trilinear", Widening::never},
    {Filter::bc, PIXORACLE_FILTER_BC, 2, "bc", Widening::if_antialiased},
    {Filter::mitchell, PIXORACLE_FILTER_MITCHELL, 2, "mitchell", Widening::if_antialiased},
    {Filter::b_spline, PIXORACLE_FILTER_B_SPLINE, 2, "b-spline", Widening::if_antialiased},
    {Filter::box, PIXORACLE_FILTER_BOX, 2, "box", Widening::if_antialiased},
    {Filter::hamming, PIXORACLE_FILTER_HAMMING, 2, "hamming", Widening::if_antialiased, Weights::irrational},
    {Filter::gaussian, PIXORACLE_FILTER_GAUSSIAN, 2, "gaussian", Widening::if_antialiased, Weights::irrational},
    {Filter::mks2013, PIXORACLE_FILTER_MKS2013, 2, "mks2013", Widening::if_antialiased},
});
// clang-format on
static_assert(is_whole_table<Filter>(9));

// What other programs call some of them.
inline constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kOtherFilterNames{{
    {"triangle", "bilinear"},
    {"linear", "bilinear"},
    {"catmull-rom", "cubic:-1/2"},
    {"bicubic", "cubic:-1/2"},
    {"point", "nearest"},
}};

constexpr EnlargeFilter filter_of(const Scale& how) {
  return {how.filter, how.cubic_a, how.lanczos_lobes, how.bc_b, how.bc_c};
}

constexpr Scale with_filter(Scale how, const EnlargeFilter& filter) {
  how.filter = filter.filter;
  how.cubic_a = filter.cubic_a;
  how.lanczos_lobes = filter.lanczos_lobes;
  how.bc_b = filter.bc_b;
  how.bc_c = filter.bc_c;
  return how;
}

// The options that hold on an axis that is enlarged.
constexpr Scale when_enlarging(Scale how) {
  how = with_filter(how, how.enlarge_filter.value_or(filter_of(how)));
  how.align = how.enlarge_align.value_or(how.align);
  how.enlarge_filter = std::optional<EnlargeFilter>{};
  how.enlarge_align = std::optional<Align>{};
  return how;
}

// Such a scale takes no zoom or translation.
constexpr bool joins_ends(const Scale& how) {
  return how.align == Align::ends || how.enlarge_align == Align::ends;
}

}  // namespace pixoracle
