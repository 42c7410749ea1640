// The scale driver: chooses the layers, parts each row into rim and interior, and moves pixels
// between the destination and the line kernels.
#include <numeric>
#include <optional>
#include <vector>

#include "optimized/scale/float_rows.h"
#include "optimized/scale/picked_rows.h"
#include "optimized/scale/request.h"
#include "optimized/scale/unpacked.h"
#include "optimized/views.h"

namespace pixoracle {
namespace optimized {
namespace {

// The source, or for `trilinear` the one or two mipmap levels that suit the zoom.
class Layers {
 public:
  Layers(const Target& target, const ImageView& dst, const Layer& source, const Scale& how)
      : list_{source} {
    if (how.filter != Filter::trilinear) return;
    const auto next_level = [&](const Layer& above) {
      const int width = std::max(above.image.width / 2, 1);
      const int height = std::max(above.image.height / 2, 1);
      const Format format = above.image.format;
      const std::ptrdiff_t stride = std::ptrdiff_t{width} * layout_of(format).bytes;
      // The level before `above` is no longer needed.
      std::swap(pixels_[0], pixels_[1]);
      pixels_[1].assign(static_cast<std::size_t>(stride * height), 0);
      const ImageView level{pixels_[1].data(), width, height, stride, format};
      scale_on(target, level, above.image, {.filter = Filter::area, .alpha = how.alpha});
      return Layer{level, Axis(how, false, source.image.width, dst.width, width),
                   Axis(how, true, source.image.height, dst.height, height)};
    };
    // The reduction in area that is left at the current level is left/right.
    const Wide left = Wide{source.across.zoom.denominator} * source.down.zoom.denominator;
    Wide right = Wide{source.across.zoom.numerator} * source.down.zoom.numerator;
    for (; left > right && std::max(list_[0].image.width, list_[0].image.height) > 1; right *= 4) {
      const Layer next = next_level(list_[0]);
      if (left >= 4 * right) {
        list_[0] = next;
        continue;
      }
      const auto common =
          std::gcd(static_cast<std::int64_t>(left), static_cast<std::int64_t>(right));
      list_.push_back(next);
      list_[0].share = (4 * right - left) / common;
      list_[1].share = (left - right) / common;
    }
  }

  [[nodiscard]] std::span<const Layer> list() const { return list_; }

 private:
  std::vector<Layer> list_;
  std::array<std::vector<std::uint8_t>, 2> pixels_;
};

// Along one axis: the pixels that are written, and those among them that take the filter.
struct Zones {
  Span written;
  Span inner;

  Zones(const Axis& axis, const Scale& how, bool vertical) : written{0, axis.dst_length} {
    if (const auto& rect = how.rect) {
      const std::int64_t begin = vertical ? rect->y : rect->x;
      const std::int64_t end = begin + (vertical ? rect->height : rect->width);
      written = {static_cast<int>(std::clamp<std::int64_t>(begin, 0, axis.dst_length)),
                 static_cast<int>(std::clamp<std::int64_t>(end, 0, axis.dst_length))};
    }
    if (!info_of(how.edge).has(kWritesEveryPixel)) written = axis.inside_by(0, 0).within(written);
    inner = written;
    if (info_of(how.edge).has(kFiltersTheRim)) return;
    const Padding padding = how.edge == Edge::padded ? how.padding : Padding{};
    const auto margin = [&](int pixels) { return std::max(axis.margin(), pixels * axis.unit); };
    inner = axis.inside_by(margin(vertical ? padding.top : padding.left),
                           margin(vertical ? padding.bottom : padding.right))
                .within(written);
    if (how.edge == Edge::no_write || how.edge == Edge::padded) written = inner;
  }
};

// Where the source repeats, only a frame of pixels reads past its edges. The interior is the same
// under `clamp`, which has the faster kernels. Empty if there is no interior.
std::vector<Scale> interior_and_frame(const Scale& how, const Layer& source, Span columns,
                                      Span rows) {
  const auto interior = [](const Axis& axis, Span all) {
    return axis.inside_by(axis.radius, axis.radius).within(all);
  };
  const Span middle_columns = interior(source.across, columns);
  const Span middle_rows = interior(source.down, rows);
  std::vector<Scale> parts;
  if (middle_columns.size() == 0 || middle_rows.size() == 0) return parts;
  for (const auto& [across, down] : {std::pair(middle_columns, middle_rows),
                                     {columns, {rows.begin, middle_rows.begin}},
                                     {columns, {middle_rows.end, rows.end}},
                                     {{columns.begin, middle_columns.begin}, middle_rows},
                                     {{middle_columns.end, columns.end}, middle_rows}}) {
    if (across.size() > 0 && down.size() > 0)
      parts.emplace_back(how).rect = Rect{across.begin, down.begin, across.size(), down.size()};
  }
  parts.front().edge = Edge::clamp;
  return parts;
}

void draw_checker(std::uint8_t* quads, Span part, int y, const Checker& checker) {
  // Squares repeat every two, so a negative place can be moved up by a multiple of that.
  const std::int64_t period = std::int64_t{2} * checker.size;
  const auto phase = [&](std::int64_t place) { return (place % period + period) % period; };
  const bool odd_row = phase(std::int64_t{y} + checker.y) >= checker.size;
  std::int64_t at = phase(std::int64_t{part.begin} + checker.x);
  for (int x = part.begin; x < part.end; ++x, quads += kQuadBytes) {
    const std::uint32_t colour = checker.colours[(at >= checker.size) != odd_row ? 1 : 0];
    quads[0] = static_cast<std::uint8_t>(colour >> 16);
    quads[1] = static_cast<std::uint8_t>(colour >> 8);
    quads[2] = static_cast<std::uint8_t>(colour);
    quads[3] = 255;
    if (++at == period) at = 0;
  }
}

}  // namespace

void scale_on(const Target& target, const ImageView& dst, const ConstImageView& src,
              const Scale& how) {
  check_size(src.width, src.height);
  check_size(dst.width, dst.height);
  check_views(dst, src);
  check_options(how, {src.format, dst.format});
  if (src.format == Format::a8 && dst.format == Format::a8 && how.blend == ScaleBlend::src) {
    Scale as_grey = how;
    as_grey.alpha = AlphaMode::independent;
    as_grey.light = Light::stored;
    return scale_on(target, {dst.data, dst.width, dst.height, dst.stride, Format::gray},
                    {src.data, src.width, src.height, src.stride, Format::gray}, as_grey);
  }
  if (!info_of(src.format).is_bytewise() || !info_of(dst.format).is_bytewise())
    return scale_unpacked(target, dst, src, how);
  // The three colours are treated alike, so their order only has to agree.
  if (dst.format == Format::bgra && src.format == Format::bgra && !how.checker) {
    return scale_on(target, {dst.data, dst.width, dst.height, dst.stride},
                    {src.data, src.width, src.height, src.stride}, how);
  }
  const Layer source{src, Axis(how, false, src.width, dst.width, src.width),
                     Axis(how, true, src.height, dst.height, src.height)};
  const Zones across(source.across, how, false);
  const Zones down(source.down, how, true);
  if (across.written.size() == 0 || down.written.size() == 0) return;
  if (source.across.repeats() && how.filter != Filter::trilinear) {
    const std::vector<Scale> parts = interior_and_frame(how, source, across.written, down.written);
    for (const Scale& part : parts) scale_on(target, dst, src, part);
    if (!parts.empty()) return;
  }

  const LineKernels& kernels = *target.kernels;
  const FormatLayout& layout = layout_of(dst.format);
  const Finish finish(how, dst.format,
                      source.across.is_irrational() || source.down.is_irrational());
  const Layers layers(target, dst, source, how);
  const FilterPlan plan(kernels, layers.list(), down.inner, finish, dst);
  std::unique_ptr<FilteredRows> filtered;
  std::optional<PickedRows> picked;
  LineBuffer<std::uint8_t> under(static_cast<std::size_t>(across.written.size()));
  LineBuffer<std::uint8_t> out(static_cast<std::size_t>(across.written.size()));

  const auto write = [&](int y, Span part, bool inner) {
    if (part.size() == 0) return;
    const auto pixels = static_cast<std::size_t>(part.size());
    std::uint8_t* line = dst.row(y) + std::ptrdiff_t{part.begin} * layout.bytes;
    // Without a blend, `under` stays all zeros.
    std::uint8_t* below = finish.over ? under.data() : out.data();
    if (how.checker) {
      draw_checker(below, part, y, *how.checker);
    } else if (finish.over) {
      kernels.to_quads(below, line, pixels, layout);
    }
    if (inner && !source.only_picks()) {
      if (!filtered) filtered = plan.rows_of(part);
      if (dst.format == Format::rgba && filtered->stays_in_line())
        return filtered->render(y, under.data(), line);
      filtered->render(y, under.data(), out.data());
      return kernels.from_quads(line, out.data(), pixels, layout);
    }
    if (!picked) picked.emplace(kernels, source, across.written, finish);
    if (inner && dst.format == Format::rgba && picked->only_copies())
      return picked->copy_nearest(y, part, line);
    if (inner || how.edge == Edge::op_nearest) {
      picked->blend_nearest(y, part, below);
    } else {
      picked->blend_zeros(part, below);
    }
    kernels.from_quads(line, below, pixels, layout);
  };
  const int width = plan.strip_width();
  for (int x = across.written.begin; x < across.written.end; x += width) {
    const Span strip = Span{x, x + width}.within(across.written);
    filtered.reset();
    for (int y = down.written.begin; y < down.written.end; ++y) {
      const Span inner =
          down.inner.contains(y) ? across.inner.within(strip) : Span{strip.end, strip.end};
      write(y, {strip.begin, inner.begin}, false);
      write(y, inner, true);
      write(y, {inner.end, strip.end}, false);
    }
  }
}

}  // namespace optimized

void scale(const ImageView& dst, const ConstImageView& src, const Scale& how) {
  optimized::scale_on(optimized::supported_targets().front(), dst, src, how);
}

}  // namespace pixoracle
