#include "optimized/scale/picked_rows.h"

namespace pixoracle::optimized {
namespace {

int clamped_nearest(const Axis& axis, int x) {
  return std::clamp(axis.nearest(x), 0, axis.length - 1);
}

bool reads_zero(const Axis& axis, int x) {
  return axis.edge != Edge::clamp && !Span{0, axis.length}.contains(axis.nearest(x));
}

std::size_t size_of(Span span) { return static_cast<std::size_t>(span.size()); }

}  // namespace

PickedRows::PickedRows(const LineKernels& kernels, const Layer& layer, Span columns,
                       const Finish& finish)
    : kernels_(kernels),
      layer_(layer),
      finish_(finish),
      columns_(columns),
      source_(layer.across.repeats() ? Span{0, layer.across.length}
                                     : Span{clamped_nearest(layer.across, columns.begin),
                                            clamped_nearest(layer.across, columns.end - 1) + 1}),
      indices_(size_of(columns)),
      source_quads_(size_of(source_)),
      picked_(size_of(columns)) {
  for (int x = columns.begin; x < columns.end; ++x) {
    indices_.data()[x - columns.begin] = reads_zero(layer.across, x)
                                             ? source_.size()
                                             : clamped_nearest(layer.across, x) - source_.begin;
  }
}

void PickedRows::blend_nearest(int y, Span part, std::uint8_t* quads) {
  const FormatLayout& layout = layout_of(layer_.image.format);
  if (reads_zero(layer_.down, y)) {
    std::fill_n(picked_.data(), kQuadBytes * size_of(part), 0);
  } else {
    if (const int row = clamped_nearest(layer_.down, y); row != source_row_) {
      kernels_.to_quads(source_quads_.data(),
                        layer_.image.row(row) + std::ptrdiff_t{source_.begin} * layout.bytes,
                        size_of(source_), layout);
      source_row_ = row;
    }
    kernels_.pick(picked_.data(), source_quads_.data(),
                  indices_.data() + (part.begin - columns_.begin), size_of(part),
                  layer_.across.edge == Edge::clamp ? size_of(source_) : 0, 0);
  }
  blend(size_of(part), quads);
}

void PickedRows::blend_zeros(Span part, std::uint8_t* quads) {
  const std::uint8_t alpha = layout_of(layer_.image.format).has_alpha() ? 0 : 255;
  std::uint8_t* picked = picked_.data();
  for (std::size_t i = 0; i < kQuadBytes * size_of(part); ++i)
    picked[i] = i % kQuadBytes == 3 ? alpha : 0;
  blend(size_of(part), quads);
}

void PickedRows::blend(std::size_t pixels, std::uint8_t* quads) {
  std::uint8_t* picked = picked_.data();
  const std::size_t bytes = kQuadBytes * pixels;
  const auto opacity = static_cast<std::uint8_t>(255 * finish_.shown / finish_.whole);
  if (!finish_.over && finish_.straight && finish_.backing != 0) {
    kernels_.blend(quads, picked, pixels, {BlendOp::premultiply});
  } else if (!finish_.over) {
    std::copy_n(picked, bytes, quads);
  } else if (!finish_.straight) {
    for (std::size_t at = 0; at < bytes; at += kQuadBytes) {
      for (std::size_t i = 0; i < 3; ++i) picked[at + i] = std::min(picked[at + i], picked[at + 3]);
    }
    kernels_.blend(quads, picked, pixels, {BlendOp::over_premul, opacity});
  } else {
    // A clear pixel's colour shows only where the source is clear too.
    for (std::size_t at = 0; finish_.clears && at < bytes; at += kQuadBytes) {
      if (quads[at + 3] == 0) std::fill_n(quads + at, 3, 0);
    }
    kernels_.blend(quads, picked, pixels,
                   {finish_.backing != 0 ? BlendOp::over_opaque : BlendOp::over_straight, opacity});
  }
}

}  // namespace pixoracle::optimized
