#include "optimized/scale/request.h"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "model/call.h"

namespace pixoracle::optimized {
namespace {

void require(bool holds, const char* otherwise) {
  if (!holds) throw std::invalid_argument(otherwise);
}

bool is_within_three(const Fraction& value) {
  return value.denominator > 0 &&
         std::abs(std::int64_t{value.numerator}) <= 3 * std::int64_t{value.denominator};
}

void check_filter(const Scale& how) {
  require(is_known(how.filter) && is_known(how.align),
          "an option of the scale is none of its enum's values");
  require(is_within_three(how.cubic_a),
          "the parameter of cubic is out of range; give a value from -3 to 3");
  require(is_within_three(how.bc_b) && is_within_three(how.bc_c),
          "a parameter of bc is out of range; give values from -3 to 3");
  require(how.lanczos_lobes >= 1 && how.lanczos_lobes <= 16,
          "the lobes of lanczos are out of range; give 1 to 16");
}

void check_geometry(const Scale& how) {
  const auto& [left, up] = how.translate;
  require(left.denominator > 0 && up.denominator > 0,
          "a translation is malformed; give it a positive denominator");
  require(!joins_ends(how) || (!how.zoom && !is_translated(how)),
          "the alignment 'ends' takes no zoom or translation; drop them, or use 'center'");
  require(!how.rect || (how.rect->width > 0 && how.rect->height > 0),
          "the rectangle is empty; give it a positive width and height");
  if (!how.zoom) return;
  const FilterInfo& filter = info_of(how.filter);
  const bool widens =
      filter.widening == Widening::by_footprint || filter.is_stretched(how.antialias);
  for (const Fraction& zoom : {how.zoom->x, how.zoom->y}) {
    require(zoom.numerator > 0 && zoom.denominator > 0, "a zoom is not positive; give one above 0");
    require(!widens || std::int64_t{zoom.numerator} * kMaxSide >= zoom.denominator,
            "a zoom is too small for a filter that widens with it; give at least 1/1048576");
  }
}

void check_checker(const Checker& checker, const Scale& how, Format dst_format) {
  require(checker.size > 0, "the checker's squares are empty; give a size of at least 1");
  require(how.blend != ScaleBlend::src, "the blend 'src' would hide the checker; use 'over'");
  for (const std::uint32_t colour : checker.colours) {
    require(colour <= 0xFFFFFF, "a checker colour has more than 24 bits; give 0xRRGGBB");
    require(!info_of(dst_format).is_grey() || colour == (colour & 255) * 0x010101,
            "the format gray cannot hold the checker's colours; give grey ones");
  }
}

}  // namespace

void check_size(std::int64_t width, std::int64_t height) {
  if (std::min(width, height) > 0 && std::max(width, height) <= kMaxSide &&
      width * height <= kMaxPixels) {
    return;
  }
  throw std::invalid_argument("a size of " + std::to_string(width) + "x" + std::to_string(height) +
                              " is out of range; keep to 1 to " + std::to_string(kMaxSide) +
                              " pixels a side, and " + std::to_string(kMaxPixels) + " in all");
}

void check_options(const Scale& how, const FormatPair& formats) {
  require(is_known(how.edge) && is_known(how.alpha) && is_known(how.blend) && is_known(how.light),
          "an option of the scale is none of its enum's values");
  const Scale growing = when_enlarging(how);
  check_filter(how);
  check_filter(growing);
  require(!how.enlarge_filter ||
              (how.filter != Filter::trilinear && growing.filter != Filter::trilinear),
          "the filter 'trilinear' works on both axes at once, so it goes with no filter for "
          "enlarging; name another");
  require(how.light == Light::stored || how.blend == ScaleBlend::src,
          "linear light is not defined for a blend; use the blend 'src'");
  require(how.light == Light::stored || how.filter != Filter::trilinear,
          "linear light is not defined for the mipmaps of 'trilinear'; name another filter");
  check_geometry(how);
  const auto& [left, top, right, bottom] = how.padding;
  require(std::min({left, top, right, bottom}) >= 0, "a padding is negative; give 0 or more");
  if (how.checker) check_checker(*how.checker, how, formats.dst);
  require(formats.src != Format::ya8 || colour_count(formats.dst) < 3,
          "a scale keeps ya8 grey; give ya8 or gray as the destination's format");
  require(
      !formats.is_narrow() || (formats.src == formats.dst && how.filter == Filter::nearest &&
                               growing.filter == Filter::nearest && how.blend == ScaleBlend::src),
      "a 16-bit format is only scaled by the filter 'nearest', onto itself and without a blend");
}

void check_scale(const ConstImageView& dst, const ConstImageView& src, const Scale& how) {
  check_size(src.width, src.height);
  check_size(dst.width, dst.height);
  require(is_known(dst.format), "the destination has an unknown format");
  require(is_known(src.format), "the source has an unknown format");
  require(FormatPair{src.format, dst.format}.is_legal(), FormatPair::kRule);
  check_options(how, {src.format, dst.format});
}

}  // namespace pixoracle::optimized
