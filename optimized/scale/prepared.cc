#include "optimized/scale/prepared.h"

#include "optimized/scale/mipmaps.h"
#include "optimized/scale/unpacked.h"

namespace pixoracle::optimized {
namespace {

// The format that has the best kernels for the same bytes.
Format format_for_kernels(Format own, Format other, const Scale& how) {
  if (own != other) return own;
  // The three colours are treated alike, so their order only has to agree.
  if (own == Format::bgra && !how.checker) return Format::rgba;
  return own == Format::a8 && how.blend == ScaleBlend::src ? Format::gray : own;
}

Scale options_for_kernels(Scale how, Format dst, Format src) {
  if (dst == Format::a8 && format_for_kernels(dst, src, how) == Format::gray) {
    how.alpha = AlphaMode::independent;
    how.light = Light::stored;
  }
  return how;
}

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

PreparedScale::Zones::Zones(const Axis& axis, const Scale& how, bool vertical)
    : written{0, axis.dst_length} {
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

PreparedScale::PreparedScale(const Target& target, const ConstImageView& dst,
                             const ConstImageView& src, const Scale& how)
    : target_(target),
      how_(options_for_kernels(how, dst.format, src.format)),
      dst_{nullptr, dst.width, dst.height, 0, format_for_kernels(dst.format, src.format, how)},
      source_{{nullptr, src.width, src.height, 0, format_for_kernels(src.format, dst.format, how)},
              Axis(how, false, src.width, dst.width, src.width),
              Axis(how, true, src.height, dst.height, src.height)},
      across_(source_.across, how, false),
      down_(source_.down, how, true),
      finish_(how_, dst_.format, source_.across.is_irrational() || source_.down.is_irrational()) {
  if (across_.written.size() == 0 || down_.written.size() == 0 || is_unpacked()) return;
  const bool has_mipmaps = how.filter == Filter::trilinear;
  if (source_.across.repeats() && !has_mipmaps) {
    for (const Scale& part : interior_and_frame(how, source_, across_.written, down_.written))
      parts_.push_back(std::make_unique<PreparedScale>(target, dst, src, part));
    if (!parts_.empty()) return;
  }
  under_ = LineBuffer<std::uint8_t>(static_cast<std::size_t>(across_.written.size()));
  out_ = LineBuffer<std::uint8_t>(static_cast<std::size_t>(across_.written.size()));
  if (!has_mipmaps)
    plan_.emplace(*target.kernels, std::span(&source_, 1), down_.inner, finish_, dst_);
}

bool PreparedScale::is_unpacked() const {
  return !info_of(source_.image.format).is_bytewise() || !info_of(dst_.format).is_bytewise();
}

void PreparedScale::weigh_all_strips() {
  for (const auto& part : parts_) part->weigh_all_strips();
  if (!plan_) return;
  for (const Span& strip : plan_->strips_of(across_.written))
    strips_.push_back(plan_->rows_of(across_.inner.within(strip)));
}

void PreparedScale::run(const ImageView& dst, const ConstImageView& src, Span band) {
  const Span rows = band.within(down_.written);
  if (across_.written.size() == 0 || rows.size() == 0) return;
  dst_.data = dst.data;
  dst_.stride = dst.stride;
  source_.image.data = src.data;
  source_.image.stride = src.stride;
  if (is_unpacked()) {
    Scale in_band = how_;
    in_band.rect = {across_.written.begin, rows.begin, across_.written.size(), rows.size()};
    return scale_unpacked(target_, dst, src, in_band);
  }
  for (const auto& part : parts_) part->run(dst, src, rows);
  if (!parts_.empty()) return;
  if (plan_) return write_rows(*plan_, rows);
  const Mipmaps mipmaps(target_, source_, how_);
  write_rows(FilterPlan(*target_.kernels, mipmaps.layers, down_.inner, finish_, dst_), rows);
}

void PreparedScale::write_rows(const FilterPlan& plan, Span rows) {
  if (picked_) picked_->forget_rows();
  for (std::size_t index = 0; const Span& strip : plan.strips_of(across_.written)) {
    const Span columns = across_.inner.within(strip);
    const std::unique_ptr<FilteredRows> own = strips_.empty() ? plan.rows_of(columns) : nullptr;
    FilteredRows* filtered = strips_.empty() ? own.get() : strips_[index++].get();
    if (filtered != nullptr) filtered->forget_rows();
    const bool is_direct = filtered != nullptr && filtered->writes_the_format() && !finish_.over;
    if (const Span band = down_.inner.within(rows); is_direct && band.size() > 0) {
      const std::ptrdiff_t first_byte =
          std::ptrdiff_t{columns.begin} * layout_of(dst_.format).bytes;
      filtered->render_band(band, under_.data(), dst_.row(band.begin) + first_byte, dst_.stride);
      if (band.size() == rows.size() && columns.size() == strip.size()) continue;
    }
    for (int y = rows.begin; y < rows.end; ++y) {
      const Span inner = down_.inner.contains(y) ? columns : Span{strip.end, strip.end};
      if (inner.begin > strip.begin) write(nullptr, y, {strip.begin, inner.begin});
      if (inner.size() > 0 && !is_direct) write(filtered, y, inner);
      if (inner.end < strip.end) write(nullptr, y, {inner.end, strip.end});
    }
  }
}

// Without `filtered`, each pixel takes a source pixel whole.
void PreparedScale::write(FilteredRows* filtered, int y, Span part) {
  const LineKernels& kernels = *target_.kernels;
  const FormatLayout& layout = layout_of(dst_.format);
  const auto pixels = static_cast<std::size_t>(part.size());
  std::uint8_t* line = dst_.row(y) + std::ptrdiff_t{part.begin} * layout.bytes;
  // Without a blend, `under_` stays all zeros.
  std::uint8_t* below = finish_.over ? under_.data() : out_.data();
  if (how_.checker) {
    draw_checker(below, part, y, *how_.checker);
  } else if (finish_.over) {
    kernels.to_quads(below, line, pixels, layout);
  }
  if (filtered != nullptr) {
    if (filtered->writes_the_format()) return filtered->render(y, under_.data(), line);
    filtered->render(y, under_.data(), out_.data());
    return kernels.from_quads(line, out_.data(), pixels, layout);
  }
  if (!picked_) picked_.emplace(kernels, source_, across_.written, finish_);
  if (how_.edge == Edge::fill_zero &&
      !(down_.inner.contains(y) && across_.inner.contains(part.begin))) {
    picked_->blend_zeros(part, below);
  } else {
    picked_->blend_nearest(y, part, below);
  }
  kernels.from_quads(line, below, pixels, layout);
}

}  // namespace pixoracle::optimized
