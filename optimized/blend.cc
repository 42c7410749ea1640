// The blend driver: brings any pair of formats to the line kernels.
#include <algorithm>
#include <array>
#include <stdexcept>

#include "model/ops.h"
#include "optimized/targets.h"
#include "optimized/views.h"

namespace pixoracle {
namespace optimized {
namespace {

// Both converted pieces stay in the first-level cache.
constexpr std::size_t kPiecePixels = 1024;

// Line kernels treat the three colours alike, so their order only has to agree.
bool are_quads(const FormatLayout& dst, const FormatLayout& src, BlendOp op) {
  const bool fourth_byte_fits = dst.offset[3] == 3 || info_of(op).alpha_inputs == 0;
  return dst.bytes == 4 && src.offset[3] == 3 && dst.offset[0] == src.offset[0] && fourth_byte_fits;
}

void blend_converted(const LineKernels& kernels, std::uint8_t* dst, const FormatLayout& dst_layout,
                     const std::uint8_t* src, const FormatLayout& src_layout, std::size_t pixels,
                     const Blend& how) {
  alignas(64) std::array<std::uint8_t, kPiecePixels * kQuadBytes> src_quads;
  alignas(64) std::array<std::uint8_t, kPiecePixels * kQuadBytes> dst_quads;
  for (std::size_t x = 0; x < pixels; x += kPiecePixels) {
    const std::size_t count = std::min(kPiecePixels, pixels - x);
    std::uint8_t* piece = dst + x * static_cast<std::size_t>(dst_layout.bytes);
    kernels.to_quads(src_quads.data(), src + x * static_cast<std::size_t>(src_layout.bytes), count,
                     src_layout);
    kernels.to_quads(dst_quads.data(), piece, count, dst_layout);
    kernels.blend(dst_quads.data(), src_quads.data(), count, how);
    kernels.from_quads(piece, dst_quads.data(), count, dst_layout);
  }
}

}  // namespace

void blend_on(const Target& target, const ImageView& dst, const ConstImageView& src,
              const Blend& how) {
  check_views(dst, src);
  if (dst.width != src.width || dst.height != src.height) {
    throw std::invalid_argument("a blend needs a source and a destination of one size");
  }
  if (!is_known(how.op)) throw std::invalid_argument("unknown blend op");
  if (dst.width == 0) return;

  const FormatLayout& dst_layout = layout_of(dst.format);
  const FormatLayout& src_layout = layout_of(src.format);
  // Rows without gaps are one long line, with one tail.
  const bool is_one_line = dst.stride == std::ptrdiff_t{dst.width} * dst_layout.bytes &&
                           src.stride == std::ptrdiff_t{src.width} * src_layout.bytes;
  const int lines = is_one_line ? std::min(dst.height, 1) : dst.height;
  const auto pixels =
      static_cast<std::size_t>(dst.width) * static_cast<std::size_t>(is_one_line ? dst.height : 1);
  const bool direct = are_quads(dst_layout, src_layout, how.op);
  for (int y = 0; y < lines; ++y) {
    if (direct) {
      target.kernels->blend(dst.row(y), src.row(y), pixels, how);
    } else {
      blend_converted(*target.kernels, dst.row(y), dst_layout, src.row(y), src_layout, pixels, how);
    }
  }
}

}  // namespace optimized

void blend(const ImageView& dst, const ConstImageView& src, const Blend& how) {
  optimized::blend_on(optimized::supported_targets().front(), dst, src, how);
}

}  // namespace pixoracle
